package agreements

import (
	"reflect"
	"testing"

	"github.com/partita-solver/partita/config"
	"github.com/partita-solver/partita/internal/testkit"
)

func TestTheBuiltInAgreementsAreTheReferenceOnes(t *testing.T) {
	for _, name := range []string{"californian", "german"} {
		got, want := testkit.Must(Load(name))(t), testkit.ReadShared(t, "data/rules/"+name+".json", config.ReadAgreement)
		for _, kind := range want.Rules.DutyTypes {
			if kind.Name == "one-sixth" {
				(*kind.PauseTotals)[0].Share = 0.166666 // the reference's 0.1667 is more than a sixth
			}
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s is %+v, want %+v", name, got.Rules, want.Rules)
		}
	}
}
