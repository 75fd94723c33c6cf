package vcsp

import (
	"math/rand/v2"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// generalNetwork writes the duties for the general labelling. Each piece of each
// type has two copies of the nodes: one before its first move, and one after.
func generalNetwork(n *network) pricing.Network {
	const length, work, spread = 0, 1, 2
	costs := n.instance.Costs
	g := pricing.Network{Resources: 3, Nodes: make([]pricing.Node, 2), Sink: 1}
	layer := func(windows ...pricing.Window) int {
		for range n.nodes {
			g.Nodes = append(g.Nodes, pricing.Node{Windows: windows})
		}
		return len(g.Nodes) - len(n.nodes)
	}
	wait := func(from, to int, minutes int32, arc pricing.Arc) {
		arc.From, arc.To, arc.Cost, arc.Use = from, to, arc.Cost+costs.SpreadMinute*float64(minutes), []float64{0, 0, float64(minutes)}
		g.Arcs = append(g.Arcs, arc)
	}
	for kind, t := range n.instance.Rules.DutyTypes {
		limits := []pricing.Window{{Resource: length, Max: float64(t.MaxPiece)}, {Resource: work, Max: float64(t.MaxWork)}, {Resource: spread, Max: float64(t.MaxSpread)}}
		ended := -1
		for range t.Pieces {
			fresh, moving := layer(), layer(limits...)
			drive := func(u, v int32, arc pricing.Arc) {
				minutes := float64(n.nodes[v].time - n.nodes[u].time)
				arc.To, arc.Cost, arc.Use = moving+int(v), arc.Cost+costs.SpreadMinute*minutes, []float64{minutes, minutes, minutes}
				for _, from := range []int{fresh, moving} {
					arc.From = from + int(u)
					g.Arcs = append(g.Arcs, arc)
				}
			}
			for trip, chain := range n.trips {
				for v := chain.depotOut; v < chain.depotIn; v++ {
					arc := pricing.Arc{Cost: n.arcCost[n.taskAfter(v)], Tasks: []int32{n.taskAfter(v)}}
					if v == chain.depotOut {
						arc.Side = []spp.Entry{{Row: n.rows.pullOut[trip], Value: 1}}
					} else if v == chain.lastStop() {
						arc.Side = []spp.Entry{{Row: n.rows.pullIn[trip], Value: -1}}
					}
					drive(v, v+1, arc)
				}
				for _, l := range n.links[trip] {
					drive(chain.lastStop(), n.trips[l.to].firstStop(), pricing.Arc{Cost: l.cost, Tasks: []int32{chain.endTask(), n.trips[l.to].startTask}})
				}
			}
			for v, to := range n.nodes {
				if ended < 0 {
					wait(0, fresh+v, to.time-to.signOn, pricing.Arc{Cost: costs.Duty, Side: []spp.Entry{{Row: n.rows.typeRow(int32(kind)), Value: 1}}})
					continue
				}
				for u, from := range n.nodes {
					if rest := Minutes(int(to.time-from.time) - n.walk[from.place][to.place]); rest >= t.MinBreak && rest <= t.MaxBreak {
						wait(ended+u, fresh+v, to.time-from.time, pricing.Arc{Resets: []int{length}})
					}
				}
			}
			ended = layer(pricing.Window{Resource: length, Min: float64(t.MinPiece), Max: infinity})
			for v := range n.nodes {
				wait(moving+v, ended+v, 0, pricing.Arc{})
			}
		}
		home := layer(limits...)
		for v, node := range n.nodes {
			wait(ended+v, home+v, node.signOff-node.time, pricing.Arc{})
			wait(home+v, 1, 0, pricing.Arc{})
		}
	}
	return g
}

func randomDuals(random *rand.Rand, n *network) spp.Duals {
	scale := n.instance.Costs.Duty/4 + 40
	duals := spp.Duals{Tasks: make([]float64, n.tasks()), Side: make([]float64, n.rows.count())}
	forbidden := testkit.Pick(random, 0, 0.2)
	for task := range duals.Tasks {
		if duals.Tasks[task] = scale * (random.NormFloat64() + 0.5); random.Float64() < forbidden {
			duals.Tasks[task] = -infinity
		}
	}
	for row := range duals.Side {
		duals.Side[row] = scale * random.NormFloat64()
	}
	return duals
}

func leastReducedCost(t *testing.T, oracle pricing.Oracle, request pricing.Request) float64 {
	t.Helper()
	least := infinity
	for _, column := range testkit.Must(oracle.Price(t.Context(), request))(t).Columns {
		least = min(least, request.Duals.ReducedCost(column))
	}
	return least
}

func TestOracleAgreesWithGeneralLabelling(t *testing.T) {
	testkit.Seeded(t, 200, func(t *testing.T, random *rand.Rand) {
		in := oddInstance(random)
		if random.IntN(10) == 0 {
			in = testkit.Must(Generate(25, 2, random.Int64()))(t)
		}
		n := testkit.Must(newNetwork(in))(t)
		own, general := newOracle(n, 2), testkit.Must(pricing.NewLabelling(generalNetwork(n)))(t)
		for range 3 {
			request := pricing.Request{Duals: randomDuals(random, n), Threshold: testkit.Pick(random, 0, infinity)}
			if got, want := leastReducedCost(t, own, request), leastReducedCost(t, general, request); got != want && !testkit.Near(got, want) {
				t.Fatalf("the least reduced cost is %v, and by labelling %v", got, want)
			}
		}
	})
}

func TestOracleReturnsOnlyLegalDuties(t *testing.T) {
	testkit.Seeded(t, 100, func(t *testing.T, random *rand.Rand) {
		n := testkit.Must(newNetwork(oddInstance(random)))(t)
		request := pricing.Request{Duals: randomDuals(random, n), Threshold: infinity, Partition: n.partitionByTrip(), Penalty: testkit.Pick(random, 0, 10, infinity)}
		for _, column := range testkit.Must(newOracle(n, 1).Price(t.Context(), request))(t).Columns {
			if back, _ := n.legalDuties(n.schedule([]spp.Column{column})); len(back) != 1 || !back[0].Equal(column) {
				t.Fatalf("the verifier refuses %+v", dutyOf(column))
			}
			if request.Penalty == infinity && request.Partition.Incompatibility(column.Tasks) > 0 {
				t.Fatalf("%+v is incompatible", dutyOf(column))
			}
		}
	})
}

func BenchmarkPrice(b *testing.B) {
	n := testkit.Must(newNetwork(city(b, 160, 8)))(b)
	o, request := newOracle(n, 0), pricing.Request{Duals: n.guessDuals(int(n.rows.count()))}
	for b.Loop() {
		testkit.Must(o.Price(b.Context(), request))(b)
	}
}

func BenchmarkRelax(b *testing.B) {
	in := city(b, 80, 8)
	for b.Loop() {
		testkit.Must(Relax(b.Context(), in, RelaxOptions{}))(b)
	}
}
