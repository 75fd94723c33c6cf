package network

import (
	"cmp"
	"slices"
	"sort"

	"github.com/partita-solver/partita/vcsp/internal/rules"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Network is an instance, or a part of one, as a graph. A trip of s segments is a chain of
// s+3 nodes, from a depot through its stops and back; each of the s+2 arcs between them is one
// task. A trip has a chain for each fleet that may run it, and they share its tasks.
// Links join last stops to first stops. Chains are numbered by departure, so every link
// leads to a higher number.
type Network struct {
	*whole
	Trips   []Chain
	Nodes   []Node
	ArcCost []float64 // by the node that the arc leaves
	AtPlace [][]int32 // by place: the nodes there, by time

	departures []departure // by chain
}

// whole is what the parts of a day share.
type whole struct {
	Day  *timetable.Day
	Walk [][]int
	Rows sideRows
	// Resources are by duty type.
	Resources []*rules.Resources
	tasks     int
	// firstChain is by a trip's number, in the whole day, and has one more at the end.
	firstChain   []int32
	longestDrive []int32 // by the place that it leaves
	keepsBlocks  bool
}

// Chain is a trip on a bus of one fleet.
type Chain struct {
	*timetable.Trip
	// Number is the trip's place in the day, by departure.
	Number, Fleet     int32
	DepotOut, DepotIn int32 // its first and last node
	StartTask         int32
	// Predecessor and Successor are the numbers of the trips that its bus must come from and go on to, or -1.
	Predecessor, Successor int32
	// Held says that it has no links but those.
	Held bool

	line int32
	// inWhole and nodeShift give the numbers that the chain and its nodes have in the whole day.
	inWhole, nodeShift int32
}

// FirstStop returns the node at which the trip begins.
func (t *Chain) FirstStop() int32 { return t.DepotOut + 1 }

// LastStop returns the node at which it ends.
func (t *Chain) LastStop() int32 { return t.DepotIn - 1 }

// EndTask returns the task of taking its bus away.
func (t *Chain) EndTask() int32 { return t.StartTask + t.DepotIn - t.DepotOut - 1 }

// Node is a place and a time on a chain.
type Node struct {
	Time, Place, Trip int32
	// SignOn and SignOff are when a duty that begins or ends here does so at the depot.
	SignOn, SignOff int32
	// Task is on the arc that leaves it, and the one before that on the arc that enters.
	Task int32
	// Row is the side row that counts the pieces which begin here, less those which end; or -1.
	Row int32
}

// New takes a day that must then not change.
func New(in *timetable.Day) *Network {
	n := &Network{whole: &whole{Day: in, Walk: in.Walk}}
	order := make([]*timetable.Trip, len(in.Trips))
	for k := range order {
		order[k] = &in.Trips[k]
	}
	slices.SortStableFunc(order, func(a, b *timetable.Trip) int { return cmp.Compare(a.First().Time, b.First().Time) })
	lines := make(map[string]int32)
	for number, trip := range order {
		if _, known := lines[trip.Line]; !known {
			lines[trip.Line] = int32(len(lines))
		}
		n.firstChain = append(n.firstChain, int32(len(n.Trips)))
		for _, fleet := range trip.Fleets {
			n.addChain(Chain{Trip: trip, Number: int32(number), Fleet: fleet, StartTask: int32(n.tasks), Predecessor: -1, Successor: -1, line: lines[trip.Line]})
		}
		n.tasks += len(trip.Stops) + 1
	}
	n.firstChain = append(n.firstChain, int32(len(n.Trips)))
	for _, drives := range in.Drive {
		n.longestDrive = append(n.longestDrive, int32(slices.Max(drives)))
	}
	numbers := n.TripNumbers()
	for number, trip := range order {
		if trip.Next != "" {
			n.join(int32(number), numbers[trip.Next])
		}
	}
	for kind := range in.Rules.DutyTypes {
		n.Resources = append(n.Resources, rules.ResourcesOf(in, &in.Rules.DutyTypes[kind]))
	}
	n.numberRows()
	n.index()
	return n
}

func (n *Network) addChain(chain Chain) {
	in, depot := n.Day, int(n.Day.Fleets[chain.Fleet].Depot)
	chain.DepotOut, chain.inWhole = int32(len(n.Nodes)), int32(len(n.Trips))
	add := func(time, place int) {
		n.Nodes = append(n.Nodes, Node{
			Time: int32(time), Place: int32(place), Trip: chain.inWhole, Task: chain.StartTask + int32(len(n.Nodes)) - chain.DepotOut, Row: -1,
			SignOn:  int32(time - n.Walk[depot][place] - int(in.Rules.SignOn)),
			SignOff: int32(time + n.Walk[place][depot] + int(in.Rules.SignOff)),
		})
	}
	add(int(chain.First().Time)-in.Drive[depot][chain.First().Place]-int(in.Rules.PullOutCheck), depot)
	for _, stop := range chain.Stops {
		add(int(stop.Time), int(stop.Place))
	}
	add(int(chain.Last().Time)+in.Drive[chain.Last().Place][depot]+int(in.Rules.PullInCheck), depot)
	chain.DepotIn = int32(len(n.Nodes) - 1)
	n.Trips = append(n.Trips, chain)
	for v := chain.DepotOut; v < chain.DepotIn; v++ {
		cost := in.Costs.WorkMinute * float64(n.Nodes[v+1].Time-n.Nodes[v].Time)
		if v == chain.DepotOut || v == chain.LastStop() {
			cost += in.Costs.DeadheadMinute * float64(n.DrivingAfter(v))
		}
		if v == chain.DepotOut {
			cost += in.Costs.PullOut
		}
		n.ArcCost = append(n.ArcCost, cost)
	}
	n.ArcCost = append(n.ArcCost, 0)
}

// DrivingAfter returns the minutes at the wheel on the arc that leaves a node along its trip.
func (n *Network) DrivingAfter(v int32) int32 {
	minutes := n.Nodes[v+1].Time - n.Nodes[v].Time
	switch chain := &n.Trips[n.Nodes[v].Trip]; v {
	case chain.DepotOut:
		return minutes - n.Day.Rules.PullOutCheck
	case chain.LastStop():
		return minutes - n.Day.Rules.PullInCheck
	}
	return minutes
}

// FreeAgain returns when a bus that goes in after a chain may leave the depot.
func (n *Network) FreeAgain(chain *Chain) int32 {
	return n.Nodes[chain.DepotIn].Time + n.Day.Rules.DepotLayover
}

// index lists the nodes by place, and the departures.
func (n *Network) index() {
	n.AtPlace = make([][]int32, len(n.Day.Places))
	for v, node := range n.Nodes {
		n.AtPlace[node.Place] = append(n.AtPlace[node.Place], int32(v))
	}
	for _, nodes := range n.AtPlace {
		slices.SortFunc(nodes, func(a, b int32) int { return cmp.Or(cmp.Compare(n.Nodes[a].Time, n.Nodes[b].Time), cmp.Compare(a, b)) })
	}
	n.listDepartures()
}

// Tasks returns their number in the whole day.
func (n *Network) Tasks() int { return n.tasks }

// TaskAfter returns the task on the arc that leaves a node along its trip.
func (n *Network) TaskAfter(v int32) int32 { return n.Nodes[v].Task }

// TripOf returns the first chain that has a task.
func (n *Network) TripOf(task int32) int32 {
	return int32(sort.Search(len(n.Trips), func(k int) bool { return n.Trips[k].EndTask() >= task }))
}

// TripNumbers returns the trips' numbers by id.
func (n *Network) TripNumbers() map[string]int32 {
	number := make(map[string]int32, len(n.Day.Trips))
	for _, chain := range n.Trips {
		number[chain.ID] = chain.Number
	}
	return number
}

// Numbered returns the first chain of a trip, in the whole day.
func (n *Network) Numbered(number int32) *Chain { return &n.Trips[n.firstChain[number]] }

// ChainsOf returns a trip's chains in the whole day, from one up to but not including another.
func (n *Network) ChainsOf(number int32) (from, to int32) {
	return n.firstChain[number], n.firstChain[number+1]
}

// Find returns the chain of a trip in a fleet, if there is one.
func (n *Network) Find(number, fleet int32) (int32, bool) {
	k := sort.Search(len(n.Trips), func(k int) bool {
		return n.Trips[k].Number > number || n.Trips[k].Number == number && n.Trips[k].Fleet >= fleet
	})
	return int32(k), k < len(n.Trips) && n.Trips[k].Number == number && n.Trips[k].Fleet == fleet
}

// Depot returns the place that a chain's bus belongs to.
func (n *Network) Depot(chain int32) int32 { return n.Day.Fleets[n.Trips[chain].Fleet].Depot }

// TasksOf returns the tasks of the trips with the given numbers, in order.
func (n *Network) TasksOf(numbers ...int32) []int32 {
	var tasks []int32
	for _, number := range numbers {
		for chain, task := n.Numbered(number), n.Numbered(number).StartTask; task <= chain.EndTask(); task++ {
			tasks = append(tasks, task)
		}
	}
	return tasks
}

// Events returns the number of places and minutes at which a driver can be relieved.
func (n *Network) Events() (count int) {
	for place, nodes := range n.AtPlace {
		for k, v := range nodes {
			if n.Day.Places[place].Relief && (k == 0 || n.Nodes[nodes[k-1]].Time != n.Nodes[v].Time) {
				count++
			}
		}
	}
	return count
}
