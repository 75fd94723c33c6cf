// Package pieces prices duties by their pieces, wherever no rule looks inside one. A piece then matters only by its
// two ends, and the cheapest piece between two ends is a plain shortest path. One call has four steps:
//
//  1. Nodes at one place and minute are merged into an event. Sweeps over the links, eight at a time, list the cheapest
//     piece from each event to every other. The lists serve all duty types.
//  2. For each type, completion bounds go backwards over pieces and breaks. An event's bounds are a row of lanes: one
//     for each of some linear minorants of the pay, at each level of the work or the spread so far. The breaks from an
//     event are a sliding window over the rows of a place, which running minima serve in two lookups (van Herk, 1992).
//  3. From each event at which a first piece can end, a depth-first search finds a cheap duty, pruned by the greatest
//     lane. It has only a few steps for each event. Where those did not suffice, a search with dominance then proves
//     that no duty is cheaper than the cheapest of all.
//  4. The duties are given their trips. Cheapest paths soon merge, so each duty leaves tolls on its trips, and later
//     duties take other ways between the same ends.
//
// The bounds only prune, and reduced costs are summed in float64.
package pieces
