package linear_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/partita-solver/partita/internal/files/linear"
	"github.com/partita-solver/partita/internal/testkit"
)

func TestBothFormatsGiveTheSameModel(t *testing.T) {
	const lp = "max\n 2 x - y + 3\nst\n a: 1 <= x + 2 y <= 4\n b: y >= -1\nbounds\n -inf <= y <= 5\nbin x\nend"
	const mps = "OBJSENSE MAX\nROWS\n N z\n L a\n G b\nCOLUMNS\n x z 2 a 1\n y z -1 a 2\n y b 1\nRHS\n z -3 a 4\n b -1\nRANGES\n a 3\nBOUNDS\n BV x\n MI y\n UP y 5\nENDATA"
	const want = "&{true 3 [{a 1 4} {b -1 +Inf}] [{x 2 0 1 true} {y -1 -Inf 5 false}] {[0 1 3] [0 0 1] [1 2 1]} []}"
	for _, model := range []*linear.Model{testkit.Must(linear.ReadLP(strings.NewReader(lp)))(t), testkit.Must(linear.ReadMPS(strings.NewReader(mps)))(t)} {
		if got := fmt.Sprint(model); got != want || !linear.IsLP([]byte(lp)) || !linear.IsMPS([]byte(mps)) {
			t.Errorf("read %s", got)
		}
	}
}
