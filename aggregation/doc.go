// Package aggregation partitions tasks into classes, so that a master problem
// needs only one row for each class. A column is compatible with a partition
// when it covers all of each class or none of it.
package aggregation
