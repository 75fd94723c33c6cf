package parallel

import (
	"runtime"
	"sync/atomic"
	"time"
)

// linger is how long a goroutine stays awake for its next work. Waking a thread takes
// about as long as a small loop, and loops come in quick succession.
const linger = 300 * time.Microsecond

var (
	// idle counts the lingering helpers that no job has been promised to.
	idle atomic.Int64
	jobs = make(chan func(), 64)
)

// start runs a job on a lingering helper, or else on a new one.
func start(job func()) {
	if claim(&idle) {
		jobs <- job
	} else {
		go help(job)
	}
}

// claim takes one from a count, if that is positive.
func claim(count *atomic.Int64) bool {
	for {
		n := count.Load()
		if n <= 0 || count.CompareAndSwap(n, n-1) {
			return n > 0
		}
	}
}

func help(job func()) {
	for {
		job()
		idle.Add(1)
		poll := func() bool {
			select {
			case job = <-jobs:
				return true
			default:
				return false
			}
		}
		if spin(poll) {
			continue
		}
		if claim(&idle) {
			return
		}
		job = <-jobs // it was promised just now
	}
}

// spin reports whether a condition came true while it lingered.
func spin(condition func() bool) bool {
	for began := time.Now(); time.Since(began) < linger; runtime.Gosched() {
		if condition() {
			return true
		}
	}
	return false
}
