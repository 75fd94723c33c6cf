// Package search is the loop that gives turns to operators, by what each has lately gained for its work.
//
// Work is counted and not timed, so every run takes the same turns on any machine. An attempt is a coroutine that is
// paused at its checkpoints, so that no long one can stall the rest. Opening operators go first, since the others build
// on them. Once one has taken about a quarter of a minute, the others get a share beside it, which grows for as long as
// it runs.
package search
