package spp

import "math"

// farBound is the size from which a continuous column's bound is a poor origin to measure it from:
// the digits of its rows would be lost beside it.
const farBound = 1e6

// implyBounds replaces the infinite and far bounds of continuous columns, where their rows imply nearer ones.
// A free column that an equation defines then has an origin like any other.
func (m *classified) implyBounds() {
	const mostPasses = 20 // each follows one more link of a chain of definitions
	for pass, progress := 0, true; progress && pass < mostPasses; pass++ {
		progress = false
		var activities []activity
		for j := range m.Columns {
			c := &m.Columns[j]
			if origin, _ := originOf(*c, m.sense*c.Cost); m.binary[j] || math.Abs(origin) < farBound {
				continue
			}
			if activities == nil {
				activities = m.activities()
			}
			lower, upper := m.implied(j, activities)
			if c.Lower <= -farBound && lower > c.Lower/2 && lower <= c.Upper {
				c.Lower, progress = lower, true
			}
			if c.Upper >= farBound && upper < c.Upper/2 && upper >= c.Lower {
				c.Upper, progress = upper, true
			}
		}
	}
}

// activity is how far the terms of a row can go each way: down, and then up. Terms that
// go far are counted apart, so that taking one off again loses no digits.
type activity struct {
	near [2]float64
	far  [2]int
}

// term returns how far down and up a column's term can go. A far bound counts as none.
func (m *classified) term(j int, value float64) (reach [2]float64) {
	lower, upper := m.Columns[j].Lower, m.Columns[j].Upper
	if m.binary[j] {
		upper = min(upper, 1)
	}
	if lower <= -farBound {
		lower = math.Inf(-1)
	}
	if upper >= farBound {
		upper = math.Inf(1)
	}
	return [2]float64{min(value*lower, value*upper), max(value*lower, value*upper)}
}

func (m *classified) activities() []activity {
	activities := make([]activity, len(m.Rows))
	for j := range m.Columns {
		rows, values := m.Entries.Vector(j)
		for k, i := range rows {
			for way, reach := range m.term(j, values[k]) {
				if math.IsInf(reach, 0) {
					activities[i].far[way]++
				} else {
					activities[i].near[way] += reach
				}
			}
		}
	}
	return activities
}

// implied returns whole bounds that a column keeps to in every solution, with room to spare for rounding.
func (m *classified) implied(j int, activities []activity) (lower, upper float64) {
	lower, upper = math.Inf(-1), math.Inf(1)
	rows, values := m.Entries.Vector(j)
	for k, i := range rows {
		others := activities[i]
		for way, reach := range m.term(j, values[k]) {
			if math.IsInf(reach, 0) {
				others.far[way]--
			} else {
				others.near[way] -= reach
			}
			if others.far[way] > 0 {
				others.near[way] = math.Inf(2*way - 1)
			}
			others.near[way] += float64(2*way-1) * 1e-8 * math.Abs(others.near[way])
		}
		one, other := (m.Rows[i].Lower-others.near[1])/values[k], (m.Rows[i].Upper-others.near[0])/values[k]
		lower, upper = max(lower, min(one, other)), min(upper, max(one, other))
	}
	return math.Floor(lower) - 1, math.Ceil(upper) + 1
}
