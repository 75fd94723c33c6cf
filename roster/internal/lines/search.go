package lines

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// partial is the beginning of a line.
type partial struct {
	// duties are places among those of each step's day.
	duties [Week]int32
	length int
	work   int
	// cost is its reduced cost without the pay, or with it once the line is whole.
	paid, cost, lowerBound float64
}

// opening is a line's pattern and first duty.
type opening struct {
	pattern
	partial
}

type found struct {
	column      spp.Column
	reducedCost float64
}

// search prices one kind.
type search struct {
	bounds
	openings []opening
	// threshold is what a line must be below. It falls as the best are found.
	threshold float64
	found     []found
}

// open lists the openings that could lead below the threshold, the best first.
func (s *search) open(request pricing.Request) {
	root := partial{cost: request.Duals.ReducedCost(spp.Column{Cost: s.Cost, Side: s.Side})}
	s.threshold, s.steps, s.found, s.openings = request.Threshold, 0, nil, s.openings[:0]
	s.set(request.Duals.Tasks, s.threshold-root.cost)
	for _, p := range s.patterns {
		s.extend(p, &root, nil, func(next *partial) float64 {
			s.openings = append(s.openings, opening{p, *next})
			return s.threshold
		})
	}
	slices.SortStableFunc(s.openings, func(a, b opening) int { return cmp.Compare(a.lowerBound, b.lowerBound) })
	s.steps += 100 * len(s.openings)
}

const greedySample = 1024

// extend visits each way to add a duty whose bound is below a limit. That is the threshold at first, and then
// what the last visit returned. It leaves out the tasks that are spent, if any are.
func (s *search) extend(p pattern, from *partial, spent []bool, visit func(*partial) (limit float64)) {
	at, limit := p[from.length], s.threshold
	duties, w := s.Duties[at.day], window{end: len(s.Duties[at.day])}
	var yesterday *Duty
	if k := from.length - 1; k >= 0 && p[k].more > 0 {
		yesterday, w = &s.Duties[p[k].day][from.duties[k]], s.windows[p[k].day][from.duties[k]]
	}
	var known [16]float64
	for k := range s.minorants {
		m := &s.minorants[k]
		known[k] = from.cost + m.constant + m.value(from.work, from.paid) + m.laterRuns(p[from.length:])
	}
	// A greedy search of a very large day looks at an even sample of the duties.
	stride := 1
	if spent != nil {
		stride += (w.end - w.first) / greedySample
	}
	s.steps += 50 + 3*(w.end-w.first)/stride
	next := *from
	next.length++
	for k := w.first + int(from.duties[0])%stride; k < w.end; k += stride {
		d, changeCost, bound := &duties[k], 0.0, math.Inf(-1)
		if work := from.work + d.Work; work+at.leastWork > s.MaxWork || work+at.mostWork < s.MinWork || spent != nil && spent[d.Task] {
			continue
		}
		if yesterday != nil {
			changeCost = s.ChangeMinute * float64(change(*yesterday, *d))
		}
		for m := len(s.minorants) - 1; m >= 0 && bound < limit; m-- {
			if own := known[m] + changeCost + s.minorants[m].runs[at.day][at.more][k]; own > bound {
				bound = own
			}
		}
		if bound >= limit {
			continue
		}
		next.duties[from.length], next.work, next.paid = int32(k), from.work+d.Work, from.paid+d.Paid
		next.cost, next.lowerBound = from.cost+changeCost-s.duals[d.Task], bound
		if next.length == len(p) {
			next.cost += s.closing(p, &next)
			next.lowerBound = next.cost
		}
		if next.lowerBound < limit {
			limit = visit(&next)
		}
	}
}

// closing is the pay of a whole line, and the cost of its last night if it has no day off. It is +Inf if that is too short.
func (s *search) closing(p pattern, line *partial) float64 {
	pay := max(line.paid, s.Guarantee)
	if len(p) < Week {
		return pay
	}
	last, first := line.duties[Week-1], int(line.duties[0])
	if w := s.windows[p[Week-1].day][last]; first < w.first || first >= w.end {
		return math.Inf(1)
	}
	return pay + s.ChangeMinute*float64(change(s.Duties[p[Week-1].day][last], s.Duties[p[0].day][first]))
}

func (s *search) keep(p pattern, line *partial) {
	var week [Week]*Duty
	for k, at := range p {
		week[at.day] = &s.Duties[at.day][line.duties[k]]
	}
	s.found = append(s.found, found{s.Column(week), line.cost})
}

// Column returns that of a legal line.
func (k *Kind) Column(week [Week]*Duty) spp.Column {
	tasks, paid, changes := make([]int32, 0, k.MaxDays), 0.0, 0
	for day, today := range week {
		if today == nil {
			continue
		}
		tasks, paid = append(tasks, today.Task), paid+today.Paid
		if tomorrow := week[(day+1)%Week]; tomorrow != nil {
			changes += change(*today, *tomorrow)
		}
	}
	return spp.Column{Cost: k.Cost + max(paid, k.Guarantee) + k.ChangeMinute*float64(changes), Tasks: tasks, Side: k.Side, Path: []int32{k.Type}}
}

// spread follows the bounds greedily from each opening, and uses a task only a few times. The best lines
// nearly all share the same few duties, and a master needs columns for every row.
func (s *search) spread(ctx context.Context, limit int) {
	const usesOfATask, triesOfATask = 3, 4
	uses, tries, spent := make([]uint8, len(s.duals)), make([]uint8, len(s.duals)), make([]bool, len(s.duals))
	for _, o := range s.openings {
		first, line := s.Duties[o.pattern[0].day][o.duties[0]].Task, o.partial
		if len(s.found) == limit || ctx.Err() != nil {
			return
		} else if spent[first] || tries[first] == triesOfATask {
			continue
		}
		for line.length < len(o.pattern) && line.length > 0 {
			from := line
			line = partial{}
			s.extend(o.pattern, &from, spent, func(next *partial) float64 {
				line = *next
				return next.lowerBound
			})
		}
		tries[first]++
		if line.length > 0 {
			s.keep(o.pattern, &line)
			for _, task := range s.found[len(s.found)-1].column.Tasks {
				uses[task]++
				spent[task] = uses[task] == usesOfATask
			}
		}
	}
}

func cheapest(lines []found, limit int) []found {
	slices.SortStableFunc(lines, func(a, b found) int { return cmp.Compare(a.reducedCost, b.reducedCost) })
	if limit > 0 {
		lines = lines[:min(limit, len(lines))]
	}
	return lines
}
