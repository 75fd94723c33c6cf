// Package bundle is column generation as a proximal bundle method (Lemaréchal, 1978; Kiwiel, 1990).
//
// The simplex method's duals swing widely on degenerate problems, and price poor columns. So the duals u are held near
// a stability centre û, the anchor, with a proximal weight w. Over the columns j of the pool, the master is
//
//	maximise  b·u − (w/2) ‖u − û‖²   subject to  a_j·u ≤ c_j,
//
// or in the primal, where each row may be missed by an amount s at a price,
//
//	minimise  c·x + û·s + ‖s‖² / 2w   subject to  A x + s = b,  x ≥ 0.
//
// At their optima s = w (u − û). One iteration, in [Method.Run], is:
//
//  1. Solve the master, to a duality gap g that is a small share of the error.
//  2. Price at u. That gives columns, and a Lagrangian bound L(u).
//  3. If L(u) is the best bound yet, take a serious step, û ← u. Otherwise take a null step, û ← û + 0.3 (u − û).
//  4. Estimate the error as g + (b·u − max L) + w ‖u − û‖², and stop if that is as small as the goal allows.
//  5. Lower w if the last term, the proximal one, holds the duals back. Raise w if columns are missing.
//
// A [Steering] solves the master, and makes steps 3 and 5 for its solver. [Descent] needs no factorisation, and often
// reaches the optimum alone. [Interior] finishes where descent stalls; CLP's own barrier can neither be warm-started
// nor stopped at a central point. [ShortSteps] is for estimates under a heuristic oracle, whose few columns cannot
// check a long step. It would take half as many iterations again to reach the exact optimum. [Annealed] shortens its
// steps steadily, for a proof that has too few iterations to converge.
//
// The steerings' constants matter little within a factor of two.
package bundle
