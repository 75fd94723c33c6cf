// Package blocks plans the buses alone, for a first schedule, first duals and a first bound.
//
// The cheapest blocks are a flow, solved by the network simplex method, and a first schedule cuts them into duties.
// Links grow with the square of the trips, so the flows price a few for each trip at a time.
//
// A coarser flow of buses and shifts gives duals within a few percent of the relaxation's. At those duals no move gains
// more than its minutes are worth, so the best shift bounds every duty with no search. Under an agreement a shift may
// work any minutes of its spread, and that bound loses a tenth or more.
package blocks
