package network

import (
	"slices"

	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Duty is a working day as a path in the network.
type Duty struct {
	Kind   int32
	Pieces []Piece
}

// Piece is a run on one bus from a node of its first trip to one of its last.
type Piece struct {
	From, To int32
	Trips    []int32
}

// path encodes a duty for spp.Column.Path.
func (n *Network) path(d Duty) []int32 {
	size := 1
	for _, p := range d.Pieces {
		size += 3 + len(p.Trips)
	}
	path := append(make([]int32, 0, size), d.Kind)
	for _, p := range d.Pieces {
		path = append(path, p.From+n.Trips[p.Trips[0]].nodeShift, p.To+n.Trips[p.Trips[len(p.Trips)-1]].nodeShift, int32(len(p.Trips)))
		for _, trip := range p.Trips {
			path = append(path, n.Trips[trip].inWhole)
		}
	}
	return path
}

// DutyOf decodes a column's path, as a duty in the whole day.
func DutyOf(column spp.Column) Duty {
	d := Duty{Kind: column.Path[0]}
	for rest := column.Path[1:]; len(rest) > 0; rest = rest[3+rest[2]:] {
		d.Pieces = append(d.Pieces, Piece{From: rest[0], To: rest[1], Trips: rest[3 : 3+rest[2] : 3+rest[2]]})
	}
	return d
}

// IsPath reports whether a column's path can be decoded as a duty in the whole day.
func (n *Network) IsPath(path []int32) bool {
	if len(path) < 2 || path[0] < 0 || int(path[0]) >= len(n.Day.Rules.DutyTypes) {
		return false
	}
	isNoChain := func(chain int32) bool { return chain < 0 || int(chain) >= len(n.Trips) }
	isOn := func(v, chain int32) bool { return v >= n.Trips[chain].DepotOut && v <= n.Trips[chain].DepotIn }
	for rest := path[1:]; len(rest) > 0; rest = rest[3+rest[2]:] {
		if len(rest) < 4 || rest[2] < 1 || int(rest[2]) > len(rest)-3 {
			return false
		}
		trips := rest[3 : 3+rest[2]]
		if slices.ContainsFunc(trips, isNoChain) || !isOn(rest[0], trips[0]) || !isOn(rest[1], trips[len(trips)-1]) {
			return false
		}
	}
	return true
}

// span returns the first and last node of the piece on its k-th trip.
func (n *Network) span(p Piece, k int) (from, to int32) {
	chain := &n.Trips[p.Trips[k]]
	from, to = chain.FirstStop(), chain.LastStop()
	if k == 0 {
		from = p.From
	}
	if k == len(p.Trips)-1 {
		to = p.To
	}
	return from, to
}

// Column returns the duty's cost and rows.
func (n *Network) Column(d Duty) spp.Column {
	var taskBuffer [128]int32
	var sideBuffer [2*timetable.MaxPieces + 1]spp.Entry
	tasks, side, t := taskBuffer[:0], sideBuffer[:0], n.measure(d)
	for _, p := range d.Pieces {
		for k := range p.Trips {
			tasks = n.appendTasks(tasks, p, k)
		}
		side = addEntry(addEntry(side, n.Nodes[p.From].Row, 1), n.Nodes[p.To].Row, -1)
	}
	side = addEntry(side, n.Rows.TypeRow(d.Kind), 1)
	for k, mean := range n.Rows.Means {
		minutes := t.spread
		if mean.Key == MaxMeanWork {
			minutes = t.work
		}
		if mean.Types[d.Kind] && float64(minutes) != mean.Value {
			side = addEntry(side, n.Rows.MeanRow(k), (float64(minutes)-mean.Value)/MeanMinutes)
		}
	}
	slices.Sort(tasks)
	return spp.Column{Cost: t.cost, Tasks: slices.Clone(tasks), Side: slices.Clone(side), Path: n.path(d)}
}

// addEntry keeps entries in order of row, and cancels a pull-in against a pull-out in
// the same one. The row -1 takes none.
func addEntry(entries []spp.Entry, row int32, value float64) []spp.Entry {
	at := len(entries)
	for at > 0 && entries[at-1].Row > row {
		at--
	}
	switch {
	case row < 0:
	case at == 0 || entries[at-1].Row != row:
		return slices.Insert(entries, at, spp.Entry{Row: row, Value: value})
	case entries[at-1].Value+value == 0:
		return slices.Delete(entries, at-1, at)
	default:
		entries[at-1].Value += value
	}
	return entries
}

// TasksByPiece returns the tasks of each piece of a duty, in the order in which it does them.
func (n *Network) TasksByPiece(column spp.Column) (pieces [][]int32) {
	for _, p := range DutyOf(column).Pieces {
		var tasks []int32
		for k := range p.Trips {
			tasks = n.appendTasks(tasks, p, k)
		}
		pieces = append(pieces, tasks)
	}
	return pieces
}

// appendTasks appends those of a piece's k-th trip, with the link to it.
func (n *Network) appendTasks(tasks []int32, p Piece, k int) []int32 {
	if k > 0 {
		tasks = append(tasks, n.Trips[p.Trips[k-1]].EndTask(), n.Trips[p.Trips[k]].StartTask)
	}
	for v, to := n.span(p, k); v < to; v++ {
		tasks = append(tasks, n.TaskAfter(v))
	}
	return tasks
}
