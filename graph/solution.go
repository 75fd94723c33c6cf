package graph

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/files/textfile"
)

// Solution is paths that cover each task once, but for those that it leaves uncovered.
type Solution struct {
	Cost      float64
	Paths     []Path
	Uncovered []string
}

// Path is numbered as in its model, from 0.
type Path struct {
	Kind int   `json:"kind"`
	Arcs []int `json:"arcs" required:"true"`
	// Tasks, in the order of their visits, and Cost follow from the above. They are ignored when a path is checked.
	Tasks []string `json:"tasks"`
	Cost  float64  `json:"cost"`
}

// Check returns the cost of a solution, or its first fault. It shares no code with the search.
func (m *Model) Check(s *Solution) (cost float64, _ error) {
	x, err := m.index()
	if err != nil || s == nil {
		return 0, cmp.Or(err, errors.New("there is no solution"))
	}
	return x.check(s)
}

func (x *index) check(s *Solution) (cost float64, _ error) {
	times, counts, sums, sizes := make(map[string]int), make([]int, len(x.Paths)), make(map[string]float64), 1.0
	if err := x.tasks.check(s.Uncovered...); err != nil {
		return 0, fmt.Errorf("uncovered: %w", err)
	}
	for _, id := range s.Uncovered {
		price := x.Tasks[x.tasks.places[id]].Uncovered
		if price == nil {
			return 0, fmt.Errorf("the task %s is left out, but has no price for that", textfile.Quote(id))
		}
		cost, times[id] = cost+*price, times[id]+1
	}
	for k, path := range s.Paths {
		followed, err := x.follow(path)
		if err != nil {
			return 0, fmt.Errorf("paths[%d]: %w", k, err)
		}
		cost, counts[path.Kind] = cost+followed.Cost, counts[path.Kind]+1
		for _, id := range followed.Tasks {
			times[id]++
		}
		for row, value := range followed.side {
			sums[row], sizes = sums[row]+value, max(sizes, math.Abs(value))
		}
	}
	for _, task := range x.Tasks {
		if times[task.ID] != 1 {
			return 0, fmt.Errorf("the task %s is covered %d times", textfile.Quote(task.ID), times[task.ID])
		}
	}
	for k, kind := range x.Paths {
		if counts[k] < kind.MinCount || counts[k] > or(kind.MaxCount, math.MaxInt) {
			return 0, fmt.Errorf("there are %d paths of kind %d", counts[k], k)
		}
	}
	for _, row := range x.Rows {
		const rounding = 1e-9
		if sum := sums[row.ID]; sum+rounding*sizes < or(row.Min, sum) || sum-rounding*sizes > or(row.Max, sum) {
			return 0, fmt.Errorf("the row %s comes to %v", textfile.Quote(row.ID), sum)
		}
	}
	return cost, nil
}

// walk is a path with its tasks and its cost, the part of that which is charges, and its side entries.
type walk struct {
	Path
	charged float64
	side    map[string]float64
}

func (x *index) follow(given Path) (walk, error) {
	const tolerance = 1e-9
	path := walk{Path: given, side: make(map[string]float64)}
	if path.Kind < 0 || path.Kind >= len(x.Paths) {
		return path, fmt.Errorf("there is no kind %d", path.Kind)
	}
	kind := x.Paths[path.Kind]
	arcs, levels := []Arc{{To: kind.From}}, make(map[string]float64)
	for _, k := range path.Arcs {
		if k < 0 || k >= len(x.Arcs) || x.Arcs[k].From != arcs[len(arcs)-1].To {
			return path, fmt.Errorf("no arc %d leaves %s", k, textfile.Quote(arcs[len(arcs)-1].To))
		}
		arcs = append(arcs, x.Arcs[k])
	}
	if end := arcs[len(arcs)-1].To; end != kind.To {
		return path, fmt.Errorf("it ends at %s", textfile.Quote(end))
	}
	path.Tasks, path.Cost = []string{}, kind.Cost
	for _, arc := range arcs {
		vertex := x.vertex(arc.To)
		for _, name := range x.Resources {
			if slices.Contains(arc.Reset, name) {
				levels[name] = 0
			}
			window, hasWindow := vertex.Windows[name]
			levels[name] = max(levels[name]+arc.Use[name], window.Low)
			if hasWindow && levels[name] > window.High+tolerance {
				return path, fmt.Errorf("%s is %v at %s, past its window", name, levels[name], textfile.Quote(vertex.ID))
			}
		}
		path.Tasks, path.Cost = append(path.Tasks, vertex.Tasks...), path.Cost+arc.Cost
		for _, entries := range []map[string]float64{arc.Side, vertex.Side} {
			for row, value := range entries {
				path.side[row] += value
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(kind.Charges)) {
		path.charged += kind.Charges[name].Rate * max(levels[name], kind.Charges[name].Least)
	}
	path.Cost += path.charged
	return path, nil
}
