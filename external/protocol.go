package external

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

const (
	protocol = "partita-oracle/1"
	mostRows = 1_000_000
)

// greeting is the child's first line.
type greeting struct {
	Protocol string `json:"protocol"`
	Tasks    int    `json:"tasks"`
	SideRows []struct {
		Lower *float64 `json:"lower"`
		Upper *float64 `json:"upper"`
	} `json:"side_rows"`
	MinCost    float64 `json:"min_cost"`
	MaxColumns float64 `json:"max_columns"`
	CostStep   float64 `json:"cost_step"`
	// Uncovered has null for a task that must be covered.
	Uncovered []*float64 `json:"uncovered"`
	// Partitions says that it keeps to one when asked. Links, which imply that, are as in [pricing.Linker].
	Partitions bool      `json:"partitions"`
	Links      [][]int32 `json:"links"`
	// Enumerates says that it answers the questions of a [pricing.Enumerator].
	Enumerates    bool    `json:"enumerates"`
	CostLimit     float64 `json:"cost_limit"`
	SideVariables []struct {
		Cost  float64 `json:"cost"`
		Limit float64 `json:"limit"`
		Side  []entry `json:"side"`
	} `json:"side_variables"`
	Start []column `json:"start"`
}

type entry struct {
	Row   int32   `json:"row"`
	Value float64 `json:"value"`
}

func entriesOf(given []entry) (entries []spp.Entry) {
	for _, e := range given {
		entries = append(entries, spp.Entry(e))
	}
	slices.SortFunc(entries, func(a, b spp.Entry) int { return cmp.Compare(a.Row, b.Row) })
	return entries
}

// fullOracle has every ability that a child may offer.
type fullOracle interface {
	pricing.Oracle
	pricing.Enumerator
}

func (g greeting) model(child fullOracle) (model integral.Model, err error) {
	if g.Protocol != protocol {
		return model, fmt.Errorf("its protocol is %q, and must be %q", g.Protocol, protocol)
	}
	if g.Tasks < 0 || g.Tasks+len(g.SideRows) < 1 || g.Tasks > mostRows ||
		min(g.MinCost, g.MaxColumns, g.CostStep, g.CostLimit) < 0 {
		return model, fmt.Errorf("it needs from 1 to %d tasks, or side rows, and no negative number", mostRows)
	}
	oracle, err := g.offered(child)
	if err != nil {
		return model, err
	}
	model = integral.Model{Model: colgen.Model{Tasks: g.Tasks, Oracle: oracle, MinCost: g.MinCost, MaxColumns: g.MaxColumns}, CostStep: g.CostStep}
	for _, row := range g.SideRows {
		model.Side.Rows = append(model.Side.Rows, spp.SideRow{Lower: *cmp.Or(row.Lower, new(math.Inf(-1))), Upper: *cmp.Or(row.Upper, new(math.Inf(1)))})
	}
	for _, v := range g.SideVariables {
		model.Side.Variables = append(model.Side.Variables,
			spp.SideVariable{Cost: v.Cost, Limit: v.Limit, Entries: entriesOf(v.Side)})
	}
	if g.Uncovered != nil {
		prices := make([]float64, len(g.Uncovered))
		for task, price := range g.Uncovered {
			prices[task] = *cmp.Or(price, new(math.Inf(1)))
		}
		model.Model, err = model.AllowUncovered(prices)
	}
	model.CostLimit = g.CostLimit
	return model, cmp.Or(err, model.Side.Check())
}

// offered returns an oracle with only the abilities that the greeting names.
func (g greeting) offered(child fullOracle) (pricing.Oracle, error) {
	own := linker{Oracle: child}
	for k, link := range g.Links {
		if len(link) != 2 || link[0] == link[1] || slices.Min(link) < 0 || int(slices.Max(link)) >= g.Tasks {
			return nil, fmt.Errorf("link %d is %v, and must be two different tasks", k, link)
		}
		own.links = append(own.links, [2]int32(link))
	}
	switch {
	case g.Links != nil && g.Enumerates:
		return struct {
			linker
			pricing.Enumerator
		}{own, child}, nil
	case g.Links != nil:
		return own, nil
	case g.Enumerates:
		return child, nil
	}
	return struct{ pricing.Oracle }{child}, nil
}

// start returns the columns to begin from, checked.
func (g greeting) start() ([]spp.Column, error) {
	duals := spp.Duals{Tasks: make([]float64, g.Tasks), Side: make([]float64, len(g.SideRows))}
	result, err := answer{Columns: g.Start}.result(duals, g)
	if err != nil {
		return nil, fmt.Errorf("start: %w", err)
	}
	return result.Columns, nil
}

