package timetable

// Span is from one number to another, both included.
type Span struct{ Min, Max int32 }

// Holds reports whether a number lies in the span.
func (s Span) Holds(value int32) bool { return value >= s.Min && value <= s.Max }

// Always holds every time.
var Always = Span{-Never, Never}

// Rules are those of vcsp.Rules.
type Rules struct {
	Layover             Span
	LayoverPercent      float64
	KeepLines           bool
	SignOn, SignOff     Minutes
	RestLayover         Minutes
	MaxBuses, MaxDuties int32
	DutyTypes           []DutyType
	Groups              []Group

	PullOutCheck, PullInCheck, DepotLayover Minutes
	// Rest is the agreement's own. Each duty type has what applies to it.
	Rest
}

// Rest is the rules on pauses. Each may be nil.
type Rest struct {
	ContinuousDriving, ContinuousWork *Continuous
	Meal                              *Meal
	PauseTotals                       []PauseTotal
}

// PauseTotal is that of vcsp.PauseTotal.
type PauseTotal struct {
	AfterWork, Shortest, Minutes Minutes
	Share                        float64
}

// Quota limits the number of some duties, and their share of all.
type Quota struct {
	Count              Span
	MinShare, MaxShare float64
}

// Group limits the duties of some types together.
type Group struct {
	Name string
	// Has is by duty type.
	Has []bool
	Quota
	MeanSpread, MeanWork Minutes
}

// Mix returns a group for each type alone, and then the agreement's own.
func (r *Rules) Mix() (groups []Group) {
	for k, t := range r.DutyTypes {
		alone := Group{Name: t.Name, Has: make([]bool, len(r.DutyTypes)), Quota: t.Quota, MeanSpread: Never, MeanWork: Never}
		alone.Has[k] = true
		groups = append(groups, alone)
	}
	return append(groups, r.Groups...)
}

// Continuous allows Max minutes before one of the patterns of pauses is complete.
type Continuous struct {
	Max      Minutes
	Patterns [][]Minutes
}

// Meal is needed by a duty whose spread is above AfterSpread.
type Meal struct {
	AfterSpread, Length Minutes
	Begins              Span // after signing on
}

// DutyType is a kind of working day.
type DutyType struct {
	Name                               string
	Pieces, Piece, Break, Work, Spread Span
	Start, End                         Span
	MaxDriving                         Minutes
	MaxLineChanges                     int32
	Cost                               float64
	Pay                                Pay
	Quota
	Rest
}

// Pay is that of vcsp.Pay.
type Pay struct {
	Minute                  float64
	Guarantee               Minutes
	Overtime, SpreadPremium []Premium
	Breaks                  []BreakPay
	// GreaterPremium pays only the greater of the overtime and the spread premium.
	GreaterPremium bool
	Hours          []HoursPay
}

// HoursPay adds Extra paid minutes for each minute of a piece between two times of day.
type HoursPay struct {
	From, To Minutes
	Extra    float64
}

// Premium adds Extra paid minutes for each minute past After.
type Premium struct {
	After Minutes
	Extra float64
}

// BreakPay pays Minutes, and a Share of its length, for a break of at least From.
type BreakPay struct {
	From, Minutes Minutes
	Share         float64
}
