package daytest

import (
	"math"
	"slices"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
	"github.com/partita-solver/partita/vcsp/internal/verify"
)

// Enumeration lists every legal duty move by move, with the verifier as its judge. It
// counts each fleet's buses with a row for each moment at which one leaves, and uses none of
// the network. A piece has a row at each end, so that the next driver finds a bus of its fleet.
type Enumeration struct {
	Columns []spp.Column

	duties   []timetable.Duty
	in       *timetable.Day
	verifier *verify.Verifier
	task     map[verify.Point]int32
	moments  []moment
	pieces   []piece // of the depot in hand
	depot    int32
	side     spp.Side
	// handover is the first of the rows for each task and fleet.
	handover int
}

type moment struct {
	fleet int
	time  timetable.Minutes
}

type piece struct {
	fleet int
	moves []verify.Move
}

// Enumerate is for days of a few trips.
func Enumerate(in *timetable.Day) *Enumeration {
	e := &Enumeration{in: in, verifier: verify.New(in), task: make(map[verify.Point]int32)}
	for _, trip := range in.Trips {
		for stop := range len(trip.Stops) + 1 {
			e.task[verify.Point{Trip: trip.ID, Stop: stop - 1}] = int32(len(e.task))
		}
	}
	byDepot := make(map[int32][]piece)
	for k, fleet := range in.Fleets {
		byDepot[fleet.Depot] = append(byDepot[fleet.Depot], e.piecesOf(k)...)
	}
	e.writeSide()
	for _, e.depot = range in.Depots() {
		e.pieces = byDepot[e.depot]
		for kind := range in.Rules.DutyTypes {
			e.extend(kind, nil)
		}
	}
	return e
}

func (e *Enumeration) piecesOf(fleet int) (pieces []piece) {
	e.verifier.From(e.in.Fleets[fleet].Depot)
	trips := slices.DeleteFunc(slices.Clone(e.in.Trips), func(t timetable.Trip) bool { return !slices.Contains(t.Fleets, int32(fleet)) })
	leaving := make(map[verify.Point][]verify.Move)
	for _, trip := range trips {
		moves := e.verifier.BlockMoves([]string{trip.ID})
		e.moments = append(e.moments, moment{fleet, moves[0].Start.Time})
		for _, next := range trips {
			if link, _ := e.verifier.Time(timetable.Move{Kind: timetable.Link, Trip: trip.ID, To: next.ID, Index: -1}); link.End.Time >= link.Start.Time+link.Empty {
				moves = append(moves, link)
			}
		}
		for _, move := range slices.DeleteFunc(moves, func(move verify.Move) bool { return !e.verifier.Allows(move) }) {
			from, _ := e.verifier.Ends(move.Move)
			leaving[from], pieces = append(leaving[from], move), append(pieces, piece{fleet, []verify.Move{move}})
		}
	}
	for k := 0; k < len(pieces); k++ {
		_, reached := e.verifier.Ends(pieces[k].moves[len(pieces[k].moves)-1].Move)
		for _, move := range leaving[reached] {
			pieces = append(pieces, piece{fleet, append(slices.Clone(pieces[k].moves), move)})
		}
	}
	return pieces
}

// writeSide has the rows of the moments, then those of all buses and all drivers, five for
// each type and each group, one for each fleet, and the handovers.
func (e *Enumeration) writeSide() {
	const many = 1000
	most := func(limit int32) float64 { return float64(min(limit, many)) }
	e.side.Rows = append(slices.Repeat([]spp.SideRow{{Lower: math.Inf(-1)}}, len(e.moments)), spp.SideRow{Upper: most(e.in.Rules.MaxBuses)}, spp.SideRow{Upper: most(e.in.Rules.MaxDuties)})
	for _, g := range e.in.Rules.Mix() {
		atMostZero := spp.SideRow{Lower: math.Inf(-1)}
		e.side.Rows = append(e.side.Rows, spp.SideRow{Lower: float64(g.Count.Min), Upper: most(g.Count.Max)}, spp.SideRow{Upper: many}, atMostZero, atMostZero, atMostZero)
	}
	for k, fleet := range e.in.Fleets {
		buses := spp.SideVariable{Cost: fleet.BusCost, Limit: many}
		for row, m := range e.moments {
			if m.fleet == k {
				buses.Entries = append(buses.Entries, spp.Entry{Row: int32(row), Value: -1})
			}
		}
		buses.Entries = append(buses.Entries, spp.Entry{Row: int32(len(e.moments)), Value: 1}, spp.Entry{Row: int32(len(e.side.Rows)), Value: 1})
		e.side.Rows, e.side.Variables = append(e.side.Rows, spp.SideRow{Upper: most(fleet.MaxBuses)}), append(e.side.Variables, buses)
	}
	e.handover = len(e.side.Rows)
	if e.in.HasFleets() {
		e.side.Rows = append(e.side.Rows, make([]spp.SideRow, len(e.task)*len(e.in.Fleets))...)
	}
}

