package verify

import (
	"fmt"
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

func (v *Verifier) checkRest(duty Duty, rest timetable.Rest) {
	if rule := rest.ContinuousDriving; rule != nil {
		v.checkContinuous("continuous_driving", "drives", rule, duty, func(p Pause) int32 { return p.Driving })
	}
	if rule := rest.ContinuousWork; rule != nil {
		shortest := slices.Min(slices.Concat(rule.Patterns...))
		v.checkContinuous("continuous_work", "works", rule, duty, func(until Pause) int32 {
			minutes := until.Begin - duty.SignOn
			for _, p := range duty.Pauses {
				if p.Begin < until.Begin && p.Length >= shortest {
					minutes -= p.Length
				}
			}
			return minutes
		})
	}
	v.checkMeal(duty, rest.Meal)
	for _, row := range rest.PauseTotals {
		v.checkPauseTotal(duty, row)
	}
}

// checkContinuous takes a function that gives the minutes which the rule counts, from signing on until a pause.
func (v *Verifier) checkContinuous(key, verb string, rule *timetable.Continuous, duty Duty, until func(Pause) int32) {
	met, rested := make([]int, len(rule.Patterns)), int32(0)
	for k, pause := range append(slices.Clone(duty.Pauses), Pause{Begin: duty.SignOff, Driving: duty.Driving}) {
		complete := k == len(duty.Pauses)
		for p, pattern := range rule.Patterns {
			if pause.Length >= pattern[met[p]] {
				met[p]++
			}
			complete = complete || met[p] == len(pattern)
		}
		if !complete {
			continue
		}
		if minutes := until(pause) - rested; minutes > rule.Max {
			v.breach(key, float64(rule.Max), float64(minutes),
				fmt.Sprintf("by %s it %s %d minutes without the pauses that %s asks for after %d", timetable.Clock(pause.Begin), verb, minutes, key, rule.Max))
		}
		rested = until(pause)
		clear(met)
	}
}

// markMeal marks the first pause that will do, if the duty needs a meal.
func markMeal(duty *Duty, meal *timetable.Meal) {
	if meal == nil || duty.SignOff-duty.SignOn <= meal.AfterSpread {
		return
	}
	if k := slices.IndexFunc(duty.Pauses, func(p Pause) bool { return p.Length >= meal.Length && meal.Begins.Holds(p.Begin-duty.SignOn) }); k >= 0 {
		duty.Pauses[k].Meal = true
	}
}

func (v *Verifier) checkMeal(duty Duty, meal *timetable.Meal) {
	spread := duty.SignOff - duty.SignOn
	if meal != nil && spread > meal.AfterSpread && !slices.ContainsFunc(duty.Pauses, func(p Pause) bool { return p.Meal }) {
		v.fault("meal", fmt.Sprintf("its spread of %d minutes needs a meal of %d that begins from %s to %s, and it has none",
			spread, meal.Length, timetable.Clock(duty.SignOn+meal.Begins.Min), timetable.Clock(min(duty.SignOn+meal.Begins.Max, duty.SignOff))))
	}
}

func (v *Verifier) checkPauseTotal(duty Duty, row timetable.PauseTotal) {
	total, needed := int32(0), float64(row.Minutes)+row.Share*float64(duty.Driving)
	for _, p := range duty.Pauses {
		if p.Length >= row.Shortest {
			total += p.Length
		}
	}
	if duty.Work > row.AfterWork && float64(total) < needed-rounding {
		v.breach("pause_totals", needed, float64(total), fmt.Sprintf("its pauses of at least %d minutes add up to %d, and pause_totals asks for %.5g with %d minutes of work and %d of driving",
			row.Shortest, total, needed, duty.Work, duty.Driving))
	}
}
