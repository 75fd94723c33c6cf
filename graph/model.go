package graph

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/pricing/paths"
)

// Model is a problem of covering tasks by paths. Its parts name each other by id.
type Model struct {
	Tasks     []Task
	Resources []string
	Rows      []Row
	Vertices  []Vertex
	Arcs      []Arc
	Paths     []Kind
}

// Task is covered once, or left out at the price Uncovered if that is set.
type Task struct {
	ID        string   `json:"id" required:"true"`
	Uncovered *float64 `json:"uncovered,omitempty"`
}

// Row keeps the sum of its entries over all paths within bounds, either of which may be nil.
type Row struct {
	ID  string   `json:"id" required:"true"`
	Min *float64 `json:"min,omitempty"`
	Max *float64 `json:"max,omitempty"`
}

// Vertex has the tasks that a path covers there. A path may come back to a vertex that has none.
type Vertex struct {
	ID    string
	Tasks []string
	// Windows are by resource. A resource with none may have any level.
	Windows map[string]Window
	// Side has entries by row. Only a vertex with a task may have any.
	Side map[string]float64
}

// Window is a range of levels. A level below it rises to Low, and none may be above High, which may be +Inf.
type Window struct{ Low, High float64 }

// Arc takes the resources in Reset back to zero, and then adds its Use to each.
type Arc struct {
	From  string             `json:"from" required:"true"`
	To    string             `json:"to" required:"true"`
	Cost  float64            `json:"cost,omitempty"`
	Use   map[string]float64 `json:"use,omitempty"`
	Reset []string           `json:"reset,omitempty"`
	// Side has entries by row. Only an arc from or to a vertex with a task may have any.
	Side map[string]float64 `json:"side,omitempty"`
}

// Kind is a class of paths between two vertices, which may be the same one.
type Kind struct {
	From string  `json:"from" required:"true"`
	To   string  `json:"to" required:"true"`
	Cost float64 `json:"cost,omitempty"`
	// MaxCount is nil for any number.
	MinCount int  `json:"min_count,omitempty"`
	MaxCount *int `json:"max_count,omitempty"`
	// Charges are by resource.
	Charges map[string]Charge `json:"charges,omitempty"`
}

// Charge is a cost that grows with a resource: Rate for each unit of its last level, and for Least units at least.
type Charge struct {
	Rate  float64 `json:"rate" required:"true"`
	Least float64 `json:"least,omitempty"`
}

const (
	mostKinds, mostRows, mostCount = 200, 10_000, 1_000_000
	// mostEdges counts the copies that each kind has of its first and last arcs.
	mostVertices, mostEdges = 200_000, 5_000_000
	largestNumber           = 1e12
)

// numbers has the place of each id of one sort.
type numbers struct {
	noun   string
	ids    []string
	places map[string]int
}

func numbered[T any](noun, list string, items []T, id func(T) string) (numbers, error) {
	n := numbers{noun: noun, places: make(map[string]int, len(items))}
	for k, item := range items {
		own := id(item)
		if _, isTaken := n.places[own]; isTaken || own == "" {
			return n, fmt.Errorf("%s[%d]: the id %s is empty or repeated", list, k, textfile.Quote(own))
		}
		n.places[own], n.ids = k, append(n.ids, own)
	}
	return n, nil
}

// check reports the first of some ids that is unknown.
func (n numbers) check(ids ...string) error {
	for _, id := range ids {
		if _, isKnown := n.places[id]; !isKnown {
			return fmt.Errorf("unknown %s %s%s", n.noun, textfile.Quote(id), textfile.Suggest(id, n.ids))
		}
	}
	return nil
}

// index is a model with its ids looked up.
type index struct {
	*Model
	tasks, resources, rows, vertices numbers
}

// Validate reports the first part of the model that makes no sense, by its place.
func (m *Model) Validate() error {
	_, err := m.index()
	return err
}

func (m *Model) index() (*index, error) {
	switch {
	case m == nil || len(m.Tasks) == 0 || len(m.Paths) == 0:
		return nil, errors.New("a model needs tasks, and a kind of path under paths")
	case len(m.Resources) > paths.MostResources || len(m.Paths) > mostKinds || len(m.Rows) > mostRows:
		return nil, fmt.Errorf("the limits are %d resources, %d kinds of path and %d rows",
			paths.MostResources, mostKinds, mostRows)
	case max(len(m.Vertices), len(m.Tasks)) > mostVertices:
		return nil, fmt.Errorf("the limit is %d vertices, and as many tasks", mostVertices)
	}
	x, faults := &index{Model: m}, make([]error, 4)
	x.tasks, faults[0] = numbered("task", "tasks", m.Tasks, func(t Task) string { return t.ID })
	x.resources, faults[1] = numbered("resource", "resources", m.Resources, func(name string) string { return name })
	x.rows, faults[2] = numbered("row", "rows", m.Rows, func(r Row) string { return r.ID })
	x.vertices, faults[3] = numbered("vertex", "vertices", m.Vertices, func(v Vertex) string { return v.ID })
	if err := cmp.Or(faults...); err != nil {
		return nil, err
	}
	return x, cmp.Or(
		checkEach("tasks", m.Tasks, x.tasks.ids, func(t Task) error { return checkNumber("uncovered", or(t.Uncovered, 0)) }),
		checkEach("rows", m.Rows, x.rows.ids, Row.check),
		checkEach("vertices", m.Vertices, x.vertices.ids, x.checkVertex),
		checkEach("arcs", m.Arcs, nil, x.checkArc),
		checkEach("paths", m.Paths, nil, x.checkKind))
}

