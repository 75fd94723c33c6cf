package agreements

import (
	"reflect"
	"slices"
	"testing"

	"github.com/partita-solver/partita/config"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/vcsp"
)

func TestTheBuiltInAgreementsAreTheReferenceOnes(t *testing.T) {
	for _, name := range []string{"californian", "german"} {
		got, want := testkit.Must(Read(name, ""))(t), testkit.ReadShared(t, "data/rules/"+name+".json", config.ReadAgreement)
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s is %+v, want %+v", name, got.Rules, want.Rules)
		}
	}
}

func TestARuleMayNameItsPlaces(t *testing.T) {
	in, rules := testkit.Must(vcsp.Generate(5, 2, 1))(t), vcsp.DefaultRules()
	ids := in.Locations
	// An id comes before a name.
	in.Places = []vcsp.Place{{ID: ids[1], Name: "High Street"}, {ID: ids[2], Name: "HIGH  street"}, {ID: ids[3], Name: ids[4]}}
	rules.ReliefPlaces, rules.BreakPlaces = []string{"high street", ids[4]}, []string{}
	testkit.NoError(t, LayOver(in, config.Agreement{Rules: &rules}))
	if got := in.Rules; !slices.Equal(got.ReliefPlaces, []string{ids[1], ids[2], ids[4]}) || got.BreakPlaces == nil || rules.ReliefPlaces[0] != "high street" {
		t.Errorf("the places are %q and %#v", got.ReliefPlaces, got.BreakPlaces)
	}
	rules.BreakPlaces = []string{"Hihg Street"}
	testkit.ErrorWith(t, LayOver(in, config.Agreement{Rules: &rules}), `break_places: unknown location "Hihg Street"; did you mean "High Street"`)
}
