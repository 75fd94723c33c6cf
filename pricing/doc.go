// Package pricing defines the [Oracle] through which solvers get columns, and
// has two general ones: [Labelling], for paths in a network with resources, and
// [Explicit], for a list of columns.
package pricing
