// Package allinteger is the all-integer column generation of Rönnberg and Larsson. It moves between unimodular bases by
// pivots on generated columns, which are non-degenerate where it can find one.
//
// In the paper a surrogate column stays in the basis at a small penalty. Here its members are pivoted in, which keeps
// all arithmetic whole. Package prove has the paper's over-generation.
package allinteger