type linker struct {
	pricing.Oracle
	links [][2]int32
}

func (l linker) Links() [][2]int32 { return l.links }

// anyColumn is the threshold when every column is wanted. Any language can read it and add to it.
const anyColumn = 1e30

var rigours = map[pricing.Rigour]string{
	pricing.Quick: "quick", pricing.Careful: "careful", pricing.Bounded: "bounded", pricing.Exact: "exact",
}

type question struct {
	// Duals has null for a task that must not be covered.
	Duals     []*float64 `json:"duals"`
	SideDuals []float64  `json:"side_duals"`
	Threshold float64    `json:"threshold"`
	Limit     int        `json:"limit"`
	Exact     bool       `json:"exact"`
	Rigour    string     `json:"rigour"`
	Enumerate bool       `json:"enumerate,omitempty"`
	// Partition has the classes of two tasks or more. With no Penalty, no column may break one.
	Partition [][]int32 `json:"partition,omitempty"`
	Penalty   float64   `json:"penalty,omitempty"`
}

func (g greeting) questionOf(request pricing.Request) question {
	q := question{
		Duals: make([]*float64, len(request.Duals.Tasks)), SideDuals: append([]float64{}, request.Duals.Side...),
		Threshold: min(request.Threshold, anyColumn), Limit: request.Limit, Exact: request.Rigour >= pricing.Bounded,
		Rigour: rigours[request.Rigour],
	}
	for task, dual := range request.Duals.Tasks {
		if !math.IsInf(dual, -1) {
			q.Duals[task] = &dual
		}
	}
	if request.Partition == nil || !(request.Penalty > 0) || !g.Partitions && g.Links == nil {
		return q
	}
	for class := range request.Partition.Len() {
		if tasks := request.Partition.Class(class); len(tasks) > 1 {
			q.Partition = append(q.Partition, tasks)
		}
	}
	if q.Partition != nil && !math.IsInf(request.Penalty, 1) {
		q.Penalty = request.Penalty
	}
	return q
}

type column struct {
	Cost  *float64 `json:"cost"`
	Tasks []*int32 `json:"tasks"`
	Side  []entry  `json:"side"`
	Path  []int32  `json:"path"`
}

type answer struct {
	Columns    []column `json:"columns"`
	Exhaustive bool     `json:"exhaustive"`
	Floor      *float64 `json:"floor"`
}

// result checks an answer against the question, and against the promises of the greeting.
func (a answer) result(duals spp.Duals, promised greeting) (pricing.Result, error) {
	result := pricing.Result{Exhaustive: a.Exhaustive, Floor: a.Floor}
	for k, c := range a.Columns {
		if c.Cost == nil || slices.Contains(c.Tasks, nil) {
			return result, fmt.Errorf("column %d has no cost, or null for a task", k)
		}
		column := spp.Column{Cost: *c.Cost, Side: entriesOf(c.Side), Path: c.Path}
		for _, task := range c.Tasks {
			column.Tasks = append(column.Tasks, *task)
		}
		slices.Sort(column.Tasks)
		if err := promised.check(column, duals); err != nil {
			return result, fmt.Errorf("column %d: %w", k, err)
		}
		result.Columns = append(result.Columns, column)
	}
	return result, nil
}

func (g greeting) check(column spp.Column, duals spp.Duals) error {
	const tolerance = 1e-6
	if err := column.Check(len(duals.Tasks), len(duals.Side)); err != nil {
		return err
	}
	for _, task := range column.Tasks {
		if math.IsInf(duals.Tasks[task], -1) {
			return fmt.Errorf("it covers task %d, whose dual was null", task)
		}
	}
	if g.MinCost > 0 && column.Cost < g.MinCost || g.CostStep > 0 && math.Abs(math.Remainder(column.Cost, g.CostStep)) > tolerance*g.CostStep {
		return fmt.Errorf("its cost, %v, breaks the promised min_cost or cost_step", column.Cost)
	}
	return nil
}

// line is a greeting or an answer.
type line interface{ isLine() }

func (*greeting) isLine() {}
func (*answer) isLine()   {}

// decode passes over the byte-order mark that some languages begin their output with.
func decode(text []byte, into line) error {
	const shown = 80
	decoder := json.NewDecoder(bytes.NewReader(bytes.TrimPrefix(text, []byte("\ufeff"))))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(into)
	if _, end := decoder.Token(); err == nil && !errors.Is(end, io.EOF) {
		err = errors.New("there is more after the object")
	}
	if err != nil {
		return fmt.Errorf("%q is not as the protocol says: %w", text[:min(len(text), shown)], err)
	}
	return nil
}
