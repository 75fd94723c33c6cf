package kbest

// Queue is a binary heap. Of two items that cost the same, the later comes first. The zero value is empty.
type Queue[T any] struct {
	items  []queued[T]
	pushes int
}

type queued[T any] struct {
	cost   float64
	number int
	value  T
}

func (a *queued[T]) precedes(b *queued[T]) bool {
	return a.cost < b.cost || a.cost == b.cost && a.number > b.number
}

// Len is the number of items.
func (q *Queue[T]) Len() int { return len(q.items) }

// Push adds an item.
func (q *Queue[T]) Push(cost float64, value T) {
	own, at := queued[T]{cost, q.pushes, value}, len(q.items)
	q.items, q.pushes = append(q.items, own), q.pushes+1
	for ; at > 0 && own.precedes(&q.items[(at-1)/2]); at = (at - 1) / 2 {
		q.items[at] = q.items[(at-1)/2]
	}
	q.items[at] = own
}

// Pop removes the cheapest item of a queue that is not empty.
func (q *Queue[T]) Pop() (cost float64, value T) {
	first, size, at := q.items[0], len(q.items)-1, 0
	last := q.items[size]
	for child := 1; child < size; child = 2*at + 1 {
		if child+1 < size && q.items[child+1].precedes(&q.items[child]) {
			child++
		}
		if !q.items[child].precedes(&last) {
			break
		}
		q.items[at], at = q.items[child], child
	}
	q.items[at] = last
	q.items = q.items[:size]
	return first.cost, first.value
}
