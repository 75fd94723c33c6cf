package colgen

import (
	"testing"

	"github.com/partita-solver/partita/internal/tuning"
)

// DescendAtAnySize makes a test's small problems take the way of large ones.
func DescendAtAnySize(t *testing.T) {
	usual := tuning.Relaxation.DescentTasks
	tuning.Relaxation.DescentTasks = 0
	t.Cleanup(func() { tuning.Relaxation.DescentTasks = usual })
}
