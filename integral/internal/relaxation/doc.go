// Package relaxation estimates the linear relaxation that dives and proofs rest on.
//
// A [Node] is an estimate with some columns fixed and the counts in a [Box]. Every estimate starts from the duals,
// columns and point of a like node, and so takes a few iterations. A search never needs the exact optimum, only an
// error that is small beside one column.
//
// Counts, such as those of buses and duties, are whole in every solution. Holding one to a range adds a side row in
// which no column has an entry, so pricing stays as it is.
package relaxation
