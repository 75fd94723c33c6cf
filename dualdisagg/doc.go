// Package dualdisagg shares the dual of each class among its tasks so that
// incompatible columns do not price out, as in section 4.2.2 of Elhallaoui,
// Villeneuve, Soumis and Desaulniers, "Dynamic aggregation of set-partitioning
// constraints in column generation" (2005).
//
// Let the potential of a place in a class be the sum of the duals before it. A
// column that enters at most one class in its middle, and leaves at most one,
// then bounds the difference of two potentials, and potentials that meet all
// such bounds are the lengths of shortest paths.
package dualdisagg
