package colgen

import "testing"

// DescendAtAnySize makes a test's small problems take the way of large ones.
func DescendAtAnySize(t *testing.T) {
	usual := descentFrom
	descentFrom = 0
	t.Cleanup(func() { descentFrom = usual })
}
