// Package kbest keeps the cheapest few of the items that a search meets.
package kbest

import (
	"cmp"
	"slices"
)

// List collects items. Of two that cost the same, the earlier is kept.
type List[T any] struct {
	// Threshold is the cost that an item must be below. It falls as the list fills.
	Threshold float64
	// Limit is the most items to keep; zero means any number.
	Limit int
	items []item[T]
}

type item[T any] struct {
	cost  float64
	value T
}

// Add offers an item, in amortised logarithmic time.
func (l *List[T]) Add(cost float64, value T) {
	if cost < l.Threshold {
		if l.items = append(l.items, item[T]{cost, value}); len(l.items) == 2*l.Limit || l.Limit == 1 {
			l.trim()
		}
	}
}

func (l *List[T]) trim() {
	slices.SortStableFunc(l.items, func(a, b item[T]) int { return cmp.Compare(a.cost, b.cost) })
	if l.Limit > 0 && len(l.items) >= l.Limit {
		l.items, l.Threshold = l.items[:l.Limit], l.items[l.Limit-1].cost
	}
}

// Sorted returns the items, the cheapest first.
func (l *List[T]) Sorted() []T {
	l.trim()
	values := make([]T, len(l.items))
	for k, item := range l.items {
		values[k] = item.value
	}
	return values
}
