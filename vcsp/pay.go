package vcsp

import "fmt"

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
	Breaks   []BreakPay `json:"breaks,omitempty"`
	Premiums Premiums   `json:"premiums,omitempty" since:"3"`
	Hours    []HoursPay `json:"hours,omitempty" since:"3"`
}

// Premium adds Extra paid minutes for each minute past After.
type Premium struct {
	After Minutes `json:"after" required:"true"`
	Extra float64 `json:"extra" required:"true"`
}

// BreakPay pays Minutes, and a Share of its length, for a break of at least From.
// Minutes may be negative, as long as no break's pay is.
type BreakPay struct {
	From    Minutes `json:"from" required:"true"`
	Minutes Minutes `json:"minutes,omitempty"`
	Share   float64 `json:"share,omitempty"`
}

// HoursPay adds Extra paid minutes for each minute of a piece between two times of the day, on top of the guarantee.
type HoursPay struct {
	From  Minutes `json:"from" required:"true"`
	To    Minutes `json:"to" required:"true"`
	Extra float64 `json:"extra" required:"true"`
}

// Premiums says how the overtime and the spread premium are combined.
type Premiums string

// The zero Premiums pays their sum.
const (
	SumOfPremiums  Premiums = ""
	GreaterPremium Premiums = "greater"
)

// UnmarshalText reads "sum" or "greater".
func (p *Premiums) UnmarshalText(text []byte) error {
	*p = Premiums(text)
	if *p == "sum" {
		*p = SumOfPremiums
	}
	return p.validate()
}

func (p Premiums) validate() error {
	if p != SumOfPremiums && p != GreaterPremium {
		return fmt.Errorf("%q is neither sum nor greater", string(p))
	}
	return nil
}
