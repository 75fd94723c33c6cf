// Package state is what a search among generated columns knows, and the only way in which its operators meet.
//
// An [Operator] never touches the search's [State]. It works on a [Snapshot]: a copy of the state, with an oracle and
// random numbers of its own. What it finds are proposals: the solutions and bounds that its copy of the ledger accepts,
// and any changes that it passes to [Snapshot.Propose]. [Bind] merges them into the state at the end of each
// turn, and gives the operator a fresh copy for the next.
//
// Nothing that a state points to is ever changed, so a copy costs a few words.
package state
