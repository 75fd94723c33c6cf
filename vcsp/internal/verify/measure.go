package verify

import "github.com/partita-solver/partita/vcsp/internal/timetable"

// Paid is as vcsp.Paid.
type Paid struct{ OnDuty, Breaks, Guarantee, Overtime, SpreadPremium, Hours float64 }

// Total adds the parts up.
func (p Paid) Total() float64 {
	return p.OnDuty + p.Breaks + p.Guarantee + p.Overtime + p.SpreadPremium + p.Hours
}

// measure fills in the times, totals and cost of a duty that has its pieces.
func (v *Verifier) measure(duty *Duty, kind timetable.DutyType) {
	day, last := v.day, timetable.Stop{Place: v.depot}
	for k, moves := range duty.Pieces {
		start := moves[0].Start
		duty.Walks = append(duty.Walks, int32(day.Walk[last.Place][start.Place]))
		if k > 0 && (day.Places[last.Place].Rest || day.Places[start.Place].Rest) {
			duty.Pauses = append(duty.Pauses, Pause{Begin: last.Time, Length: start.Time - last.Time - duty.Walks[k], Driving: duty.Driving, Break: true})
		}
		for _, move := range moves {
			v.measureMove(duty, move)
		}
		last = moves[len(moves)-1].End
	}
	home := int32(day.Walk[last.Place][v.depot])
	duty.Walks = append(duty.Walks, home)
	duty.SignOn, duty.SignOff = duty.Pieces[0][0].Start.Time-duty.Walks[0]-day.Rules.SignOn, last.Time+home+day.Rules.SignOff
	markMeal(duty, kind.Meal)
	duty.Paid = paid(duty, kind.Pay)
	c := day.Costs
	duty.Cost = c.Duty + c.WorkMinute*float64(duty.Work) + c.SpreadMinute*float64(duty.SignOff-duty.SignOn) +
		c.DeadheadMinute*float64(duty.Empty) + kind.Cost + kind.Pay.Minute*duty.Paid.Total() + c.LineChange*float64(duty.LineChanges) +
		c.Piece*float64(len(duty.Pieces)) + c.PullOut*float64(duty.PullOuts)
	for _, walk := range duty.Walks {
		duty.Cost += c.WalkMinute * float64(walk)
	}
}

func (v *Verifier) measureMove(duty *Duty, move Move) {
	minutes, wait := move.End.Time-move.Start.Time, move.wait()
	duty.Work, duty.Driving, duty.Empty = duty.Work+minutes, duty.Driving+minutes-wait-move.Check, duty.Empty+move.Empty
	if wait > 0 && v.day.Places[move.End.Place].Rest {
		isBreak := wait >= v.day.Rules.RestLayover
		duty.Pauses = append(duty.Pauses, Pause{Begin: move.End.Time - wait, Length: wait, Driving: duty.Driving, Break: isBreak})
		if isBreak {
			duty.Work -= wait
		}
	}
	if move.Kind == timetable.Link && v.trip[move.Trip].Line != v.trip[move.To].Line {
		duty.LineChanges++
	}
	if move.Kind == timetable.PullOut {
		duty.PullOuts++
	}
}

func paid(duty *Duty, pay timetable.Pay) Paid {
	spread := float64(duty.SignOff - duty.SignOn)
	p := Paid{OnDuty: spread}
	for _, pause := range duty.Pauses {
		if !pause.Break {
			continue
		}
		part := 0.0
		for _, row := range pay.Breaks {
			if row.From <= pause.Length {
				part = float64(row.Minutes) + row.Share*float64(pause.Length)
			}
		}
		p.OnDuty, p.Breaks = p.OnDuty-float64(pause.Length), p.Breaks+part
	}
	p.Guarantee = max(float64(pay.Guarantee)-p.OnDuty-p.Breaks, 0)
	for _, step := range pay.Overtime {
		p.Overtime += step.Extra * max(p.OnDuty-float64(step.After), 0)
	}
	for _, step := range pay.SpreadPremium {
		p.SpreadPremium += step.Extra * max(spread-float64(step.After), 0)
	}
	switch {
	case !pay.GreaterPremium:
	case p.Overtime < p.SpreadPremium:
		p.Overtime = 0
	default:
		p.SpreadPremium = 0
	}
	for _, row := range pay.Hours {
		for _, moves := range duty.Pieces {
			p.Hours += row.Extra * float64(max(min(moves[len(moves)-1].End.Time, row.To)-max(moves[0].Start.Time, row.From), 0))
		}
	}
	return p
}