func (e *Enumeration) extend(kind int, chosen []piece) {
	t := e.in.Rules.DutyTypes[kind]
	if e.add(kind, chosen); len(chosen) == int(t.Pieces.Max) {
		return
	}
	for _, p := range e.pieces {
		start, end := p.moves[0].Start.Time, p.moves[len(p.moves)-1].End.Time
		if len(chosen) > 0 {
			before := chosen[len(chosen)-1].moves
			left := before[len(before)-1].End
			if !t.Break.Holds(start-left.Time-int32(e.in.Walk[left.Place][p.moves[0].Start.Place])) || end > chosen[0].moves[0].Start.Time+t.Spread.Max {
				continue
			}
		}
		if end-start >= t.Piece.Min && end-start <= t.Piece.Max {
			e.extend(kind, append(chosen, p))
		}
	}
}

func (e *Enumeration) add(kind int, pieces []piece) {
	d := timetable.Duty{Type: e.in.Rules.DutyTypes[kind].Name, Depot: e.in.Places[e.depot].Name, Pieces: make([][]timetable.Move, len(pieces))}
	for k, p := range pieces {
		for _, move := range p.moves {
			d.Pieces[k] = append(d.Pieces[k], move.Move)
		}
	}
	timed, legal := e.verifier.Check(d)
	if !legal {
		return
	}
	column, side := spp.Column{Cost: timed.Cost}, make([]float64, len(e.side.Rows))
	for _, p := range pieces {
		for _, move := range p.moves {
			from, _ := e.verifier.Ends(move.Move)
			if column.Tasks = append(column.Tasks, e.task[from]); move.Kind == timetable.Link {
				column.Tasks = append(column.Tasks, e.task[verify.Point{Trip: move.To, Stop: -1}])
			}
			e.enterMove(side, p.fleet, move)
		}
	}
	side[len(e.moments)+1] = 1
	for k, g := range e.in.Rules.Mix() {
		own := 0.0
		if g.Has[kind] {
			own = 1
		}
		above := func(minutes, most int32) float64 {
			if most == timetable.Never {
				return 0
			}
			return own * float64(minutes-most)
		}
		entries := []float64{own, own - g.MinShare, own - g.MaxShare, above(timed.SignOff-timed.SignOn, g.MeanSpread), above(timed.Work, g.MeanWork)}
		copy(side[len(e.moments)+2+len(entries)*k:], entries)
	}
	for row, value := range side {
		if value != 0 {
			column.Side = append(column.Side, spp.Entry{Row: int32(row), Value: value})
		}
	}
	slices.Sort(column.Tasks)
	e.Columns, e.duties = append(e.Columns, column), append(e.duties, d)
}

func (e *Enumeration) enterMove(side []float64, fleet int, move verify.Move) {
	for row, m := range e.moments {
		if m.fleet == fleet && move.Kind == timetable.PullOut && move.Start.Time <= m.time {
			side[row]++
		} else if m.fleet == fleet && move.Kind == timetable.PullIn && move.End.Time+e.in.Rules.DepotLayover <= m.time {
			side[row]--
		}
	}
	from, to := e.verifier.Ends(move.Move)
	if e.in.HasFleets() && move.Kind != timetable.PullOut {
		side[e.handover+int(e.task[from])*len(e.in.Fleets)+fleet]++
	}
	if e.in.HasFleets() && move.Kind != timetable.PullIn {
		side[e.handover+int(e.task[to])*len(e.in.Fleets)+fleet]--
	}
}

// Optimum gives all duties to CLP, or to CBC if they are to be whole. It may be +Inf.
func (e *Enumeration) Optimum(t *testing.T, integral bool) float64 {
	t.Helper()
	return testkit.Direct(t, len(e.task), e.side, e.Columns, integral)
}

// Is returns a test of whether a duty has a column's type and moves.
func (e *Enumeration) Is(column int) func(timetable.Duty) bool {
	return func(d timetable.Duty) bool {
		return d.Type == e.duties[column].Type && slices.EqualFunc(d.Pieces, e.duties[column].Pieces, slices.Equal)
	}
}
