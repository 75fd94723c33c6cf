// Package integral goes from one integer solution of a set-partitioning problem
// to a better one, with no branch-and-price tree.
//
// [Solve] is for listed columns. Its methods are the integral simplex using
// decomposition (ISUD), the zooming algorithm (ZOOM), the double decomposition
// (ISU2D), and a default that adds heuristics and ends with a proof. The default also
// takes columns that cover no task, as in set covering.
//
// [Generate] is for columns that come from an oracle. It shares its work among operators
// that dive in the relaxation, re-solve neighbourhoods, follow the integral simplex's directions with
// pricing at their duals, and prove optimality by over-generation. With a [PivotOracle] it
// also makes the all-integer pivots of Rönnberg and Larsson, which [Pivot] runs alone.
package integral
