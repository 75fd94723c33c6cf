package lines

import (
	"math"
	"slices"
)

// minorant is a linear function below a line's cost. It moves the limits on work into the cost, at a price for each
// minute, and puts a weighted mean of the guarantee and the paid minutes in the place of their maximum.
type minorant struct {
	workPrice, guaranteeWeight float64
	// constant is what does not depend on the duties.
	constant float64
	// runs has, by day, by number of further days and by duty, the least value of such a run of days.
	runs [Week][Week][]float64
	// best is the duty that begins the least of each.
	best [Week][Week]int
}

func (m *minorant) value(work int, paid float64) float64 {
	return m.workPrice*float64(work) + (1-m.guaranteeWeight)*paid
}

// laterRuns is the least value of the runs that begin in some steps, of which the first is in an earlier run.
func (m *minorant) laterRuns(steps pattern) (sum float64) {
	for k := steps[0].more + 1; k < len(steps); k += steps[k].more + 1 {
		day, more := steps[k].day, steps[k].more
		sum += m.runs[day][more][m.best[day][more]]
	}
	return sum
}

// bounds are the completion bounds of a kind at some duals.
type bounds struct {
	*network
	duals     []float64
	minorants []minorant
	// earlier and later are by duty of one day: the value of a run from it, less and plus the cost of its start.
	earlier, later rangeMinimum
	steps          int
}

// set adds minorants by bisection, until the best line under the last needs no other, or none is below a threshold.
func (b *bounds) set(duals []float64, threshold float64) {
	const mostMinorants, firstPrice = 8, 0.1
	b.duals, b.minorants = duals, b.minorants[:0]
	price, weight := bracket{low: math.Inf(-1), high: math.Inf(1)}, bracket{high: 2}
	for range mostMinorants {
		m := b.add(price.at, weight.at)
		value, work, paid := b.bestLine(m)
		if value >= threshold {
			return
		}
		switch {
		case work > b.MaxWork || price.at < 0 && work > b.MinWork:
			price.raise(firstPrice)
		case work < b.MinWork || price.at > 0 && work < b.MaxWork:
			price.lower(firstPrice)
		}
		if paid < b.Guarantee && weight.at < 1 {
			weight.raise(1)
		} else if paid > b.Guarantee {
			weight.lower(1)
		}
		if price.at == m.workPrice && weight.at == m.guaranteeWeight {
			return
		}
	}
}

// bracket is a bisection that takes growing steps towards an end that is infinite.
type bracket struct{ low, at, high float64 }

func (b *bracket) raise(step float64) {
	b.low, b.at = b.at, min((b.at+b.high)/2, b.at+2*math.Abs(b.at)+step)
}
func (b *bracket) lower(step float64) {
	b.high, b.at = b.at, max((b.at+b.low)/2, b.at-2*math.Abs(b.at)-step)
}

// add works backwards through the runs. It leaves out the night that closes a line of seven days.
func (b *bounds) add(workPrice, guaranteeWeight float64) *minorant {
	b.minorants = slices.Grow(b.minorants, 1)[:len(b.minorants)+1]
	m, limit := &b.minorants[len(b.minorants)-1], b.MaxWork
	if workPrice < 0 {
		limit = b.MinWork
	}
	m.workPrice, m.guaranteeWeight, m.constant = workPrice, guaranteeWeight, guaranteeWeight*b.Guarantee-workPrice*float64(limit)
	for more := range b.MaxDays {
		for day, duties := range b.Duties {
			if more > 0 {
				b.index(b.Duties[(day+1)%Week], m.runs[(day+1)%Week][more-1])
			}
			runs, best := m.runs[day][more][:0], 0
			for k, d := range duties {
				value := m.value(d.Work, d.Paid) - b.duals[d.Task]
				if w, start := b.windows[day][k], b.ChangeMinute*float64(d.SignOn); more > 0 && value < math.Inf(1) {
					value += min(b.earlier.over(w.first, w.later)+start, b.later.over(w.later, w.end)-start)
				}
				runs = append(runs, value)
				if value < runs[best] {
					best = k
				}
			}
			m.runs[day][more], m.best[day][more], b.steps = runs, best, b.steps+10*len(duties)
		}
	}
	return m
}

func (b *bounds) index(duties []Duty, runs []float64) {
	b.earlier.set(len(runs), func(k int) float64 { return runs[k] - b.ChangeMinute*float64(duties[k].SignOn) })
	b.later.set(len(runs), func(k int) float64 { return runs[k] + b.ChangeMinute*float64(duties[k].SignOn) })
}

// bestLine returns the value, work and paid minutes of the line that a minorant rates best, legal or not.
func (b *bounds) bestLine(m *minorant) (value float64, work int, paid float64) {
	var best pattern
	value = math.Inf(1)
	for _, p := range b.patterns {
		day, more := p[0].day, p[0].more
		if own := m.constant + m.runs[day][more][m.best[day][more]] + m.laterRuns(p); own < value {
			value, best = own, p
		}
	}
	for k, at := 0, 0; k < len(best); k++ {
		s := best[k]
		if k == 0 || best[k-1].more == 0 {
			at = m.best[s.day][s.more]
		} else {
			at = b.bestAfter(m, best[k-1], at)
		}
		work, paid = work+b.Duties[s.day][at].Work, paid+b.Duties[s.day][at].Paid
	}
	return value, work, paid
}

func (b *bounds) bestAfter(m *minorant, s step, duty int) (best int) {
	next, w, least := (s.day+1)%Week, b.windows[s.day][duty], math.Inf(1)
	for k := w.first; k < w.end; k++ {
		if value := m.runs[next][s.more-1][k] + b.ChangeMinute*float64(change(b.Duties[s.day][duty], b.Duties[next][k])); value < least {
			best, least = k, value
		}
	}
	return best
}

// rangeMinimum finds the least of a range of values, by jumping from each to the next that is less.
type rangeMinimum struct {
	values []float64
	next   []int
}

func (r *rangeMinimum) set(size int, value func(int) float64) {
	r.values, r.next = slices.Grow(r.values[:0], size)[:size], slices.Grow(r.next[:0], size)[:size]
	for k := size - 1; k >= 0; k-- {
		own, next := value(k), k+1
		for next < size && r.values[next] >= own {
			next = r.next[next]
		}
		r.values[k], r.next[k] = own, next
	}
}

func (r *rangeMinimum) over(from, until int) float64 {
	least := math.Inf(1)
	for k := from; k < until; k = r.next[k] {
		least = r.values[k]
	}
	return least
}
