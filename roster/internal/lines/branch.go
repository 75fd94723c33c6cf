package lines

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// branching is one depth-first search.
type branching struct {
	*search
	// limit is the number of the cheapest lines to find, or zero for all.
	limit, mostSteps int
	// choices is scratch for each step.
	choices [Week][]partial
}

// branch adds the cheapest lines to those found. If it runs out of steps, it returns the bound on those that
// it has not seen, and otherwise +Inf.
func (s *search) branch(ctx context.Context, limit, mostSteps int) (unseen float64) {
	b := branching{search: s, limit: limit, mostSteps: s.steps + mostSteps}
	b.trim()
	for _, o := range s.openings {
		if o.lowerBound >= s.threshold {
			break
		}
		if !b.visit(ctx, o.pattern, &o.partial) {
			return o.lowerBound
		}
	}
	return math.Inf(1)
}

// visit reports whether it came to the end.
func (b *branching) visit(ctx context.Context, p pattern, from *partial) bool {
	switch {
	case from.length == len(p):
		b.keep(p, from)
		if len(b.found) >= 2*b.limit-1 {
			b.trim()
		}
		return true
	case b.steps > b.mostSteps || ctx.Err() != nil:
		return false
	}
	choices := b.choices[from.length][:0]
	b.extend(p, from, nil, func(next *partial) float64 {
		choices = append(choices, *next)
		return b.threshold
	})
	slices.SortStableFunc(choices, func(x, y partial) int { return cmp.Compare(x.lowerBound, y.lowerBound) })
	b.choices[from.length], b.steps = choices, b.steps+100*len(choices)
	for k := 0; k < len(choices) && choices[k].lowerBound < b.threshold; k++ {
		if !b.visit(ctx, p, &choices[k]) {
			return false
		}
	}
	return true
}

// trim keeps the cheapest lines, and lowers the threshold to the last of them. Lines that tie with it may
// seem cheaper by rounding, and they are far too many to visit.
func (b *branching) trim() {
	const rounding = 2e-15
	if b.limit > 0 && len(b.found) >= b.limit {
		b.found = cheapest(b.found, b.limit)
		last := b.found[b.limit-1]
		b.threshold = last.reducedCost - rounding*(math.Abs(last.column.Cost)+math.Abs(last.reducedCost))
	}
}
