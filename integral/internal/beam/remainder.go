package beam

import (
	"math"
	"slices"

	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/spp"
)

// remainder is what some held columns leave of a problem, packed for many passes.
type remainder struct {
	tasks int
	sides []sideRow
	// guess has a dual for each task, and then for each side row.
	guess []float64
	// columns begin with the side variables that are no row's slack, and end with a sentinel.
	columns   []column
	variables int32
	covers    []int32
	entries   []entry
	// offset is the cost of the held columns, and of the rows that they settle.
	offset float64
}

type column struct {
	cost float64
	// norm is the square of its length.
	norm float32
	// covers and entries are where its own begin.
	number, covers, entries int32
}

type entry struct {
	row    int32
	weight float32
}

// sideRow asks for a sum from target to target plus width. Its slacks, and a side on which
// it has no bound, keep its dual from low to high.
type sideRow struct {
	target, width, low, high float64
	// packing says that nothing can make up for an excess.
	packing bool
}

func (p *remainder) tasksOf(k int32) []int32 {
	return p.covers[p.columns[k].covers:p.columns[k+1].covers]
}
func (p *remainder) sideOf(k int32) []entry {
	return p.entries[p.columns[k].entries:p.columns[k+1].entries]
}

// shape sums up a side row's entries.
type shape struct {
	// scale brings the columns' entries to about one.
	scale float64
	// negative says that some column's entry is.
	negative bool
}

func shapesOf(problem *spp.Problem) []shape {
	shapes := make([]shape, len(problem.Side().Rows))
	counts := make([]float64, len(shapes))
	for j := range problem.Len() {
		for _, e := range problem.Column(j).Side {
			counts[e.Row]++
			shapes[e.Row] = shape{shapes[e.Row].scale + e.Value*e.Value, shapes[e.Row].negative || e.Value < 0}
		}
	}
	for i, s := range shapes {
		if shapes[i].scale = 1; s.scale > 0 {
			shapes[i].scale = math.Sqrt(counts[i] / s.scale)
		}
	}
	return shapes
}

// packer renumbers the rows that are left.
type packer struct {
	*remainder
	// task and side give each row's new number, or -1. A settled side row has a known dual.
	task, side []int32
	settled    []float64
	shapes     []shape
}

// pack returns the rows and variables that the held columns leave, with no column yet.
func (s *Space) pack(held []int32) *packer {
	p := &packer{remainder: &remainder{offset: s.Problem.Constant()}, task: make([]int32, s.Problem.Tasks()), shapes: s.shapes}
	columns := subset.Columns(s.Problem, held)
	for _, c := range columns {
		p.offset += c.Cost
		for _, task := range c.Tasks {
			p.task[task] = -1
		}
	}
	for task, place := range p.task {
		if place == 0 {
			p.task[task], p.tasks, p.guess = int32(p.tasks), p.tasks+1, append(p.guess, s.Duals.Tasks[task])
		}
	}
	rows, variables := foldSlacks(s.Problem.Side().Given(columns))
	eased := make([]bool, len(rows))
	for _, k := range variables {
		for _, e := range s.Problem.Side().Variables[k].Entries {
			eased[e.Row] = eased[e.Row] || e.Value < 0
		}
	}
	p.side, p.settled = slices.Repeat([]int32{-1}, len(rows)), make([]float64, len(rows))
	for i, row := range rows {
		rising, scale := !s.shapes[i].negative && !eased[i], s.shapes[i].scale
		if rising && row.target+row.width <= 0 && !math.IsInf(row.low, -1) || row.low == row.high {
			p.settled[i], p.offset = row.low, p.offset+row.low*(row.target+row.width)
			continue
		}
		p.side[i], p.guess = int32(len(p.sides)), append(p.guess, min(max(s.Duals.Side[i], row.low), row.high)/scale)
		p.sides = append(p.sides, sideRow{row.target * scale, row.width * scale, row.low / scale, row.high / scale, rising && math.IsInf(row.low, -1)})
	}
	p.columns = []column{{}}
	for _, k := range variables {
		v := s.Problem.Side().Variables[k]
		p.add(k, spp.Column{Cost: v.Cost, Side: v.Entries})
	}
	p.variables = int32(len(p.columns) - 1)
	return p
}

