package scratch

import "sync"

// Pool lends working memory to whichever goroutine needs some, so that there is only as much as is in use at once.
// What a borrower computes must not depend on what the memory held. The zero value is empty.
type Pool[T any] struct {
	mutex sync.Mutex
	idle  []*T
}

// Borrow returns the memory that was returned last, or else a zero value.
func (p *Pool[T]) Borrow() *T {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	last := len(p.idle) - 1
	if last < 0 {
		return new(T)
	}
	memory := p.idle[last]
	p.idle = p.idle[:last]
	return memory
}

// Return ends a loan.
func (p *Pool[T]) Return(memory *T) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.idle = append(p.idle, memory)
}
