package chart

import (
	"math"
	"strings"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
)

func TestNamesStayTextAndOddSeriesDraw(t *testing.T) {
	lone := Series{Name: "<script>"}
	lone.Add(0, 5e6)
	lone.Add(1, math.Inf(1))
	svg := testkit.Must(Chart{Series: []Series{lone, {}}}.SVG())(t)
	if !strings.HasPrefix(svg, "<svg") || strings.Contains(svg, "<script>") || !strings.Contains(svg, "5,000,000") {
		t.Error(svg)
	}
	rows := []Range{{"<script>", 5e6, 4.9e6, math.Inf(1)}, {"none", math.NaN(), 4.8e6, 4.9e6}}
	svg = testkit.Must(Ranges{Rows: rows}.SVG())(t)
	if strings.Contains(svg, "<script>") || !strings.Contains(svg, ">0<") {
		t.Errorf("the axis is cut, or a name is no text: %s", svg)
	}
	if got := Grouped(-123456.5, 1); got != "-123,456.5" {
		t.Error(got)
	}
}
