// Package dive goes from a relaxation to a solution, by fixing a few columns at a time and pricing anew.
//
// While many tasks are free, almost any column of the relaxation will do, so rough steps fix a share of them on an
// estimate of a few iterations. The last steps are careful: each is tested by a close estimate, and tried again with
// fewer or other columns if the cost rises by more than its share of the slack that rounding leaves.
//
// On a large problem the point is spread over many small values. Before a rough step, columns are then made cheaper by
// the square of their values, and the master is solved again without pricing, so that fewer and surer ones stand out.
package dive
