// Package roster puts the duties of a week into lines, each of which one driver works every week.
//
// A duty on one day is a task, and a line is a column. [Solve] gives that problem to [integral.Generate],
// and uses nothing of the solvers but their public API. [Verify] checks any roster against its week.
package roster
