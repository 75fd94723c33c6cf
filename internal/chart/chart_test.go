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
	svg := testkit.Must(Chart{Series: []Series{lone, {}}, Categories: []string{"<script>"}}.SVG())(t)
	if !strings.HasPrefix(svg, "<svg") || strings.Contains(svg, "<script>") || !strings.Contains(svg, "5,000,000") {
		t.Error(svg)
	}
	if got := Grouped(-123456.5, 1); got != "-123,456.5" {
		t.Error(got)
	}
}