// checkEach names a faulty item by its id, or with no ids by its place.
func checkEach[T any](list string, items []T, ids []string, check func(T) error) error {
	for k, item := range items {
		if err := check(item); err != nil && ids != nil {
			return fmt.Errorf("%s[%s]: %w", list, textfile.Quote(ids[k]), err)
		} else if err != nil {
			return fmt.Errorf("%s[%d]: %w", list, k, err)
		}
	}
	return nil
}

func or[T any](value *T, otherwise T) T { return *cmp.Or(value, &otherwise) }

func checkNumber(key string, value float64) error {
	if !(math.Abs(value) <= largestNumber) {
		return fmt.Errorf("%s is %v, and must be from -%g to %[3]g", key, value, largestNumber)
	}
	return nil
}

func checkAmount(key string, value float64) error {
	if value < 0 {
		return fmt.Errorf("%s is %v, and must not be negative", key, value)
	}
	return checkNumber(key, value)
}

// checkMap goes in the order of the keys, so that the same fault is always named first.
func checkMap[T any](key string, values map[string]T, known numbers, check func(key string, value T) error) error {
	isFaulty := false
	for id, value := range values {
		isFaulty = isFaulty || known.check(id) != nil || check(id, value) != nil
	}
	if !isFaulty {
		return nil
	}
	for _, id := range slices.Sorted(maps.Keys(values)) {
		if err := cmp.Or(known.check(id), check(id, values[id])); err != nil {
			return fmt.Errorf("%s: %w", key, err)
		}
	}
	return nil
}

func (r Row) check() error {
	if r.Min != nil && r.Max != nil && *r.Min > *r.Max {
		return fmt.Errorf("min is %v, which is above max, %v", *r.Min, *r.Max)
	}
	return cmp.Or(checkNumber("min", or(r.Min, 0)), checkNumber("max", or(r.Max, 0)))
}

func (w Window) check(resource string) error {
	if !(w.Low <= w.High) {
		return fmt.Errorf("%s begins at %v, which is after its end, %v", resource, w.Low, w.High)
	}
	return checkNumber(resource, max(w.Low, 0))
}

func (x *index) checkVertex(v Vertex) error {
	switch {
	case len(slices.Compact(slices.Sorted(slices.Values(v.Tasks)))) < len(v.Tasks):
		return errors.New("it has a task twice")
	case len(v.Side) > 0 && len(v.Tasks) == 0:
		return errors.New("only a vertex with a task may have side entries")
	}
	return cmp.Or(x.tasks.check(v.Tasks...), checkMap("side", v.Side, x.rows, checkNumber),
		checkMap("windows", v.Windows, x.resources, func(name string, w Window) error { return w.check(name) }))
}

func (x *index) vertex(id string) *Vertex { return &x.Vertices[x.vertices.places[id]] }

func (x *index) checkArc(a Arc) error {
	if err := x.vertices.check(a.From, a.To); err != nil {
		return err
	}
	if len(a.Side) > 0 && len(x.vertex(a.From).Tasks)+len(x.vertex(a.To).Tasks) == 0 {
		return errors.New("only an arc from or to a vertex with a task may have side entries")
	}
	return cmp.Or(checkNumber("cost", a.Cost), x.resources.check(a.Reset...),
		checkMap("use", a.Use, x.resources, checkAmount), checkMap("side", a.Side, x.rows, checkNumber))
}

func (x *index) checkKind(k Kind) error {
	if k.MinCount < 0 || k.MinCount > min(or(k.MaxCount, mostCount), mostCount) {
		return fmt.Errorf("min_count is %d, and must be from 0 to max_count, and at most %d", k.MinCount, mostCount)
	}
	return cmp.Or(x.vertices.check(k.From, k.To), checkNumber("cost", k.Cost),
		checkMap("charges", k.Charges, x.resources, func(name string, c Charge) error {
			return cmp.Or(checkAmount(name+": rate", c.Rate), checkAmount(name+": least", c.Least))
		}))
}
