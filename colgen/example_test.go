package colgen_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/pricing"
)

type flight struct {
	from, to       string
	leaves, arrive float64 // hours from the first midnight
}

// Two aircraft fly for two days. Crews live in Montreal.
var flights = []flight{
	{"YUL", "YYZ", 7, 8.5}, {"YYZ", "ORD", 9.5, 11.5}, {"ORD", "YYZ", 13, 15}, {"YYZ", "YUL", 16, 17.5}, {"YUL", "BOS", 19, 20.5},
	{"BOS", "YUL", 31, 32.5}, {"YUL", "YYZ", 34, 35.5}, {"YYZ", "YUL", 37, 38.5},
	{"YUL", "YHZ", 8, 10}, {"YHZ", "YUL", 11, 13}, {"YUL", "YYZ", 14, 15.5}, {"YYZ", "YWG", 17, 20},
	{"YWG", "YYZ", 32, 35}, {"YYZ", "YUL", 36, 37.5},
}

const (
	base                    = "YUL"
	maxFlying, maxDuty      = 7.0, 12.0 // hours between rests
	minConnection, minRest  = 0.5, 10.0
	pairingCost, costPerDay = 1000.0, 240.0
)

// The resources that a pairing uses up.
const (
	flying = iota
	onDuty
	resources
)

// pairings has a node for each flight, reached by flying it, and then the source and the sink.
func pairings() pricing.Network {
	source, sink := len(flights), len(flights)+1
	network := pricing.Network{Resources: resources, Nodes: make([]pricing.Node, sink+1), Source: source, Sink: sink}
	for j, f := range flights {
		network.Nodes[j].Windows = []pricing.Window{{Resource: flying, Max: maxFlying}, {Resource: onDuty, Max: maxDuty}}
		airborne := f.arrive - f.leaves
		fly := func(from int, fixed, wait float64) {
			arc := pricing.Arc{From: from, To: j, Tasks: []int32{int32(j)}, Cost: fixed + costPerDay*(wait+airborne)/24}
			if arc.Use = []float64{airborne, wait + airborne}; wait >= minRest {
				arc.Resets, arc.Use[onDuty] = []int{flying, onDuty}, airborne
			}
			network.Arcs = append(network.Arcs, arc)
		}
		if f.from == base {
			fly(source, pairingCost, 0)
		}
		for i, before := range flights {
			if wait := f.leaves - before.arrive; before.to == f.from && wait >= minConnection {
				fly(i, 0, wait)
			}
		}
		if f.to == base {
			network.Arcs = append(network.Arcs, pricing.Arc{From: j, To: sink})
		}
	}
	return network
}

// Crew pairing needs only a network for the general labelling. Crews tend to
// stay with their aircraft, so each aircraft's flights begin as one class.
func Example() {
	oracle, err := pricing.NewLabelling(pairings())
	if err != nil {
		log.Fatal(err)
	}
	byAircraft, err := aggregation.New(len(flights), [][]int32{{0, 1, 2, 3, 4, 5, 6, 7}, {8, 9, 10, 11, 12, 13}})
	if err != nil {
		log.Fatal(err)
	}
	model := colgen.Model{Tasks: len(flights), Oracle: oracle, Partition: byAircraft, MinCost: pairingCost}
	for _, method := range []colgen.Method{colgen.DCA, colgen.Multiphase} {
		result, err := colgen.Solve(context.Background(), model, colgen.Options{Method: method})
		if err != nil {
			log.Fatal(err)
		}
		crews := 0.0
		for _, value := range result.Solution.Values {
			crews += value
		}
		fmt.Printf("%s: %s, cost %.0f, %v crews\n", method, result.Status, result.Solution.Cost, math.Round(crews))
	}
	// Output:
	// dca: optimal, cost 4585, 4 crews
	// multiphase: optimal, cost 4585, 4 crews
}
