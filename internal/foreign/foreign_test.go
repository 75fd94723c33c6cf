package foreign

import (
	"context"
	"errors"
	"fmt"
	"testing"
)

func TestOnlyTheCallersOwnDeadlineIsSealed(t *testing.T) {
	own := fmt.Errorf("the database: %w", context.DeadlineExceeded)
	sealed := fmt.Errorf("pricing: %w", Seal(t.Context(), own))
	if errors.Is(sealed, context.DeadlineExceeded) || !Is(sealed) || !errors.Is(Open(sealed), own) {
		t.Errorf("sealed as %v", sealed)
	}
	ended, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()
	if Is(Seal(ended, own)) {
		t.Error("the solver's own deadline was sealed")
	}
}
