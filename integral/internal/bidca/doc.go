// Package bidca is bi-dynamic constraint aggregation, after Elhallaoui, Desaulniers, Metrane and Soumis (2008): the
// master and the pricing network both keep to a partition of the tasks, which changes as the relaxation is solved.
// It pays where columns are long and pricing is dear, since an oracle that keeps to a partition searches a network of
// classes. One round, in [Method.Estimate], is:
//
//  1. Disaggregate the classes' duals by shortest paths, so that few known columns price out.
//  2. Price the whole problem at those duals.
//  3. Make a new partition: join the tasks that the point mostly does one after the other.
//  4. Cut its classes where the columns of step 2 ask, until it has grown by a share.
//  5. Run a few iterations of column generation that keep to it.
//
// The paper only ever reduces the network by a partition that DCA refines. A partition that only grows would soon be
// as fine as the tasks, since the proximal master's point is central. So step 3 coarsens it at every round.
//
// The node keeps its own duals after step 1. The shares fit only the known columns, and from one partition to the next
// their errors would add up. No estimate here proves a bound.
package bidca
