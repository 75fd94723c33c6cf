package roster

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/roster/internal/lines"
	"github.com/partita-solver/partita/spp"
)

// task is a duty on one day.
type task struct {
	day Weekday
	Duty
}

// problem is a week as set partitioning, less any lines that are kept.
type problem struct {
	rules Rules
	kept  []Line
	// tasks are in the order of the days.
	tasks []task
	kinds []lines.Kind
	// side has a row and a variable that count each type, and then the limits on those counts.
	side spp.Side
	// first are the greedy columns of an empty start, or as many as there was time for.
	first        []spp.Column
	firstIsWhole bool
}

func newProblem(week *Week, kept []Line) *problem {
	p, taken := &problem{rules: week.Rules, kept: kept}, make(map[Open]bool)
	for _, line := range kept {
		for _, key := range line.keys() {
			taken[key] = true
		}
	}
	for day := range Weekday(daysInWeek) {
		for _, duty := range week.On(day) {
			if !taken[Open{day, duty.ID}] {
				p.tasks = append(p.tasks, task{day, duty})
			}
		}
	}
	p.side = p.rules.side(float64(len(p.tasks) + len(kept)))
	for _, line := range kept {
		p.side = p.side.Given([]spp.Column{{Side: entriesOf(p.typeOf(line))}})
	}
	p.addKinds()
	return p
}

// addKinds adds one for each line type at each depot that has a task.
func (p *problem) addKinds() {
	depots := make(map[string]bool)
	for _, task := range p.tasks {
		depots[task.Depot] = true
	}
	for _, depot := range slices.Sorted(maps.Keys(depots)) {
		for k := range p.rules.LineTypes {
			p.kinds = append(p.kinds, p.kind(k, depot))
		}
	}
}

func (p *problem) typeOf(line Line) int {
	return slices.IndexFunc(p.rules.LineTypes, func(t LineType) bool { return t.Name == line.Type })
}

func entriesOf(lineType int) []spp.Entry { return []spp.Entry{{Row: int32(lineType), Value: 1}} }

func (r Rules) side(mostLines float64) (side spp.Side) {
	for k := range r.LineTypes {
		side.Rows = append(side.Rows, spp.SideRow{})
		side.Variables = append(side.Variables, spp.SideVariable{Limit: mostLines + 1, Entries: []spp.Entry{{Row: int32(k), Value: -1}}})
	}
	// limit bounds the count of a type, less a share of all lines.
	limit := func(lineType int, share, lower, upper float64) {
		for k := range side.Variables {
			entry := spp.Entry{Row: int32(len(side.Rows)), Value: -share}
			if k == lineType {
				entry.Value++
			}
			if entry.Value != 0 {
				side.Variables[k].Entries = append(side.Variables[k].Entries, entry)
			}
		}
		side.Rows = append(side.Rows, spp.SideRow{Lower: lower, Upper: upper})
	}
	for k, t := range r.LineTypes {
		if t.MinCount > 0 {
			limit(k, 0, float64(t.MinCount), math.Inf(1))
		}
		if t.MaxCount != nil {
			limit(k, 0, math.Inf(-1), float64(*t.MaxCount))
		}
		if t.MinShare > 0 {
			limit(k, t.MinShare, 0, math.Inf(1))
		}
		if t.MaxShare != nil {
			limit(k, *t.MaxShare, math.Inf(-1), 0)
		}
	}
	return side
}

func (p *problem) kind(lineType int, depot string) lines.Kind {
	const never = 2 * daysInWeek * mostMinutes
	t := p.rules.LineTypes[lineType]
	kind := lines.Kind{
		Type: int32(lineType), Side: entriesOf(lineType), Depot: depot,
		MinDays: t.minDays(), MaxDays: t.Days, OffTogether: t.OffTogether, MinWork: int(t.MinWork), MaxWork: never,
		MinRest: int(p.rules.MinRest), MaxChange: never, Cost: t.Cost, Guarantee: float64(t.Guarantee), ChangeMinute: p.rules.StartChangeMinute,
	}
	if t.MaxWork != nil {
		kind.MaxWork = int(*t.MaxWork)
	}
	if t.MaxStartChange != nil {
		kind.MaxChange = int(*t.MaxStartChange)
	}
	for k, task := range p.tasks {
		if task.Depot == depot && t.allows(task.Duty) {
			kind.Duties[task.day] = append(kind.Duties[task.day], p.priced(k))
		}
	}
	return kind
}

func (p *problem) priced(task int) lines.Duty {
	d := p.tasks[task]
	return lines.Duty{Task: int32(task), SignOn: int(d.SignOn), SignOff: int(d.SignOff), Work: int(d.Work), Paid: float64(d.Paid)}
}

func (p *problem) model(threads int) (model integral.Model, err error) {
	model.Model = colgen.Model{Tasks: len(p.tasks), Side: p.side, Oracle: lines.New(p.kinds, threads), Guess: p.guess(), MinCost: p.leastLine()}
	if p.rules.OpenDuty != nil {
		prices := make([]float64, len(p.tasks))
		for k, task := range p.tasks {
			prices[k] = *p.rules.OpenDuty + float64(task.Paid)
		}
		model.Model, err = model.AllowUncovered(prices)
	}
	model.CostLimit, model.CostStep, model.Counts = p.costLimit(), p.costStep(), p.counts()
	model.Complete = func(ctx context.Context, columns []spp.Column) ([]spp.Column, error) {
		if len(columns) == 0 && p.firstIsWhole {
			return p.first, nil
		}
		completed, err := p.complete(ctx, model.Model, columns, threads)
		if len(columns) == 0 {
			p.first, p.firstIsWhole = completed, err == nil
		}
		return completed, err
	}
	return model, err
}

