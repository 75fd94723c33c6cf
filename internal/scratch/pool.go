package scratch

import (
	"slices"
	"sync"
)

// Pool lends working memory to whichever goroutine needs some, so that there is only as much as is in use at once.
// What a borrower computes must not depend on what the memory held. The zero value is empty.
type Pool[T any] struct {
	mutex sync.Mutex
	idle  []*T
}

// Borrow returns the memory that was returned last, or else a zero value.
func (p *Pool[T]) Borrow() *T { return p.BorrowLike(func(*T) bool { return false }) }

// BorrowLike is Borrow, but prefers memory whose contents the borrower need not compute again.
func (p *Pool[T]) BorrowLike(suits func(*T) bool) *T {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if len(p.idle) == 0 {
		return new(T)
	}
	k := slices.IndexFunc(p.idle, suits)
	if k < 0 {
		k = len(p.idle) - 1
	}
	memory := p.idle[k]
	p.idle = slices.Delete(p.idle, k, k+1)
	return memory
}

// Return ends a loan.
func (p *Pool[T]) Return(memory *T) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.idle = append(p.idle, memory)
}
