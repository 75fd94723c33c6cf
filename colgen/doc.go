// Package colgen solves the linear relaxation of a set-partitioning problem by column generation. A [Model] needs only
// a number of tasks and a pricing oracle; a first partition of the tasks lets the master be aggregated.
//
// [Solve] begins with a proximal bundle method, which prices at duals held near a stability centre, and leaves the
// simplex method only the last step to a vertex. [Options] can ask instead for the dynamic constraint aggregation of
// Elhallaoui, Villeneuve, Soumis and Desaulniers (2005), which with no aggregation is plain column generation. Both can
// bring in incompatible columns by phases. [Estimate] stops as soon as a heuristic has what it needs.
package colgen
