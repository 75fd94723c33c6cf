package vcsp

import (
	"cmp"
	"math"
	"slices"

	"github.com/partita-solver/partita/spp"
)

// sideRows counts buses and duties.
//
// Buses are counted by the depot's stock. The day's depot events fall into
// runs, of pull-ins and then pull-outs; each run has a row in which the buses
// that were parked or come in equal those that go out or stay parked. The stock
// before the first run is the fleet. A column so has one entry for each
// pull-out and pull-in, where rows of buses in use would give it dozens.
//
// Each duty type has a row that sets a variable to the number of its duties, so
// limits on counts and shares are rows over those variables alone.
type sideRows struct {
	pullOut, pullIn []int32 // by trip: the stock row
	stockRows       int32
	types           int32
}

// fleetVariable is the side variable for the number of buses. The numbers of
// duties of each type follow it, and then the buses parked after each run.
const fleetVariable = 0

func countVariable(dutyType int) int { return 1 + dutyType }

func newSideRows(n *network) sideRows {
	type event struct{ time, leaves, trip int32 }
	var events []event
	for trip, chain := range n.trips {
		events = append(events, event{n.nodes[chain.depotOut].time, 1, int32(trip)}, event{n.nodes[chain.depotIn].time, 0, int32(trip)})
	}
	slices.SortStableFunc(events, func(a, b event) int { return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.leaves, b.leaves)) })
	rows := sideRows{pullOut: make([]int32, len(n.trips)), pullIn: make([]int32, len(n.trips)), types: int32(len(n.instance.Rules.DutyTypes))}
	for k, e := range events {
		if k == 0 || e.leaves < events[k-1].leaves {
			rows.stockRows++
		}
		if e.leaves == 1 {
			rows.pullOut[e.trip] = rows.stockRows - 1
		} else {
			rows.pullIn[e.trip] = rows.stockRows - 1
		}
	}
	return rows
}

func (r sideRows) typeRow(dutyType int32) int32 { return r.stockRows + dutyType }

// count returns the number of side rows, before those of limits.
func (r sideRows) count() int32 { return r.stockRows + r.types }

// countLimit is a row over the numbers of buses and duties.
type countLimit struct {
	name         string // as a planner knows it
	lower, upper float64
	buses        float64
	duties       []float64 // by type; nil means zeros
}

// side returns the counting rows and variables, with a row for each limit.
func (n *network) side(limits []countLimit) spp.Side {
	rows := n.rows
	side := spp.Side{Rows: make([]spp.SideRow, rows.count())}
	// No schedule has more buses than trips, or more duties than tasks.
	buses, duties := float64(len(n.trips)), float64(n.tasks())
	for _, limit := range limits {
		if limit.buses > 0 {
			buses = max(buses, limit.lower)
		}
	}
	side.Variables = append(side.Variables, spp.SideVariable{Cost: n.instance.Costs.Bus, Limit: buses, Entries: []spp.Entry{{Row: 0, Value: -1}}})
	for dutyType := range rows.types {
		side.Variables = append(side.Variables, spp.SideVariable{Limit: duties, Entries: []spp.Entry{{Row: rows.typeRow(dutyType), Value: -1}}})
	}
	for row := range rows.stockRows {
		parked := spp.SideVariable{Limit: buses, Entries: []spp.Entry{{Row: row, Value: 1}}}
		if row+1 < rows.stockRows {
			parked.Entries = append(parked.Entries, spp.Entry{Row: row + 1, Value: -1})
		}
		side.Variables = append(side.Variables, parked)
	}
	for _, limit := range limits {
		enter := func(variable int, value float64) {
			if v := &side.Variables[variable]; value != 0 {
				v.Entries = append(v.Entries, spp.Entry{Row: int32(len(side.Rows)), Value: value})
			}
		}
		enter(fleetVariable, limit.buses)
		for dutyType, value := range limit.duties {
			enter(countVariable(dutyType), value)
		}
		side.Rows = append(side.Rows, spp.SideRow{Lower: limit.lower, Upper: limit.upper})
	}
	return side
}

// limits returns the rules' limits on the fleet and on the mix of duties.
func (r Rules) limits() []countLimit {
	var limits []countLimit
	unlimited := math.Inf(1)
	if r.MaxBuses != nil {
		limits = append(limits, countLimit{name: "max_buses", lower: -unlimited, upper: float64(*r.MaxBuses), buses: 1})
	}
	for k, kind := range r.DutyTypes {
		// add bounds the type's count less a share of all duties.
		add := func(key string, share, lower, upper float64) {
			duties := slices.Repeat([]float64{-share}, len(r.DutyTypes))
			duties[k]++
			limits = append(limits, countLimit{name: key + " of " + kind.Name, lower: lower, upper: upper, duties: duties})
		}
		if kind.MinCount > 0 {
			add("min_count", 0, float64(kind.MinCount), unlimited)
		}
		if kind.MaxCount != nil {
			add("max_count", 0, -unlimited, float64(*kind.MaxCount))
		}
		if kind.MinShare > 0 {
			add("min_share", kind.MinShare, 0, unlimited)
		}
		if kind.MaxShare != nil {
			add("max_share", *kind.MaxShare, -unlimited, 0)
		}
	}
	return limits
}
