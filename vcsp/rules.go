package vcsp

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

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
	MaxDuties *int `json:"max_duties,omitempty"`

	// LayoverPercent of a trip's running time, rounded up, is the least wait after it
	// if that is more than MinLayover.
	LayoverPercent float64 `json:"layover_percent,omitempty"`
	// KeepLines forbids links between trips of different lines.
	KeepLines bool `json:"keep_lines,omitempty"`
	// ReliefPlaces are where a piece may begin and end, and BreakPlaces where a driver
	// can rest, besides the depot. Nil means anywhere.
	ReliefPlaces []string `json:"relief_places,omitzero"`
	BreakPlaces  []string `json:"break_places,omitzero"`
	// RestLayover, if set, is the wait at a break place from which it is a break with the bus parked.
	RestLayover       *Minutes           `json:"rest_layover,omitempty"`
	ContinuousDriving *ContinuousDriving `json:"continuous_driving,omitempty"`
	Meal              *Meal              `json:"meal,omitempty"`
}

// ContinuousDriving allows Max minutes of driving before one of the patterns of Pauses
// is complete. A pattern needs pauses of at least those lengths, in that order.
type ContinuousDriving struct {
	Max    Minutes     `json:"max" required:"true"`
	Pauses [][]Minutes `json:"pauses" required:"true"`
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

	MinPieces  int      `json:"min_pieces,omitempty"`
	MinWork    Minutes  `json:"min_work,omitempty"`
	MinSpread  Minutes  `json:"min_spread,omitempty"`
	MaxDriving *Minutes `json:"max_driving,omitempty"`
	// These are windows for signing on and off.
	EarliestStart *Minutes `json:"earliest_start,omitempty"`
	LatestStart   *Minutes `json:"latest_start,omitempty"`
	EarliestEnd   *Minutes `json:"earliest_end,omitempty"`
	LatestEnd     *Minutes `json:"latest_end,omitempty"`
	// Cost is charged for each duty of this type, beside Costs.Duty.
	Cost float64 `json:"cost,omitempty"`
	Pay  *Pay    `json:"pay,omitempty"`
}

// Pay says which minutes of a duty are paid. Time on duty is the spread less the breaks.
type Pay struct {
	// Minute is the cost of a paid minute.
	Minute float64 `json:"minute"`
	// Guarantee is the least that time on duty and breaks are paid as.
	Guarantee Minutes `json:"guarantee,omitempty"`
	// Overtime is on the time on duty, and SpreadPremium on the spread.
	Overtime      []Premium `json:"overtime,omitempty"`
	SpreadPremium []Premium `json:"spread_premium,omitempty"`
	// Breaks are by rising From. The last row that a break reaches pays for it.
	Breaks []BreakPay `json:"breaks,omitempty"`
}

// Premium adds Extra paid minutes for each minute past After.
type Premium struct {
	After Minutes `json:"after" required:"true"`
	Extra float64 `json:"extra" required:"true"`
}

// BreakPay pays Minutes, and a Share of its length, for a break of at least From.
type BreakPay struct {
	From    Minutes `json:"from" required:"true"`
	Minutes Minutes `json:"minutes,omitempty"`
	Share   float64 `json:"share,omitempty"`
}

// Costs are the terms of a schedule's cost, none negative.
type Costs struct {
	Bus            float64 `json:"bus" expected:"true"`
	Duty           float64 `json:"duty" expected:"true"`
	WorkMinute     float64 `json:"work_minute" expected:"true"`
	DeadheadMinute float64 `json:"deadhead_minute" expected:"true"`
	SpreadMinute   float64 `json:"spread_minute" expected:"true"`
	// LineChange is charged for each link between different lines.
	LineChange float64 `json:"line_change,omitempty"`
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
	err := rules.Check(&numbered)
	// Files of the first format are read with any mix, and then found infeasible.
	if err == nil && !r.inFirstFormat() {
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
		check("deadhead_minute", c.DeadheadMinute), check("spread_minute", c.SpreadMinute), check("line_change", c.LineChange))
}

// inFirstFormat reports whether the rules have only the keys of the first format.
func (r Rules) inFirstFormat() bool {
	first := Rules{MinLayover: r.MinLayover, MaxLayover: r.MaxLayover, SignOn: r.SignOn, SignOff: r.SignOff, DutyTypes: r.DutyTypes, MaxBuses: r.MaxBuses}
	return reflect.DeepEqual(r, first) && !slices.ContainsFunc(r.DutyTypes, func(t DutyType) bool {
		return t != DutyType{
			Name: t.Name, Pieces: t.Pieces, MinPiece: t.MinPiece, MaxPiece: t.MaxPiece, MinBreak: t.MinBreak, MaxBreak: t.MaxBreak,
			MaxWork: t.MaxWork, MaxSpread: t.MaxSpread, MinCount: t.MinCount, MaxCount: t.MaxCount, MinShare: t.MinShare, MaxShare: t.MaxShare,
		}
	})
}
