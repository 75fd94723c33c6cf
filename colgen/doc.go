// Package colgen solves the linear relaxation of a set-partitioning problem by
// column generation. A [Model] needs only a number of tasks and a pricing oracle;
// a first partition of the tasks lets the master be aggregated.
//
// There are two loops. The simplex loop is Algorithm 1 of Elhallaoui,
// Villeneuve, Soumis and Desaulniers (2005), which with no aggregation is plain
// column generation. The proximal loop prices at duals held near an anchor. It solves
// the master by coordinate descent while that makes headway, then by an interior-point
// method, and leaves the simplex method only the last step to a vertex.
// Both can bring in incompatible columns by phases, after Elhallaoui, Metrane,
// Soumis and Desaulniers (2010).
package colgen
