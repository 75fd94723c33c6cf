package roster

import (
	"cmp"
	"context"
	"slices"
)

// finishGreedy makes a first roster of greedy lines that leave a few duties. It places those of each depot
// by themselves, since one search for all depots fails if it fails at any.
func (s *solver) finishGreedy(ctx context.Context, lines []Line) error {
	depots, duties := s.week.depots(), dutiesByID(s.week.Days)
	if len(depots) == 1 {
		return s.placeRestHastily(ctx, lines)
	}
	byDepot := make(map[string][]Line)
	for _, line := range lines {
		depot := duties[line.keys()[0]].Depot
		byDepot[depot] = append(byDepot[depot], line)
	}
	lines = nil
	for _, depot := range depots {
		own := &solver{week: s.week.atDepot(depot, byDepot[depot]), opts: Options{Seed: s.opts.Seed, Threads: s.opts.Threads}}
		if err := own.placeRestHastily(ctx, byDepot[depot]); err != nil {
			return err
		}
		lines = append(lines, cmp.Or(own.Roster, &Roster{Lines: byDepot[depot]}).Lines...)
	}
	return s.placeRestHastily(ctx, lines)
}

// placeRestHastily takes the first roster that it finds.
func (s *solver) placeRestHastily(ctx context.Context, lines []Line) error {
	const anyGap, linesForADuty = 0.5, 2
	opts := s.opts.generateOptions()
	opts.Gap, opts.Patience = anyGap, 1
	freed := min(linesForADuty*len(newProblem(s.week, lines).tasks), len(lines)/2)
	return s.placeRest(ctx, lines, freed, opts)
}

// atDepot returns the week of one depot's duties. A share that each depot meets is met by all together, and a limit on
// a count becomes the number of such lines that the depot has now.
func (w *Week) atDepot(depot string, lines []Line) *Week {
	own := &Week{Rules: w.Rules}
	for _, day := range w.Days {
		duties := slices.DeleteFunc(slices.Clone(day.Duties), func(d Duty) bool { return d.Depot != depot })
		own.Days = append(own.Days, Day{Weekdays: day.Weekdays, Duties: duties})
	}
	counts := make(map[string]int)
	for _, line := range lines {
		counts[line.Type]++
	}
	own.Rules.LineTypes = slices.Clone(w.Rules.LineTypes)
	for k := range own.Rules.LineTypes {
		t := &own.Rules.LineTypes[k]
		t.MinCount = min(t.MinCount, counts[t.Name])
		if t.MaxCount != nil {
			t.MaxCount = new(counts[t.Name])
		}
	}
	return own
}
