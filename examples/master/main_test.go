package main

import (
	"math"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/vcsp"
	"github.com/partita-solver/partita/vcsp/agreements"
)

func TestAMasterOfOnesOwnReachesTheRelaxation(t *testing.T) {
	for _, rules := range []string{"", "european", "north-american"} {
		day := testkit.Must(vcsp.Generate(14, 2, 1))(t)
		if rules != "" {
			testkit.Must(day.LayOver(testkit.Must(agreements.Load(rules))(t).Overlay(rules)))(t)
		}
		model := testkit.Must(vcsp.NewModel(t.Context(), day, 0))(t)
		got := model.Side.DualValue(testkit.Must(relax(t.Context(), model))(t))
		want := testkit.Must(vcsp.Relax(t.Context(), day, vcsp.RelaxOptions{}))(t).Value
		if !(math.Abs(got-want) <= 1e-6*want) {
			t.Errorf("under %q the value is %v, want %v", rules, got, want)
		}
	}
}
