package roster

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp"
)

// legalLines returns those of a start that are legal in the week, and share no duty with an earlier one.
func legalLines(week *Week, start []Line) (legal []Line) {
	v, taken := newVerifier(week), make(map[Open]bool)
	for _, line := range start {
		v.Violations, v.Lines = nil, nil
		v.checkLine(line)
		own := line.keys()
		if v.Violations != nil || slices.ContainsFunc(own, func(key Open) bool { return taken[key] }) {
			continue
		}
		for _, key := range own {
			taken[key] = true
		}
		legal = append(legal, line)
	}
	return legal
}

// keepLines makes a roster that has most of some lines, if it can, and then bounds the whole week.
func (s *solver) keepLines(ctx context.Context, legal []Line) error {
	const patience = 30 // so that a search which finds nothing ends
	opts := s.opts.generateOptions()
	opts.Patience = patience
	if err := s.placeRest(ctx, legal, 0, opts); err != nil || s.Roster == nil {
		return err
	}
	return s.bound(ctx)
}

// placeRest places the duties that some lines leave, once a number of those lines are freed. While that fails it frees twice
// as many, but never all.
func (s *solver) placeRest(ctx context.Context, legal []Line, freed int, opts integral.GenerateOptions) error {
	order := expendableFirst(s.week, legal)
	if opts.Progress != nil {
		opts.Progress = func(p integral.Progress) {
			p.Cost, p.LowerBound = cmp.Or(s.Roster, &Roster{Cost: math.Inf(1)}).Cost, s.LowerBound // the part's say nothing of the week
			s.opts.Progress(p)
		}
	}
	for ; freed < len(legal) && s.Roster == nil; freed = max(2*freed, 1) {
		isFreed := make(map[Line]bool)
		for _, line := range order[:freed] {
			isFreed[line] = true
		}
		kept := slices.DeleteFunc(slices.Clone(legal), func(line Line) bool { return isFreed[line] })
		_, err := s.search(ctx, newProblem(s.week, kept), opts)
		if errors.Is(err, colgen.ErrUnproved) {
			err = nil
		}
		if err != nil || ctx.Err() != nil {
			return cmp.Or(err, ctx.Err())
		}
	}
	return nil
}

// expendableFirst orders lines by how likely they are to stand in the way: first those of a type that has
// too many, and then those that sign on at about the time of the duties which are left over.
func expendableFirst(week *Week, legal []Line) []Line {
	looseStarts := make(map[string][]vcsp.Minutes) // by depot
	for _, task := range newProblem(week, legal).tasks {
		looseStarts[task.Depot] = append(looseStarts[task.Depot], task.SignOn)
	}
	for _, starts := range looseStarts {
		slices.Sort(starts)
	}
	v := check(week, &Roster{Lines: legal})
	excess, distance := v.typesInExcess(), make(map[Line]float64)
	for k, line := range legal {
		if excess[line.Type] {
			continue
		}
		distance[line] = math.MaxFloat32
		for _, duty := range v.Lines[k].Duties {
			if duty == nil {
				continue
			}
			starts := looseStarts[duty.Depot]
			at, _ := slices.BinarySearch(starts, duty.SignOn)
			for _, start := range starts[max(at-1, 0):min(at+1, len(starts))] {
				distance[line] = min(distance[line], 1+math.Abs(float64(duty.SignOn-start)))
			}
		}
	}
	return slices.SortedStableFunc(slices.Values(legal), func(a, b Line) int { return cmp.Compare(distance[a], distance[b]) })
}

// bound estimates the whole week's relaxation, and sets the status by what that proves.
func (s *solver) bound(ctx context.Context) error {
	const accuracy, mostIterations = 0.001, 100
	whole, cost := newProblem(s.week, nil), s.Roster.Cost
	model, err := whole.model(s.opts.Threads)
	if err != nil {
		return err
	}
	model.Columns = slices.Concat(model.Columns, whole.columnsOf(s.Roster.Lines))
	effort := colgen.Effort{Error: accuracy * cost, MaxIterations: mostIterations, Prove: true}
	effort.Descend = plan.EstimatesByDescent(ctx, max(model.Tasks, len(model.Side.Rows)))
	estimate, err := colgen.Estimate(ctx, model.Model, colgen.Options{Threads: s.opts.Threads}, effort)
	if estimate != nil {
		s.LowerBound = estimate.LowerBound
	}
	s.Status = spp.Feasible
	if s.opts.Gap > 0 && cost-s.LowerBound <= s.opts.Gap*cost {
		s.Status = spp.GapReached
	}
	return err
}

// typesInExcess returns the line types of which the roster has too many.
func (v *verifier) typesInExcess() map[string]bool {
	excess := make(map[string]bool)
	for _, broken := range v.Violations {
		if broken.Rule == "max_count" || broken.Rule == "max_share" {
			excess[strings.TrimPrefix(broken.Subject, "line type ")] = true
		}
	}
	return excess
}

// settleFor makes a roster of some lines that share no duty, with all other duties open. It is for a search that was
// stopped before its first roster. It gives up lines of the types that have too many, and does nothing if even that
// leaves no legal roster.
func (s *solver) settleFor(lines []Line) {
	for dropped := 4; ; dropped *= 4 {
		roster := &Roster{Lines: lines}
		for _, task := range newProblem(s.week, lines).tasks {
			roster.Open = append(roster.Open, Open{task.day, task.ID})
		}
		if s.accept(integral.Incumbent{Step: integral.StepHeuristic, LowerBound: s.LowerBound}, roster) == nil || len(lines) == 0 {
			return
		}
		excess, left := check(s.week, roster).typesInExcess(), dropped
		lines = slices.DeleteFunc(lines, func(line Line) bool {
			goes := left > 0 && (excess[line.Type] || len(excess) == 0)
			if goes {
				left--
			}
			return goes
		})
	}
}
