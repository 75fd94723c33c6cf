package vcsp

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/partita-solver/partita/internal/files/document"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/vcsp/internal/rules"
)

// Rules say which links and duties are legal.
type Rules struct {
	// MinLayover and MaxLayover bound a bus's wait between two linked trips.
	MinLayover Minutes `json:"min_layover" expected:"true"`
	MaxLayover Minutes `json:"max_layover" required:"true"`
	// SignOn and SignOff are spent at the depot, and count in a duty's spread.
	SignOn    Minutes    `json:"sign_on" expected:"true"`
	SignOff   Minutes    `json:"sign_off" expected:"true"`
	DutyTypes []DutyType `json:"duty_types" required:"true"`
	// MaxBuses is the size of the fleet; nil means no limit.
	MaxBuses *int `json:"max_buses,omitempty"`
	// MaxDuties is the number of drivers; nil means no limit.
	MaxDuties *int `json:"max_duties,omitempty" since:"2"`

	// LayoverPercent of a trip's running time, rounded up, is the least wait after it
	// if that is more than MinLayover.
	LayoverPercent float64 `json:"layover_percent,omitempty" since:"2"`
	// KeepLines forbids links between trips of different lines.
	KeepLines bool `json:"keep_lines,omitempty" since:"2"`
	// ReliefPlaces are where a piece may begin and end, and BreakPlaces where a driver
	// can rest, besides the depot. Nil means anywhere.
	ReliefPlaces []string `json:"relief_places,omitzero" since:"2"`
	BreakPlaces  []string `json:"break_places,omitzero" since:"2"`
	// RestLayover, if set, is the wait at a break place from which it is a break with the bus parked.
	RestLayover       *Minutes           `json:"rest_layover,omitempty" since:"2"`
	ContinuousDriving *ContinuousDriving `json:"continuous_driving,omitempty" since:"2"`
	Meal              *Meal              `json:"meal,omitempty" since:"2"`
	ContinuousWork    *ContinuousWork    `json:"continuous_work,omitempty" since:"3"`
	PauseTotals       []PauseTotal       `json:"pause_totals,omitempty" since:"3"`

	// PullOutCheck and PullInCheck are spent on the bus at the depot. They are work, and no driving.
	PullOutCheck Minutes `json:"pull_out_check,omitempty" since:"3"`
	PullInCheck  Minutes `json:"pull_in_check,omitempty" since:"3"`
	// DepotLayover is the least time between two blocks of a bus, their checks aside.
	DepotLayover Minutes `json:"depot_layover,omitempty" since:"3"`
	Groups       []Group `json:"groups,omitempty" since:"3"`
}

// Group limits the duties of some types together. Nil means no limit.
type Group struct {
	// Types are their names. Nil means all.
	Types []string `json:"types,omitzero"`
	// The counts and shares are as a DutyType's.
	MinCount int      `json:"min_count,omitempty"`
	MaxCount *int     `json:"max_count,omitempty"`
	MinShare float64  `json:"min_share,omitempty"`
	MaxShare *float64 `json:"max_share,omitempty"`
	// MaxMeanSpread and MaxMeanWork limit the mean over the group's own duties.
	MaxMeanSpread *Minutes `json:"max_mean_spread,omitempty"`
	MaxMeanWork   *Minutes `json:"max_mean_work,omitempty"`
}

// Has reports whether the group counts the duties of a type.
func (g Group) Has(dutyType string) bool { return g.Types == nil || slices.Contains(g.Types, dutyType) }

// name is for messages. Two groups may have the same types.
func (g Group) name(place int) string {
	if g.Types == nil {
		return fmt.Sprintf("group %d (all types)", place+1)
	}
	return fmt.Sprintf("group %d (%s)", place+1, strings.Join(g.Types, ", "))
}

// ContinuousDriving allows Max minutes of driving before one of the patterns of Pauses
// is complete. A pattern needs pauses of at least those lengths, in that order.
type ContinuousDriving struct {
	Max    Minutes     `json:"max" required:"true"`
	Pauses [][]Minutes `json:"pauses" required:"true"`
}

