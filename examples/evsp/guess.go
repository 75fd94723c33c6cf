package main

import (
	"math"
	"slices"
)

// guess returns the duals of the problem with no batteries, in which a bus may end at another depot. That is an
// assignment of a successor to each trip, and no column's reduced cost is negative under its duals.
func (n *network) guess() []float64 {
	trips := len(n.Trips)
	out, in := slices.Repeat([]float64{math.Inf(1)}, trips), slices.Repeat([]float64{math.Inf(1)}, trips)
	for _, e := range n.Edges {
		if e.From >= trips {
			out[e.To] = min(out[e.To], e.Cost)
		} else if e.To >= trips {
			in[e.From] = min(in[e.From], e.Cost)
		}
	}
	costs := make([][]float64, trips)
	for from := range costs {
		for to := range trips {
			costs[from] = append(costs[from], min(in[from]+out[to], 2*n.BusCost)) // never infinite
		}
	}
	for _, e := range n.Edges {
		if e.From < trips && e.To < trips {
			costs[e.From][e.To] = min(costs[e.From][e.To], e.Cost)
		}
	}
	rows, columns := assign(costs)
	for k := range rows {
		rows[k] += columns[k]
	}
	return rows
}

// assign returns the duals of a least assignment, by shortest augmenting paths.
func assign(costs [][]float64) (rows, columns []float64) {
	size := len(costs)
	rows, columns = make([]float64, size), make([]float64, size)
	rowOf, before := slices.Repeat([]int{-1}, size), make([]int, size)
	for first := range size {
		distance, isSettled := slices.Repeat([]float64{math.Inf(1)}, size), make([]bool, size)
		last, reached := -1, 0.0
		for row := first; row >= 0; row = rowOf[last] {
			nearest := -1
			for k, cost := range costs[row] {
				if own := reached + cost - rows[row] - columns[k]; !isSettled[k] && own < distance[k] {
					distance[k], before[k] = own, last
				}
				if !isSettled[k] && (nearest < 0 || distance[k] < distance[nearest]) {
					nearest = k
				}
			}
			last, reached, isSettled[nearest] = nearest, distance[nearest], true
		}
		rows[first] += reached
		for k := range size {
			if isSettled[k] && k != last {
				rows[rowOf[k]], columns[k] = rows[rowOf[k]]+reached-distance[k], columns[k]-reached+distance[k]
			}
		}
		for ; before[last] >= 0; last = before[last] {
			rowOf[last] = rowOf[before[last]]
		}
		rowOf[last] = first
	}
	return rows, columns
}
