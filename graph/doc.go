// Package graph covers tasks by resource-constrained paths, for a model that is data: a file, or a [Model] in Go.
//
// The user states resources and their windows. Dominance, classes, completion bounds, the least cost of a path and the
// links all follow from those, through [paths.Windows]. The oracle enumerates, so small models end in a proof.
//
// A path that covers no task is no column. Only the cheapest such path of each kind can matter, to make up the kind's
// least count, so it is a side variable. If that path costs less than nothing, every place that the kind's count leaves
// is worth filling with it: all places are then paid for at once, and each column gives one up.
package graph
