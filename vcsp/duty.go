package vcsp

import (
	"slices"

	"github.com/partita-solver/partita/spp"
)

// duty is a working day as a path in the network.
type duty struct {
	kind   int32
	pieces []piece
}

// piece is a run on one bus from a node of its first trip to one of its last.
type piece struct {
	from, to int32
	trips    []int32
}

// path encodes the duty for spp.Column.Path.
func (d duty) path() []int32 {
	path := []int32{d.kind}
	for _, p := range d.pieces {
		path = append(append(path, p.from, p.to, int32(len(p.trips))), p.trips...)
	}
	return path
}

// dutyOf decodes a column's path.
func dutyOf(column spp.Column) duty {
	d := duty{kind: column.Path[0]}
	for rest := column.Path[1:]; len(rest) > 0; rest = rest[3+rest[2]:] {
		d.pieces = append(d.pieces, piece{from: rest[0], to: rest[1], trips: rest[3 : 3+rest[2] : 3+rest[2]]})
	}
	return d
}

// span returns the first and last node of the piece on its k-th trip.
func (n *network) span(p piece, k int) (from, to int32) {
	chain := &n.trips[p.trips[k]]
	from, to = chain.firstStop(), chain.lastStop()
	if k == 0 {
		from = p.from
	}
	if k == len(p.trips)-1 {
		to = p.to
	}
	return from, to
}

// column returns the duty's cost and rows.
func (n *network) column(d duty) spp.Column {
	costs := n.instance.Costs
	spread := n.nodes[d.pieces[len(d.pieces)-1].to].signOff - n.nodes[d.pieces[0].from].signOn
	column := spp.Column{Cost: costs.Duty + costs.SpreadMinute*float64(spread), Path: d.path()}
	var taskBuffer [128]int32
	var sideBuffer [2*maxPieces + 1]spp.Entry
	tasks, side := taskBuffer[:0], sideBuffer[:0]
	for _, p := range d.pieces {
		for k, trip := range p.trips {
			chain := &n.trips[trip]
			if k > 0 {
				l, _ := n.findLink(p.trips[k-1], trip)
				column.Cost += l.cost
				tasks = append(tasks, n.trips[p.trips[k-1]].endTask(), chain.startTask)
			}
			from, to := n.span(p, k)
			for task := from - trip; task < to-trip; task++ {
				column.Cost += n.arcCost[task]
				tasks = append(tasks, task)
			}
			if from == chain.depotOut {
				side = addEntry(side, n.rows.pullOut[trip], 1)
			}
			if to == chain.depotIn {
				side = addEntry(side, n.rows.pullIn[trip], -1)
			}
		}
	}
	slices.Sort(tasks)
	column.Tasks, column.Side = slices.Clone(tasks), slices.Clone(addEntry(side, n.rows.typeRow(d.kind), 1))
	return column
}

// addEntry appends to entries that come in order of row, cancelling a pull-in
// against a pull-out in the same row.
func addEntry(entries []spp.Entry, row int32, value float64) []spp.Entry {
	last := len(entries) - 1
	if last < 0 || entries[last].Row != row {
		return append(entries, spp.Entry{Row: row, Value: value})
	}
	if entries[last].Value += value; entries[last].Value == 0 {
		return entries[:last]
	}
	return entries
}
