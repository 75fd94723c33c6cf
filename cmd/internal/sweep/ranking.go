package sweep

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/partita-solver/partita/spp"
)

// candidate is the runs of one choice of settings.
type candidate struct {
	name     string
	outcomes []Outcome
	// unfinished counts the runs with no result. cutShort is true if a time limit ended some run, which would
	// otherwise have done more work.
	unfinished int
	cutShort   bool
	cost, work scores
}

// scores has one for each seed: the geometric mean, over the days, of a measure over the least of any run on that day.
type scores struct {
	bySeed []float64
	// isExact is true if nothing random or timed went into them, so that one is enough.
	isExact bool
}

func (s scores) mean() float64 { return stat.Mean(s.bySeed, nil) }

// span is NaN if there are no scores.
func (s scores) span() (low, high float64) {
	if s.bySeed == nil {
		return math.NaN(), math.NaN()
	}
	return slices.Min(s.bySeed), slices.Max(s.bySeed)
}

// isBelow reports whether the difference is beyond the spread over seeds: the ranges do not meet, and the means are
// further apart than either range is wide.
func (s scores) isBelow(other scores) bool {
	const rounding = 1e-7
	if !s.isExact && min(len(s.bySeed), len(other.bySeed)) < 2 {
		return false
	}
	low, high := s.span()
	otherLow, otherHigh := other.span()
	return high < otherLow && other.mean()-s.mean() > max(high-low, otherHigh-otherLow, rounding)
}

func (c candidate) isCheaper(other candidate) bool { return c.cost.isBelow(other.cost) }

func (c candidate) isQuicker(other candidate) bool { return !c.cutShort && c.work.isBelow(other.work) }

// beats reports whether a candidate finishes more runs, or else is better in cost or work and worse in neither.
func (c candidate) beats(other candidate) bool {
	if c.unfinished != other.unfinished {
		return c.unfinished < other.unfinished
	}
	return (c.isCheaper(other) || c.isQuicker(other)) && !other.isCheaper(c) && !other.isQuicker(c)
}

// ranking is some candidates, the likeliest best first.
type ranking struct {
	candidates []candidate
	// effort is counted work, or seconds if some saved run lacks that.
	effort measure
	solves bool
}

// rank groups the runs by some parameters.
func rank(outcomes []Outcome, by []parameter) ranking {
	r := ranking{effort: countedWork, solves: outcomes[0].Run.solves()}
	if slices.ContainsFunc(outcomes, func(o Outcome) bool { return o.settled() && o.Work == nil }) {
		r.effort = seconds
	}
	groups := groupBy(outcomes, func(o Outcome) string { return label(by, o.Run) })
	cost, work := score(groups, ownValue), score(groups, r.effort)
	for k, group := range groups {
		c := candidate{name: label(by, group[0].Run), outcomes: group, work: work[k]}
		c.work.isExact = r.effort.name == countedWork.name && !slices.ContainsFunc(group, isRandom)
		if r.solves { // every relaxation that ends has the same value
			c.cost = cost[k]
		}
		for _, o := range group {
			c.cutShort = c.cutShort || o.Status == spp.TimeLimit
			if o.ownValue == nil || !r.solves && o.Status == spp.TimeLimit {
				c.unfinished++
			}
		}
		r.candidates = append(r.candidates, c)
	}
	order := func(c candidate) []float64 { return []float64{float64(c.unfinished), c.cost.mean(), c.work.mean()} }
	slices.SortStableFunc(r.candidates, func(a, b candidate) int { return slices.Compare(order(a), order(b)) })
	return r
}

func isRandom(o Outcome) bool { return o.Run.readsSeed() }

// score compares groups on the days for which each group that has any result has one.
func score(groups [][]Outcome, m measure) []scores {
	least, groupsOn, measured, competing := make(map[string]float64), make(map[string]int), [][]Outcome{}, 0
	for _, group := range groups {
		own := slices.DeleteFunc(slices.Clone(group), func(o Outcome) bool { return o.ownValue == nil || !(m.of(o) > 0) })
		for _, runs := range groupBy(own, func(o Outcome) string { return o.Run.problem() }) {
			day := runs[0].Run.problem()
			groupsOn[day]++
			for _, o := range runs {
				least[day] = min(cmp.Or(least[day], math.Inf(1)), m.of(o))
			}
		}
		measured, competing = append(measured, own), competing+min(len(own), 1)
	}
	all := make([]scores, len(groups))
	for k, own := range measured {
		own = slices.DeleteFunc(own, func(o Outcome) bool { return groupsOn[o.Run.problem()] < competing })
		for _, runs := range bySeed(own) {
			var ratios []float64
			for _, o := range runs {
				ratios = append(ratios, m.of(o)/least[o.Run.problem()])
			}
			all[k].bySeed = append(all[k].bySeed, stat.GeometricMean(ratios, nil))
		}
	}
	return all
}

// bySeed puts a run that reads no seed with those of every seed.
func bySeed(outcomes []Outcome) [][]Outcome {
	var random, fixed []Outcome
	for _, o := range outcomes {
		if isRandom(o) {
			random = append(random, o)
		} else {
			fixed = append(fixed, o)
		}
	}
	groups := groupBy(random, func(o Outcome) string { return fmt.Sprint(o.Run.Settings.Seed) })
	if groups == nil && fixed != nil {
		return [][]Outcome{fixed}
	}
	for k := range groups {
		groups[k] = append(groups[k], fixed...)
	}
	return groups
}

// winner returns the candidate that is better than every other by some test, or nil.
func (r ranking) winner(isBetter func(a, b candidate) bool) *candidate {
	leader := &r.candidates[0]
	for k := range r.candidates {
		if isBetter(r.candidates[k], *leader) {
			leader = &r.candidates[k]
		}
	}
	for _, other := range r.candidates {
		if other.name != leader.name && !isBetter(*leader, other) {
			return nil
		}
	}
	return leader
}

// unbeaten returns the first candidate that no other beats.
func (r ranking) unbeaten() candidate {
	k := slices.IndexFunc(r.candidates, func(c candidate) bool {
		return !slices.ContainsFunc(r.candidates, func(other candidate) bool { return other.beats(c) })
	})
	return r.candidates[max(k, 0)]
}
