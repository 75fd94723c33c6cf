// Package portfolio runs the heuristics for listed columns, two at a time, beside the exact search. Their share of the
// work grows with the gap and with the cost of a node.
//
// Beam search suits sparse problems with long columns, such as those of airlines and buses. Weighting local search
// suits dense ones and covering problems.
package portfolio
