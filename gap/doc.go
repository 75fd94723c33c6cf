// Package gap solves the generalised assignment problem, the application in
// Rönnberg and Larsson's paper on all-integer column generation. A column is the
// jobs of one agent, and pricing is a knapsack problem.
package gap
