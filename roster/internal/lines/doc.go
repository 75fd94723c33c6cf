// Package lines prices the lines of a week, by a depth-first search over the days of each pattern of days off.
//
// Its completion bounds price the limits on work and the guarantee by Lagrangian multipliers. A search that runs out of
// steps returns a floor.
package lines
