package search

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Shares divides work among some rivals, as deficit round robin does. A rival's share is its
// weight, raised up to five times by what it has lately gained, and never below a twentieth of the greatest.
type Shares struct {
	// gains fade with their rival's own work, and credits are the work that each is owed.
	gains, credits, shares []float64
	total                  float64
}

// NewShares begins with no rival ahead.
func NewShares(rivals int) *Shares {
	return &Shares{gains: make([]float64, rivals), credits: make([]float64, rivals), shares: make([]float64, rivals)}
}

// Quantum is the work of a turn: little at first, for problems that end at once, and then a fifth of a second's.
func (s *Shares) Quantum() float64 { return min(s.total/8+1e6, 2e8) }

// Choose returns the rival that is owed most, among those of positive weight. There must be one.
func (s *Shares) Choose(weights []float64) (chosen int) {
	const withoutGains, slightGain, leastShare = 0.25, 0.001, 0.05
	greatest := 0.0
	for k, weight := range weights {
		if weight > 0 {
			greatest = max(greatest, s.gains[k])
		}
	}
	for k, weight := range weights {
		s.shares[k] = weight * (withoutGains + s.gains[k]/(greatest+slightGain))
	}
	least := leastShare * slices.Max(s.shares)
	for k, weight := range weights {
		if weight > 0 {
			s.shares[k] = max(s.shares[k], least)
		}
	}
	floats.Scale(1/floats.Sum(s.shares), s.shares)
	owed := func(k int) float64 { return s.credits[k] + s.shares[k] } // the share breaks ties
	for k, weight := range weights {
		if weight == 0 {
			s.credits[k] = 0
		} else if weights[chosen] == 0 || owed(k) > owed(chosen) {
			chosen = k
		}
	}
	return chosen
}

// ChooseSeveral returns the rival that is owed most and, in order of what they are owed, as many others as would each
// be owed half a turn by the end of a round of them all. It returns at most a width, in increasing order.
func (s *Shares) ChooseSeveral(weights []float64, width int) []int {
	chosen := []int{s.Choose(weights)}
	var others []int
	for k, weight := range weights {
		if weight > 0 && k != chosen[0] {
			others = append(others, k)
		}
	}
	owed := func(k, turns int) float64 { return s.credits[k]/s.Quantum() + s.shares[k]*float64(turns) }
	for turns := min(width, len(others)+1); turns > 1; turns-- {
		slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(owed(b, turns), owed(a, turns)) })
		if owed(others[turns-2], turns) >= 0.5 {
			return slices.Sorted(slices.Values(append(chosen, others[:turns-1]...)))
		}
	}
	return chosen
}

// Record takes the work and the gain of a rival that was chosen last.
func (s *Shares) Record(rival int, spent, gain float64) {
	const leastWork, memory = 1e4, 0.1 // the second as a share of all work
	spent += leastWork
	s.total += spent
	floats.AddScaled(s.credits, spent, s.shares)
	s.credits[rival] -= spent
	s.gains[rival] = s.gains[rival]*math.Exp(-spent/(memory*s.total)) + gain
}