// ContinuousWork is as ContinuousDriving, but counts every minute from signing on to signing off,
// other than the pauses of at least the shortest length in its patterns.
type ContinuousWork ContinuousDriving

// PauseTotal asks a duty whose work is above AfterWork for pauses, each of at least Shortest,
// that add up to Minutes and a Share of its driving.
type PauseTotal struct {
	AfterWork Minutes `json:"after_work,omitempty"`
	Shortest  Minutes `json:"shortest,omitempty"`
	Minutes   Minutes `json:"minutes,omitempty"`
	Share     float64 `json:"share,omitempty"`
}

// Meal is a pause of at least Length that each duty with a spread above AfterSpread needs.
// It begins Earliest to Latest minutes after signing on.
type Meal struct {
	AfterSpread Minutes  `json:"after_spread" required:"true"`
	Length      Minutes  `json:"length" required:"true"`
	Earliest    Minutes  `json:"earliest,omitempty"`
	Latest      *Minutes `json:"latest,omitempty"`
}

// DutyType is a kind of working day, with Pieces pieces, or from MinPieces if that is set.
type DutyType struct {
	Name      string  `json:"name" required:"true"`
	Pieces    int     `json:"pieces" required:"true"`
	MinPiece  Minutes `json:"min_piece"`
	MaxPiece  Minutes `json:"max_piece" required:"true"`
	MinBreak  Minutes `json:"min_break,omitempty"`
	MaxBreak  Minutes `json:"max_break,omitempty"`
	MaxWork   Minutes `json:"max_work" required:"true"`
	MaxSpread Minutes `json:"max_spread" required:"true"`
	// MinCount and MaxCount limit the number of duties of this type, and MinShare
	// and MaxShare their share of all duties, from 0 to 1. Nil means no limit.
	MinCount int      `json:"min_count,omitempty"`
	MaxCount *int     `json:"max_count,omitempty"`
	MinShare float64  `json:"min_share,omitempty"`
	MaxShare *float64 `json:"max_share,omitempty"`

	MinPieces  int      `json:"min_pieces,omitempty" since:"2"`
	MinWork    Minutes  `json:"min_work,omitempty" since:"2"`
	MinSpread  Minutes  `json:"min_spread,omitempty" since:"2"`
	MaxDriving *Minutes `json:"max_driving,omitempty" since:"2"`
	// These are windows for signing on and off.
	EarliestStart *Minutes `json:"earliest_start,omitempty" since:"2"`
	LatestStart   *Minutes `json:"latest_start,omitempty" since:"2"`
	EarliestEnd   *Minutes `json:"earliest_end,omitempty" since:"2"`
	LatestEnd     *Minutes `json:"latest_end,omitempty" since:"2"`
	// Cost is charged for each duty of this type, beside Costs.Duty.
	Cost float64 `json:"cost,omitempty" since:"2"`
	Pay  *Pay    `json:"pay,omitempty" since:"2"`

	// Each of these, if set, replaces the agreement's. One that points at a zero value, which is null
	// in a file, spares the type that rule.
	Meal              *Meal              `json:"meal,omitempty" since:"3" null:"zero"`
	ContinuousDriving *ContinuousDriving `json:"continuous_driving,omitempty" since:"3" null:"zero"`
	ContinuousWork    *ContinuousWork    `json:"continuous_work,omitempty" since:"3" null:"zero"`
	PauseTotals       *[]PauseTotal      `json:"pause_totals,omitempty" since:"3" null:"zero"`
	// MaxLineChanges limits the links between different lines in one duty.
	MaxLineChanges *int `json:"max_line_changes,omitempty" since:"3"`
}

// Costs are the terms of a schedule's cost, none negative.
type Costs struct {
	Bus            float64 `json:"bus" expected:"true"`
	Duty           float64 `json:"duty" expected:"true"`
	WorkMinute     float64 `json:"work_minute" expected:"true"`
	DeadheadMinute float64 `json:"deadhead_minute" expected:"true"`
	SpreadMinute   float64 `json:"spread_minute" expected:"true"`
	// LineChange is charged for each link between different lines.
	LineChange float64 `json:"line_change,omitempty" since:"2"`
	// Piece is charged for each piece, PullOut for each block, and WalkMinute for each minute of a driver's walks.
	Piece      float64 `json:"piece,omitempty" since:"3"`
	PullOut    float64 `json:"pull_out,omitempty" since:"3"`
	WalkMinute float64 `json:"walk_minute,omitempty" since:"3"`
}