// counts are those of all lines, and of each type.
func (p *problem) counts() (counts [][]int) {
	var all []int
	for k := range p.rules.LineTypes {
		all, counts = append(all, k), append(counts, []int{k})
	}
	if len(all) > 1 {
		counts = slices.Insert(counts, 0, all)
	}
	return counts
}

// guess gives each duty its pay, and its share of the cheapest line.
func (p *problem) guess() spp.Duals {
	duals := spp.Duals{Tasks: make([]float64, len(p.tasks)), Side: make([]float64, len(p.side.Rows))}
	for k, task := range p.tasks {
		least := math.Inf(1)
		for _, t := range p.rules.LineTypes {
			least = min(least, max(t.Cost/float64(t.Days)+float64(task.Paid), (t.Cost+float64(t.Guarantee))/float64(t.Days)))
		}
		duals.Tasks[k] = least
	}
	return duals
}

func (p *problem) leastLine() float64 {
	least := math.Inf(1)
	for _, t := range p.rules.LineTypes {
		least = min(least, t.Cost+float64(t.Guarantee))
	}
	return least
}

// costLimit charges each duty the most that it could be, open or in a line.
func (p *problem) costLimit() float64 {
	dearest, earliest, latest, paid := *cmp.Or(p.rules.OpenDuty, new(0.0)), math.Inf(1), math.Inf(-1), 1.0
	for _, t := range p.rules.LineTypes {
		dearest = max(dearest, (t.Cost+float64(t.Guarantee))/float64(t.minDays()))
	}
	for _, task := range p.tasks {
		earliest, latest, paid = min(earliest, float64(task.SignOn)), max(latest, float64(task.SignOn)), paid+float64(task.Paid)
	}
	return paid + float64(len(p.tasks))*(dearest+p.rules.StartChangeMinute*(latest-earliest))
}

// costStep returns a round number that divides every cost, or 0.
func (p *problem) costStep() float64 {
	parts := []float64{p.rules.StartChangeMinute, *cmp.Or(p.rules.OpenDuty, new(0.0))}
	for _, t := range p.rules.LineTypes {
		parts = append(parts, t.Cost)
	}
	for _, task := range p.tasks {
		parts = append(parts, float64(task.Paid))
	}
	for _, step := range []float64{1, 0.5, 0.25, 0.1, 0.05, 0.01} {
		if !slices.ContainsFunc(parts, func(part float64) bool { return math.Abs(math.Remainder(part, step)) > 1e-14*part }) {
			return step
		}
	}
	return 0
}

// columnsOf takes legal lines of the problem's own tasks.
func (p *problem) columnsOf(legal []Line) (columns []spp.Column) {
	numbers := make(map[Open]int)
	for k, task := range p.tasks {
		numbers[Open{task.day, task.ID}] = k
	}
	for _, line := range legal {
		var week [daysInWeek]*lines.Duty
		for day, id := range line.Duties.ByWeekday() {
			if id != "" {
				week[day] = new(p.priced(numbers[Open{Weekday(day), id}]))
			}
		}
		columns = append(columns, p.kinds[p.typeOf(line)].Column(week))
	}
	return columns
}

// rosterOf returns the kept lines and those of a solution. The new ones have no ids, and the roster no cost.
func (p *problem) rosterOf(columns []spp.Column) *Roster {
	columns = slices.SortedFunc(slices.Values(columns), p.inPostedOrder)
	roster := &Roster{Lines: slices.Clone(p.kept)}
	for _, column := range columns {
		if first := p.tasks[column.Tasks[0]]; colgen.Uncovered(column) {
			roster.Open = append(roster.Open, Open{first.day, first.ID})
			continue
		}
		var ids [daysInWeek]string
		for _, k := range column.Tasks {
			ids[p.tasks[k].day] = p.tasks[k].ID
		}
		roster.Lines = append(roster.Lines, Line{Type: p.rules.LineTypes[column.Path[0]].Name, Duties: dutiesFrom(ids)})
	}
	return roster
}

// inPostedOrder puts lines by depot, by type, and by their mean time of signing on. Open duties go by day.
func (p *problem) inPostedOrder(a, b spp.Column) int {
	signOn := func(c spp.Column) (mean float64) {
		for _, k := range c.Tasks {
			if !colgen.Uncovered(c) {
				mean += float64(p.tasks[k].SignOn) / float64(len(c.Tasks))
			}
		}
		return mean
	}
	return cmp.Or(cmp.Compare(p.tasks[a.Tasks[0]].Depot, p.tasks[b.Tasks[0]].Depot),
		cmp.Compare(a.Path[0], b.Path[0]), cmp.Compare(signOn(a), signOn(b)), cmp.Compare(a.Tasks[0], b.Tasks[0]))
}
