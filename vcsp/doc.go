// Package vcsp schedules the buses and drivers of one depot together.
//
// An [Instance] is a timetable with rules and costs. [Relax] solves its linear
// relaxation, [Solve] finds a [Schedule] with a proved gap, and [Verify] checks
// any schedule against the rules. docs/concepts.md describes the model.
package vcsp
