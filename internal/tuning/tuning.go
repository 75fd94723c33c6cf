// Package tuning has the sizes at which the solvers change method, each with its reason. No proof
// rests on one. Only tests change them, to run the code for large problems on small ones.
package tuning

// Search is for integral.Generate. Sizes are in tasks.
var Search = struct {
	InteriorTasks, LargeTasks, RootRows, CarefulTasks, UncountedCarefulTasks int
	NeighbourhoodTasks, ProofTasks                                           int
	BriefWork                                                                float64
}{
	// Past this, coordinate descent is faster than the interior-point master, and a complementary problem is slow.
	InteriorTasks: 300,
	// Past this, the relaxation is too slow to solve closely, or to wait for before a first dive.
	LargeTasks: 2000,
	// This over the number of rows is the iterations that bring such a relaxation near enough to dive from.
	RootRows: 400_000,
	// So many are left when a dive stops fixing columns on rough estimates, and begins to test each step.
	CarefulTasks: 700,
	// With no count to round up, careful steps have no slack, and so come later.
	UncountedCarefulTasks: 200,
	// A larger neighbourhood is hardly quicker than a whole dive.
	NeighbourhoodTasks: 1500,
	// Up to this, over-generation usually ends in a proof. It is tried up to four times this.
	ProofTasks: 250,
	// A search spends this, a few seconds' work, on a step that may well gain nothing.
	BriefWork: 3e9,
}

// Relaxation is for column generation.
var Relaxation = struct {
	DescentTasks, CrowdedRows int
	Stiffness                 float64
}{
	// From here, coordinate descent from good first duals is faster than the interior-point method, until near the end.
	DescentTasks: 400,
	// From here, so many columns share a side row that descent must scale it down.
	CrowdedRows: 5000,
	// Under a heuristic oracle, a row that is missed altogether at first raises its dual by a typical one over this.
	Stiffness: 4,
}

// Listed is for integral.Solve.
var Listed = struct{ ExactEntries, InteriorRows, ComplementaryColumns, ConflictDegree, ConflictVertices int }{
	// Past this, the exact search and its heuristics are too slow to rely on.
	ExactEntries: 3_000_000,
	// Past this, the interior-point master's dense factor is too large.
	InteriorRows: 8000,
	// The complementary problem takes so many for each task quickly. With three times as many it is ten times as slow.
	ComplementaryColumns: 20,
	// Directions seldom have a column of higher degree, and those would join every pair in ISU2D's conflict graph.
	ConflictDegree: 4,
	// This keeps that dense graph and its cubic cuts affordable.
	ConflictVertices: 1500,
}

// Day is for buses and drivers.
var Day = struct{ DistrictNodes, MostLinks, ListedLinks, CrowdedChains, HugeTasks, LongClassTasks, ReplanTasks, PromptLinks, FlowLinks int }{
	// Pricing grows faster than the square of the nodes, so a day of twice this many is priced in districts.
	DistrictNodes: 4000,
	// A few gigabytes hold this many, for a search of the whole day.
	MostLinks: 6_000_000,
	// Up to this, the flow of buses lists its links sooner than it prices them.
	ListedLinks: 150_000,
	// Past this, so many of the flow's columns share a row that it must be scaled down.
	CrowdedChains: 600,
	// Past this, greedy duties take too long, and relaxed paths prove a bound so late that the flow must give the first.
	HugeTasks: 7000,
	// Past this, there are so many ways to fill a duty that half the relief points will do for a first dive.
	LongClassTasks: 25_000,
	// Up to this, a re-plan reopens every duty at once.
	ReplanTasks: 500,
	// The flow of buses takes some ten seconds on PromptLinks, and some minutes on FlowLinks. Greedy blocks stand in
	// for it: past the first for the first schedule, and past the second throughout.
	PromptLinks: 20_000_000, FlowLinks: 150_000_000,
}

// Columns is how many to ask an oracle for at once: as many as a master can use well.
func Columns(rows int) int { return 2*rows + 100 }
