package sweep

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/vcsp/agreements"
)

func (r Run) agreement() string { return cmp.Or(r.Rules, agreements.Own) }

// Difference is what an agreement adds on one day, beside the first of the grid that has a result.
type Difference struct {
	Day      string `json:"day"`
	Rules    string `json:"rules"`
	Baseline string `json:"baseline"`
	// These are between the best results of the two.
	Buses     float64  `json:"buses"`
	Duties    float64  `json:"duties"`
	PaidHours *float64 `json:"paid_hours"`
	Cost      float64  `json:"cost"`
	// The difference between the two optima is proved to be from Least to Most. Either is nil if a bound is lacking.
	Least       *float64 `json:"least"`
	Most        *float64 `json:"most"`
	DaysPerYear float64  `json:"days_per_year"`
}

// contest is the best outcome of each agreement on one day. Each has the best bound of any of its runs.
type contest struct {
	day         string
	best        []Outcome
	differences []Difference
}

func (s *Sweep) contests(ctx context.Context, outcomes []Outcome) (contests []contest) {
	for _, day := range groupBy(outcomes, func(o Outcome) string { return o.Run.day() }) {
		c := contest{day: day[0].Run.day()}
		for _, runs := range groupBy(day, func(o Outcome) string { return o.Run.Rules }) {
			c.best = append(c.best, bestOf(runs))
		}
		if len(c.best) < 2 {
			continue
		}
		solved := slices.DeleteFunc(slices.Clone(c.best), func(o Outcome) bool { return o.Value == nil })
		daysPerYear := s.daysInAYear(ctx, day[0].Run)
		for k := 1; k < len(solved); k++ {
			c.differences = append(c.differences, differenceOf(solved[k], solved[0], daysPerYear))
		}
		contests = append(contests, c)
	}
	return contests
}

func bestOf(runs []Outcome) Outcome {
	best, bound := runs[0], math.Inf(-1)
	for _, o := range runs {
		if o.Value != nil && !(orNaN(best.Value) <= *o.Value) {
			best = o
		}
		if o.LowerBound != nil && o.Run.boundsEverySchedule() {
			bound = max(bound, *o.LowerBound)
		}
	}
	best.LowerBound = finite(bound)
	return best
}

func finite(value float64) *float64 {
	if math.Abs(value) < math.Inf(1) {
		return &value
	}
	return nil
}

func differenceOf(o, base Outcome, daysPerYear float64) Difference {
	cost := *o.Value - *base.Value
	return Difference{
		Day: o.Run.day(), Rules: o.Run.agreement(), Baseline: base.Run.agreement(), DaysPerYear: daysPerYear,
		Buses: o.Buses - base.Buses, Duties: o.Duties - base.Duties, Cost: cost,
		PaidHours: finite(orNaN(o.PaidHours) - orNaN(base.PaidHours)),
		Least:     finite(min(orNaN(o.LowerBound)-*base.Value, cost)),
		Most:      finite(max(*o.Value-orNaN(base.LowerBound), cost)),
	}
}

// daysInAYear returns how often a run's day comes: as the grid says, or else as often as its day of the week, with
// Monday to Friday as one.
func (s *Sweep) daysInAYear(ctx context.Context, run Run) float64 {
	const weeks = 52
	if given, isGiven := s.daysPerYear[run.Instance]; isGiven {
		return given
	}
	run.Rules = ""
	if in, err := s.instance(ctx, run); err == nil {
		date, err := time.Parse(time.DateOnly, in.Date)
		if err == nil && (date.Weekday() == time.Saturday || date.Weekday() == time.Sunday) {
			return weeks
		}
	}
	return 5 * weeks
}

// differenceRows are for a spreadsheet.
func differenceRows(differences []Difference) [][]string {
	rows := [][]string{{"day", "rules", "baseline", "days_per_year", "buses"}}
	for _, suffix := range []string{"", "_per_year"} {
		for _, name := range []string{"duties", "paid_hours", "cost", "least", "most"} {
			rows[0] = append(rows[0], name+suffix)
		}
	}
	cell := func(number float64) string {
		if math.IsNaN(number) {
			return ""
		}
		return table.Number(math.Round(1e4*number)/1e4 + 0)
	}
	for _, d := range differences {
		row := []string{table.Text(d.Day), table.Text(d.Rules), table.Text(d.Baseline), cell(d.DaysPerYear), cell(d.Buses)}
		for _, times := range []float64{1, d.DaysPerYear} {
			for _, number := range []float64{d.Duties, orNaN(d.PaidHours), d.Cost, orNaN(d.Least), orNaN(d.Most)} {
				row = append(row, cell(times*number))
			}
		}
		rows = append(rows, row)
	}
	return rows
}
