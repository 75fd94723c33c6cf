// Package plan turns the traits of a model into the settings of a solver. All of that policy is in plan.go, and no
// other package can read a size. No proof rests on a setting.
package plan

import (
	"context"
	"fmt"
)

type sizesKey struct{}

func sizesOf(ctx context.Context) Sizes {
	if sizes, changed := ctx.Value(sizesKey{}).(Sizes); changed {
		return sizes
	}
	return usual
}

// Resized returns a context with other sizes, so that a test can run the code for large problems on small ones.
func Resized(ctx context.Context, change func(*Sizes)) context.Context {
	sizes := sizesOf(ctx)
	change(&sizes)
	return context.WithValue(ctx, sizesKey{}, sizes)
}

// Choice is a decision that a solver made for a problem, in words for its user.
type Choice struct {
	Subject string `json:"subject"`
	Chosen  string `json:"chosen"`
	Reason  string `json:"reason"`
}

// Listener is told of choices. It may be nil.
type Listener func(Choice)

func (l Listener) report(subject, chosen, reason string) {
	if l != nil {
		l(Choice{subject, chosen, reason})
	}
}

func (l Listener) choose(subject string, condition bool, ifSo, ifNot, reason string) {
	l.report(subject, either(condition, ifSo, ifNot), reason)
}

// against words the comparison of a count with a size.
func against(count, size int, noun string) string {
	return fmt.Sprintf("%d %s are %s %d", count, noun, either(count > size, "more than", "at most"), size)
}

func either[T any](condition bool, ifSo, ifNot T) T {
	if condition {
		return ifSo
	}
	return ifNot
}
