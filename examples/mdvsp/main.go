// Mdvsp schedules buses from several depots, on the instances of Pepin, Desaulniers, Hertz and
// Huisman (2009). A column is one bus's route, and a side row limits each depot's buses.
package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/examples/internal/program"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/pricing/paths"
	"github.com/partita-solver/partita/spp"
)

type route struct {
	Depot int   `json:"depot"`
	Trips []int `json:"trips"`
}

func main() { program.Main(parse) }

// parse reads the numbers of depots and trips, each depot's buses, and a matrix of costs with the
// depots first. A cost of -1 forbids a move.
func parse(r io.Reader) (problem program.Problem[route], err error) {
	const mostNumber, mostEdges = 1_000_000_000, 100_000_000
	var numbers []int
	words := bufio.NewScanner(r)
	for words.Split(bufio.ScanWords); words.Scan(); {
		number, err := strconv.Atoi(words.Text())
		if err != nil || number < -1 || number > mostNumber {
			return problem, fmt.Errorf("number %d is %q, and must be whole and from -1 to %d", len(numbers)+1, words.Text(), mostNumber)
		}
		numbers = append(numbers, number)
	}
	if len(numbers) < 2 || min(numbers[0], numbers[1]) < 1 || max(numbers[0], numbers[1]) > len(numbers) {
		return problem, errors.Join(words.Err(), errors.New("it must begin with the numbers of depots and trips"))
	}
	depots, side := numbers[0], numbers[0]+numbers[1]
	if want := 2 + depots + side*side; len(numbers) != want {
		return problem, errors.Join(words.Err(), fmt.Errorf("it has %d numbers, and its first two call for %d", len(numbers), want))
	}
	if depots*numbers[1]*numbers[1] > mostEdges {
		return problem, fmt.Errorf("its depots times the square of its trips must be at most %d", mostEdges)
	}
	return model(numbers[2:2+depots], numbers[1], func(from, to int) int { return numbers[2+depots+from*side+to] })
}

// model has a vertex for each trip, and then a source and a sink for each depot.
func model(buses []int, trips int, cost func(from, to int) int) (program.Problem[route], error) {
	depots := len(buses)
	g := paths.Graph{Vertices: make([]paths.Vertex, trips+2*depots)}
	m := colgen.Model{Tasks: trips, MinCost: math.Inf(1), CostLimit: 1}
	join := func(from, to, price int) {
		if price >= 0 {
			g.Edges, m.CostLimit = append(g.Edges, paths.Edge{From: from, To: to, Cost: float64(price)}), max(m.CostLimit, 2*float64(trips)*float64(price)+1)
		}
	}
	for trip := range trips {
		g.Vertices[trip].Tasks = []int32{int32(trip)}
		for next := range trips {
			join(trip, next, cost(depots+trip, depots+next))
		}
	}
	for depot, count := range buses {
		source, out, in := trips+2*depot, math.Inf(1), math.Inf(1)
		m.Side.Rows = append(m.Side.Rows, spp.SideRow{Lower: math.Inf(-1), Upper: float64(count)})
		g.Vertices[source].Side = []spp.Entry{{Row: int32(depot), Value: 1}}
		g.Terminals = append(g.Terminals, paths.Terminals{Source: source, Sink: source + 1})
		for trip := range trips {
			join(source, trip, cost(depot, depots+trip))
			join(trip, source+1, cost(depots+trip, depot))
			out, in = min(out, float64(max(cost(depot, depots+trip), 0))), min(in, float64(max(cost(depots+trip, depot), 0)))
		}
		m.MinCost = min(m.MinCost, out+in)
	}
	oracle, err := paths.New(g, paths.Resources[struct{}]{}, 0)
	m.Oracle = oracle
	return program.Problem[route]{Model: integral.Model{Model: m, CostStep: 1}, Describe: func(column spp.Column) route {
		r := route{Depot: (g.Edges[column.Path[0]].From - trips) / 2}
		for _, edge := range column.Path[1:] {
			r.Trips = append(r.Trips, g.Edges[edge].From)
		}
		return r
	}}, err
}
