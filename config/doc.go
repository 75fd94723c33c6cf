// Package config reads, checks and prints Partita's settings, and turns them
// into the solvers' own options.
package config
