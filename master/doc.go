// Package master is the aggregated restricted master problem of column generation: one partitioning row for each class
// of tasks, the side rows, and a pool of columns, of which those compatible with the partition are in play.
//
// It can be solved in three ways. [Master.Solve] finds an optimal vertex with the simplex method, using artificial
// columns to stay feasible. [Master.Approach] takes interior-point steps to a central dual point near an anchor, which
// prices far better columns on degenerate problems. [Master.Descend] goes roughly the same way by coordinate descent,
// for masters too large to factorise.
//
// Each class's row is written less the one before it in its sequence. A column then has entries only where it joins or
// leaves a sequence, such as a trip.
//
// The proximal term lets each row be missed by a little. Over the hundreds of rows that pass on a depot's stock, that
// would add up to several buses for nothing. So descent also holds the sum of each run of such rows that few columns
// use.
package master
