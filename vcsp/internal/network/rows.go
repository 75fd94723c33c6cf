package network

import (
	"cmp"
	"math"
	"slices"

	"github.com/partita-solver/partita/spp"
)

// sideRows counts buses and duties.
//
// A fleet's buses are counted by its stock. The day's events at its depot fall into
// runs, of pull-ins and then pull-outs; each run has a row in which the buses
// that were parked or come in equal those that go out or stay parked. The stock
// before the first run is the fleet. A column so has one entry for each
// pull-out and pull-in, where rows of buses in use would give it dozens.
//
// Each duty type has a row that sets a variable to the number of its duties, so
// limits on counts and shares are rows over those variables alone.
//
// A limit on a mean has a row, in which each duty of its group enters the minutes by which it is above that.
//
// A bus changes driver but not fleet. So where a trip has a choice of fleets, each has a
// balance row at each stop, in which as many pieces begin as end.
type sideRows struct {
	// firstStock is by fleet, and has one more at the end.
	firstStock   []int32
	types, count int32
	// Means are the limits on means, whose rows follow those of the types.
	Means []Limit
}

func (r sideRows) fleets() int { return len(r.firstStock) - 1 }

func (r sideRows) stockRows() int32 { return r.firstStock[r.fleets()] }

// StockOf returns a fleet's rows of stock, from one up to but not including another.
func (r sideRows) StockOf(fleet int32) (from, to int32) {
	return r.firstStock[fleet], r.firstStock[fleet+1]
}

// TypeRow returns the row that counts the duties of a type.
func (r sideRows) TypeRow(dutyType int32) int32 { return r.stockRows() + dutyType }

// MeanRow returns the row of one of the Means.
func (r sideRows) MeanRow(k int) int32 { return r.TypeRow(r.types) + int32(k) }

// Count returns the number of side rows, before those of limits.
func (r sideRows) Count() int32 { return r.count }

// CountVariable returns the side variable for the number of duties of a type. Those for
// the buses of each fleet come before, and those for the buses parked after each run behind.
func (r sideRows) CountVariable(dutyType int) int { return r.fleets() + dutyType }

func (n *Network) numberRows() {
	type event struct{ time, leaves, node int32 }
	events := make([][]event, len(n.Day.Fleets))
	for _, chain := range n.Trips {
		events[chain.Fleet] = append(events[chain.Fleet], event{n.Nodes[chain.DepotOut].Time, 1, chain.DepotOut}, event{n.FreeAgain(&chain), 0, chain.DepotIn})
	}
	r := sideRows{firstStock: []int32{0}, types: int32(len(n.Day.Rules.DutyTypes))}
	for _, events := range events {
		slices.SortStableFunc(events, func(a, b event) int { return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.leaves, b.leaves)) })
		for k, e := range events {
			if k > 0 && e.leaves < events[k-1].leaves {
				r.count++
			}
			n.Nodes[e.node].Row = r.count
		}
		r.count++
		r.firstStock = append(r.firstStock, r.count)
	}
	r.Means = slices.DeleteFunc(LimitsOf(n.Day), func(l Limit) bool { return !l.IsMean() })
	r.count += r.types + int32(len(r.Means))
	for _, chain := range n.Trips {
		for v := chain.FirstStop(); v <= chain.LastStop() && len(chain.Fleets) > 1; v++ {
			if n.Day.Places[n.Nodes[v].Place].Relief {
				n.Nodes[v].Row, r.count = r.count, r.count+1
			}
		}
	}
	n.Rows = r
}

// Side returns the counting rows and variables, with a row for each limit.
func (n *Network) Side(limits []Limit) spp.Side {
	rows := n.Rows
	side := spp.Side{Rows: make([]spp.SideRow, rows.Count())}
	// No schedule has more buses than trips, or more duties than tasks.
	buses, duties := float64(len(n.Day.Trips)), float64(n.Tasks())
	for k, fleet := range n.Day.Fleets {
		side.Variables = append(side.Variables, spp.SideVariable{Cost: fleet.BusCost, Limit: buses, Entries: []spp.Entry{{Row: rows.firstStock[k], Value: -1}}})
	}
	for dutyType := range rows.types {
		side.Variables = append(side.Variables, spp.SideVariable{Limit: duties, Entries: []spp.Entry{{Row: rows.TypeRow(dutyType), Value: -1}}})
	}
	for row := range rows.stockRows() {
		parked := spp.SideVariable{Limit: buses, Entries: []spp.Entry{{Row: row, Value: 1}}}
		if !slices.Contains(rows.firstStock, row+1) {
			parked.Entries = append(parked.Entries, spp.Entry{Row: row + 1, Value: -1})
		}
		side.Variables = append(side.Variables, parked)
	}
	for k := range rows.Means {
		side.Rows[rows.MeanRow(k)] = spp.SideRow{Lower: math.Inf(-1), Upper: math.Inf(1)}
	}
	for _, limit := range limits {
		rows.impose(&side, limit)
	}
	return side
}

// impose adds a limit's row, or for a mean closes the one that it has. That may have been laid out for another value.
func (r sideRows) impose(side *spp.Side, limit Limit) {
	row, weight := int32(len(side.Rows)), limit.weight
	if k := slices.IndexFunc(r.Means, func(l Limit) bool { return l.Name == limit.Name }); k >= 0 {
		row, weight = r.MeanRow(k), func(kind int) float64 {
			return r.Means[k].weight(kind) * (r.Means[k].Value - limit.Value) / MeanMinutes
		}
		side.Rows[row].Upper = 0
	} else {
		side.Rows = append(side.Rows, limit.row())
	}
	enter := func(variable int, value float64) {
		if v := &side.Variables[variable]; value != 0 {
			v.Entries = addEntry(v.Entries, row, value)
		}
	}
	for fleet := range r.fleets() {
		enter(fleet, limit.fleetWeight(fleet))
	}
	for dutyType := range int(r.types) {
		enter(r.CountVariable(dutyType), weight(dutyType))
	}
}

// Whole returns the solution made of the given duties, whether or not they
// cover every task or meet the limits.
func (n *Network) Whole(duties []spp.Column) *spp.Fractional {
	rows := n.Rows
	f := &spp.Fractional{Columns: duties, Values: slices.Repeat([]float64{1}, len(duties)), Variables: make([]float64, rows.fleets()+int(rows.types+rows.stockRows()))}
	net := make([]float64, rows.Count())
	for _, column := range duties {
		f.Cost += column.Cost
		for _, e := range column.Side {
			net[e.Row] += e.Value
		}
	}
	copy(f.Variables[rows.CountVariable(0):], net[rows.TypeRow(0):rows.TypeRow(rows.types)])
	parked := f.Variables[rows.CountVariable(int(rows.types)):]
	for k, fleet := range n.Day.Fleets {
		away, buses := 0.0, 0.0
		for row := rows.firstStock[k]; row < rows.firstStock[k+1]; row++ {
			away += net[row]
			parked[row], buses = -away, max(buses, away)
		}
		for row := rows.firstStock[k]; row < rows.firstStock[k+1]; row++ {
			parked[row] += buses
		}
		f.Variables[k], f.Cost = buses, f.Cost+fleet.BusCost*buses
	}
	return f
}
