// Package search is the loop that gives turns to operators, by what each has lately gained for its work.
//
// Work is counted and not timed, so every run takes the same turns on any machine. An attempt is a coroutine that is
// paused at its checkpoints, so that no long one can stall the rest. Opening operators go first, since the others build
// on them. Once one has taken about a quarter of a minute, the others get a share beside it, which grows for as long as
// it runs.
//
// The turns of one round run side by side. Each sees the state as it was when the round began, and what they found is
// applied in a fixed order when all have paused, so the number of threads changes only the time.
package search