// DefaultRules returns the rules of generated instances: straight duties of up
// to five hours, and split ones of up to eight.
func DefaultRules() Rules {
	return Rules{MaxLayover: 60, SignOn: 10, SignOff: 10, DutyTypes: []DutyType{
		{Name: "straight", Pieces: 1, MinPiece: 15, MaxPiece: 300, MaxWork: 300, MaxSpread: 320},
		{Name: "split", Pieces: 2, MinPiece: 15, MaxPiece: 300, MinBreak: 15, MaxBreak: 90, MaxWork: 480, MaxSpread: 600},
	}}
}

// DefaultCosts returns the costs of generated instances, which put the number
// of buses and duties before minutes worked.
func DefaultCosts() Costs { return Costs{Bus: 50000, Duty: 50000, WorkMinute: 1} }

// Validate reports the first rule that makes no sense.
func (r Rules) Validate() error {
	numbered := r.checked()
	err := cmp.Or(rules.Check(&numbered), r.checkNames())
	// Files of the first format are read with any mix, and then found infeasible.
	if err == nil && r.version() > 1 {
		err = rules.CheckMix(&numbered)
	}
	if err != nil {
		return fmt.Errorf("rules: %w", err)
	}
	return nil
}

// Validate reports the first cost that is negative or too large.
func (c Costs) Validate() error {
	check := func(key string, cost float64) error { return rules.CheckNumber("costs: "+key, cost, maxCost) }
	return cmp.Or(check("bus", c.Bus), check("duty", c.Duty), check("work_minute", c.WorkMinute),
		check("deadhead_minute", c.DeadheadMinute), check("spread_minute", c.SpreadMinute), check("line_change", c.LineChange),
		check("piece", c.Piece), check("pull_out", c.PullOut), check("walk_minute", c.WalkMinute))
}

// checkNames reports a word that stands for nothing.
func (r Rules) checkNames() error {
	names := each(r.DutyTypes, func(t DutyType) string { return t.Name })
	for k, group := range r.Groups {
		for _, name := range group.Types {
			if !slices.Contains(names, name) {
				return fmt.Errorf("groups: number %d: there is no duty type %q%s", k+1, name, textfile.Suggest(name, names))
			}
		}
	}
	for _, t := range r.DutyTypes {
		if err := or(t.Pay, Pay{}).Premiums.validate(); err != nil {
			return fmt.Errorf("duty type %q: pay: premiums: %w", t.Name, err)
		}
	}
	return nil
}

// version returns the first of the formats that holds the rules.
func (r Rules) version() int {
	for _, t := range r.DutyTypes {
		if slices.ContainsFunc(or(t.Pay, Pay{}).Breaks, func(b BreakPay) bool { return b.Minutes < 0 }) {
			return 3
		}
	}
	return document.Version(r)
}

// Mix returns the limits on the mix of duties: a group for each type alone, and then the agreement's own.
func (r Rules) Mix() []Group {
	alone := func(t DutyType) Group {
		return Group{
			Types: []string{t.Name}, MinCount: t.MinCount, MaxCount: t.MaxCount, MinShare: t.MinShare, MaxShare: t.MaxShare,
		}
	}
	return append(each(r.DutyTypes, alone), r.Groups...)
}

// Doubts returns a sentence on a value that is legal and seldom what is meant, or "".
func (r Rules) Doubts() string {
	totals := r.PauseTotals
	for _, t := range r.DutyTypes {
		totals = slices.Concat(totals, or(t.PauseTotals, nil))
	}
	for _, total := range totals {
		if total.Share > 1.0/6 && total.Share <= 0.1667 {
			return fmt.Sprintf("In pause_totals, share: %v is more than a sixth; a sixth is 0.166666.", total.Share)
		}
	}
	return ""
}