// foldSlacks turns each variable that is in only one row into a limit on that row's dual.
// It returns the numbers of the others.
func foldSlacks(side spp.Side) (rows []sideRow, others []int32) {
	const roomy = 50 // units of a variable, which a slack seldom needs
	for _, bounds := range side.Rows {
		row := sideRow{target: bounds.Lower, width: bounds.Upper - bounds.Lower, low: math.Inf(-1), high: math.Inf(1)}
		if math.IsInf(bounds.Upper, 1) {
			row.width, row.low = 0, 0
		}
		if math.IsInf(bounds.Lower, -1) {
			row.target, row.width, row.high = min(bounds.Upper, math.MaxFloat32), 0, 0
		}
		rows = append(rows, row)
	}
	for k, v := range side.Variables {
		restraints := slices.DeleteFunc(slices.Clone(v.Entries), func(e spp.Entry) bool {
			return e.Value == 0 || e.Value > 0 && rows[e.Row].high == 0 && side.Rows[e.Row].Lower <= 0 && side.Rows[e.Row].Upper >= roomy*e.Value
		})
		if len(restraints) != 1 {
			others = append(others, int32(k))
		} else if e := restraints[0]; e.Value > 0 {
			rows[e.Row].high = min(rows[e.Row].high, v.Cost/e.Value)
		} else {
			rows[e.Row].low = max(rows[e.Row].low, v.Cost/e.Value)
		}
	}
	return rows, others
}

// price returns a column's reduced cost at the guess and its number of rows, or +Inf if it cannot be used.
func (p *packer) price(c spp.Column) (reduced float64, rows int) {
	reduced, rows = c.Cost, len(c.Tasks)
	for _, task := range c.Tasks {
		if p.task[task] < 0 {
			return math.Inf(1), 0
		}
		reduced -= p.guess[p.task[task]]
	}
	for _, e := range c.Side {
		if row := p.side[e.Row]; row < 0 {
			reduced -= e.Value * p.settled[e.Row]
		} else {
			reduced, rows = reduced-e.Value*p.shapes[e.Row].scale*p.guess[p.tasks+int(row)], rows+1
		}
	}
	if rows == 0 && reduced >= 0 {
		return math.Inf(1), 0
	}
	return reduced, rows
}

func (p *packer) add(number int32, c spp.Column) {
	last := &p.columns[len(p.columns)-1]
	last.number, last.cost, last.norm = number, c.Cost, float32(len(c.Tasks))+1e-9
	for _, task := range c.Tasks {
		p.covers = append(p.covers, p.task[task])
	}
	for _, e := range c.Side {
		if row, weight := p.side[e.Row], float32(e.Value*p.shapes[e.Row].scale); row < 0 {
			last.cost -= e.Value * p.settled[e.Row]
		} else {
			p.entries, last.norm = append(p.entries, entry{int32(p.tasks) + row, weight}), last.norm+weight*weight
		}
	}
	p.columns = append(p.columns, column{covers: int32(len(p.covers)), entries: int32(len(p.entries))})
}

// addCore adds the usable columns of least reduced cost, a few for each row, after Caprara,
// Fischetti and Toth. Those of one row come in too, since they are the last resort.
func (p *packer) addCore(problem *spp.Problem, candidates []int32, perRow int) {
	var usable []subset.Scored
	for _, j := range candidates {
		if reduced, rows := p.price(problem.Column(int(j))); rows == 1 && len(problem.Covers(int(j))) == 1 {
			p.add(j, problem.Column(int(j)))
		} else if !math.IsInf(reduced, 1) {
			usable = append(usable, subset.Scored{Column: j, Score: reduced})
		}
	}
	uses, size := make([]int, len(p.guess)), perRow*len(p.guess)
	if len(usable) <= size {
		for _, scored := range usable {
			p.add(scored.Column, problem.Column(int(scored.Column)))
		}
		return
	}
	for rank, j := range subset.Lowest(usable, len(usable)) {
		c, wanted := problem.Column(int(j)), rank < size
		for _, task := range c.Tasks {
			uses[p.task[task]]++
			wanted = wanted || uses[p.task[task]] <= perRow
		}
		for _, e := range c.Side {
			if row := int(p.side[e.Row]); row >= 0 {
				uses[p.tasks+row]++
				wanted = wanted || uses[p.tasks+row] <= perRow
			}
		}
		if wanted {
			p.add(j, c)
		}
	}
}
