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
	ContinuousDriving   Continuous
	Meal                Meal
	MaxBuses, MaxDuties int32
	DutyTypes           []DutyType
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
	Start, End, Count                  Span
	MaxDriving                         Minutes
	MinShare, MaxShare                 float64
	Cost                               float64
	Pay                                Pay
}

// Pay is that of vcsp.Pay.
type Pay struct {
	Minute                  float64
	Guarantee               Minutes
	Overtime, SpreadPremium []Premium
	Breaks                  []BreakPay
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
