package plan

import (
	"context"
	"fmt"
	"math"
)

// Sizes are those at which a solver changes its method. Unless its name says otherwise, a size counts tasks.
type Sizes struct {
	Interior, Descent, Large, Careful, UncountedCareful, Neighbourhood, Proof int
	CrowdedRows, DenseRows, ExactEntries                                      int
	BriefWork                                                                 float64

	Huge, LongClass, Replan, DistrictNodes, CrowdedChains int
	ListedLinks, PricedLinks, PromptLinks, FlowLinks      int
}

var usual = Sizes{
	// Past this, descent estimates sooner than the interior-point master, and a complementary problem is slow.
	Interior: 300,
	// Past this, descent from good duals is also the faster way to an exact optimum, until near the end.
	Descent: 400,
	// Past this, the relaxation is too slow to solve closely, or to wait for before a first dive.
	Large: 2000,
	// So many tasks are left when a dive stops fixing columns on rough estimates, and begins to test each step.
	// With no count to round up, careful steps have no slack, and so come later.
	Careful: 700, UncountedCareful: 200,
	// A larger neighbourhood is hardly quicker than a whole dive.
	Neighbourhood: 1500,
	// Up to this, over-generation usually ends in a proof.
	Proof: 250,
	// Past this, so many columns share a side row that descent must scale the row down.
	CrowdedRows: 5000,
	// Past this, the interior-point master's dense factor is too large.
	DenseRows: 8000,
	// Past this, the exact search of listed columns and its heuristics are too slow to rely on.
	ExactEntries: 3_000_000,
	// A search spends this, a few seconds' work, on a step that may well gain nothing.
	BriefWork: 3e9,

	// Past this, greedy duties take too long, and so do relaxed paths for a first bound.
	Huge: 7000,
	// Past this, there are so many ways to fill a duty that half the relief points will do for a first dive.
	LongClass: 25_000,
	// Up to this, a re-plan reopens every duty at once.
	Replan: 500,
	// Pricing grows faster than the square of the nodes, so a day of twice this many is priced in districts.
	DistrictNodes: 4000,
	// Past this, so many columns of the flow of buses share a row that the row must be scaled down.
	CrowdedChains: 600,
	// The flow of buses lists ListedLinks sooner than it prices them. A few gigabytes hold PricedLinks.
	ListedLinks: 150_000, PricedLinks: 6_000_000,
	// The flow for the best blocks takes some ten seconds on PromptLinks, and some minutes on FlowLinks.
	PromptLinks: 20_000_000, FlowLinks: 150_000_000,
}

const (
	// ProximalWeight is the first one under a heuristic oracle: a row that is missed altogether raises its dual by a
	// typical dual over this.
	ProximalWeight = 4
	// ComplementaryColumns for each task keep the complementary problem quick. Three times as many take ten times
	// as long.
	ComplementaryColumns = 20
	// ConflictDegree limits the columns that weigh in ISU2D's conflict graph. Directions seldom have a column of
	// higher degree, and such columns would join every pair of vertices.
	ConflictDegree = 4
	// ConflictVertices keeps that dense graph and its cubic cuts affordable.
	ConflictVertices = 1500
)

// Columns returns how many to ask an oracle for at once: as many as a master of so many rows can use well.
func Columns(rows int) int { return 2*rows + 100 }

// BriefWork returns a few seconds' work.
func BriefWork(ctx context.Context) float64 { return sizesOf(ctx).BriefWork }

// IsCrowded reports whether descent must scale down the side rows of a master.
func IsCrowded(ctx context.Context, rows int) bool { return rows > sizesOf(ctx).CrowdedRows }

// ForRelaxation plans the solution of a relaxation.
func ForRelaxation(ctx context.Context, freeTasks int) Relaxation {
	z := sizesOf(ctx)
	return Relaxation{Descend: freeTasks > z.Descent, SettledRows: z.Large, ActiveSideRows: z.Large}
}

// Report tells what was chosen for the proximal method.
func (r Relaxation) Report(ctx context.Context, to Listener, freeTasks int) {
	to.choose("master", r.Descend, "coordinate descent, then interior points", "interior points",
		against(freeTasks, sizesOf(ctx).Descent, "tasks"))
}

// ForSearch plans the search for integer solutions among generated columns.
func ForSearch(ctx context.Context, m Model) Search {
	z := sizesOf(ctx)
	large, hundreds := m.Tasks > z.Large, m.Tasks > z.Interior
	// With several side rows for each task, as with fleets, a few free tasks are as much work as many.
	width := 1
	if m.Tasks > 0 {
		width = max(m.SideRows/m.Tasks, 1)
	}
	const rootRows = 400_000 // over a master's rows, the iterations that bring it near enough to dive from
	const mostLanes, otherOperators = 12, 4
	isWide := m.HasForks && m.Tasks > either(m.HasLocalSearch, z.Proof/5, z.Careful)
	lanes := either(isWide && m.Tasks > z.Careful, min(m.Tasks/(width*z.Neighbourhood)+2, mostLanes), 1)
	return Search{
		Width:           either(isWide, lanes+otherOperators, 1),
		LocalSearchWork: min(1e4*float64(m.Tasks)*float64(m.Tasks), z.BriefWork/3),
		Model:           m, BriefWork: z.BriefWork, BoundByRelaxed: m.HasRelaxed && hundreds,
		Opening: Opening{
			DiveInLikely: m.HasLikely && large && !m.HasStart, Survey: m.HasSurvey && m.Tasks > 2*z.Proof,
			BoundAtGuess: large && (!m.HasRelaxed || !hundreds), GreedyTasks: z.Interior,
			RepairTasks: either(large, -1, z.Interior),
		},
		Estimates: Estimates{
			ToVertex: m.Taskless, Phases: !large && !m.Aggregated && !m.Standard,
			InteriorRows: z.Interior, RootInteriorRows: either(large, z.Interior, z.Interior+2*z.Interior/3),
			Iterations: min(max(rootRows/(m.Tasks+m.SideRows), 50), 300),
			Coarseness: either(m.Aggregated, 5.0, 1), // a closer estimate would only be of one partition
		},
		Root: Root{
			Rough: large, Limited: large || m.CountsTradeOff, ToGap: 2*m.Tasks > 3*z.Careful,
			Hasty: m.Aggregated || large && !m.HasHeuristic, Overestimates: m.Aggregated,
		},
		Aggregation: Aggregation{
			Allowed: !m.Standard && !m.Taskless && hundreds, WholeTasks: z.Interior / width, FixedTasks: z.Large,
		},
		Dive: Dive{
			CarefulTasks: either(!m.HasCounts || m.CountsTradeOff || m.Aggregated, z.UncountedCareful, z.Careful) / width,
			EndTasks:     z.Interior, OnePerSequence: width > 1, PerturbedTasks: z.Interior,
			Step: either(m.Aggregated, Step{0.08, 8}, Step{0.05, 12}), HastyStep: Step{0.13, 6},
			BriefTasks: either(m.Aggregated, math.MaxInt, z.Large), GrowingIterations: m.Aggregated,
			Sharpens: m.Aggregated && large || m.Tasks > z.Huge && width == 1,
		},
		Neighbourhoods: Neighbourhoods{
			Tasks:      either(m.Aggregated, 2*z.Neighbourhood, z.Neighbourhood),
			RoughTasks: either(!m.HasCounts || m.Aggregated, -1, z.Large), HastyRepairs: m.Aggregated, Lanes: lanes,
			Weight: either(m.Aggregated, 0.5, 1),
		},
		Recombination: Recombination{
			// The heuristics for listed columns take no account of a stock that passes from row to row. On several
			// thousand tasks, the relaxation of a list alone takes a minute.
			Allowed: m.Tasks <= 2*z.Large && !m.PassesStock, Opens: !large && !m.Taskless,
			FewTasks: m.Tasks <= 2*z.Proof, InteriorRows: z.Large,
		},
		Directions: Directions{BesideDives: !large, PartTasks: z.Interior},
		Proofs: Proofs{
			ToGap: large || !m.CountsColumns, Exact: !large,
			Eager: m.Tasks <= z.Proof, Persistent: m.Tasks <= z.Proof && !m.HasCounts, Near: m.Tasks <= 4*z.Proof,
			MostLoss: either(m.ProvesAtOnce, 0.0005, 0.1), FirstWeight: either(m.ProvesAtOnce, 0.8, 0),
			OfOwnModel: !m.HasRelaxed || m.Tasks <= 2*z.Large, Anneal: m.Tasks > z.Careful,
		},
	}
}

// Report tells what was chosen.
func (s Search) Report(ctx context.Context, to Listener) {
	z, tasks := sizesOf(ctx), s.Model.Tasks
	if s.Estimates.ToVertex {
		to.report("relaxations", "solved to a vertex", "some columns cover no task")
	} else {
		to.choose("relaxations", s.Root.Rough, "estimated roughly", "estimated closely", against(tasks, z.Large, "tasks"))
	}
	if s.Opening.DiveInLikely {
		to.report("first dive", "in the model's easier problem", against(tasks, z.Large, "tasks"))
	}
	if s.BoundByRelaxed {
		to.report("first bound", "from the relaxed model", against(tasks, z.Interior, "tasks"))
	}
	to.choose("recombination", s.Recombination.Allowed, "on", "off", either(s.Model.PassesStock,
		"side variables pass a stock from row to row", against(tasks, 2*z.Large, "tasks")))
	to.choose("over-generation", s.Proofs.Near, "on, if the oracle enumerates", "only while there is no solution",
		against(tasks, 4*z.Proof, "tasks"))
	switch {
	case s.Model.Standard:
		to.report("aggregation", "off", "the method is standard")
	case s.Model.Taskless:
		to.report("aggregation", "off", "some columns cover no task")
	case !s.Aggregation.Allowed:
		to.report("aggregation", "off", against(tasks, z.Interior, "tasks"))
	}
}

// Aggregates decides whether bi-dynamic aggregation pays. With an exact and cheap oracle it does not: dives then end
// dearer than those on the whole problem, and no sooner. It calls keepsToPartition only if all else allows it.
func Aggregates(to Listener, p Probe, keepsToPartition func() (bool, error)) (bool, error) {
	// The best columns at guessed duals may be far shorter than those of any good solution.
	length, least := max(p.PricedLength, p.SolutionLength), 2*p.ClassesPerColumn
	reason := fmt.Sprintf("columns have %.1f tasks, and it needs %d", length, least)
	pays, err := false, error(nil)
	switch {
	case p.IsExact && !p.OffersLinks:
		reason = "the oracle is exact even when a quick answer will do"
	case length >= float64(least):
		pays, err = keepsToPartition()
		reason = either(pays, reason, "the oracle does not keep to a partition")
	}
	to.choose("aggregation", pays, "bi-dynamic", "off", reason)
	return pays, err
}

// ForList plans the search among listed columns.
func ForList(ctx context.Context, tasks, entries int) List {
	z := sizesOf(ctx)
	return List{Large: entries > z.ExactEntries, QuickIncrements: tasks > 2*z.Interior, Simplex: tasks > z.DenseRows}
}

// Report tells what was chosen.
func (l List) Report(ctx context.Context, to Listener, tasks, entries int) {
	z := sizesOf(ctx)
	to.choose("master", l.Simplex, "simplex", "proximal", against(tasks, z.DenseRows, "tasks"))
	to.choose("first solutions", l.Large, "dives by column generation", "beam and local search",
		against(entries, z.ExactEntries, "entries"))
}

// ForDay plans the scheduling of buses and drivers.
func ForDay(ctx context.Context, t Timetable) Day {
	z := sizesOf(ctx)
	d := Day{
		// Labelling is slower for each node than pricing by pieces, and takes half the memory for each link.
		DistrictNodes:     either(t.ByPieces, z.DistrictNodes, 3*z.DistrictNodes/4),
		PricedLinks:       either(t.ByPieces, z.PricedLinks, 2*z.PricedLinks),
		GreedyDuties:      !t.HasFleets && t.Tasks <= z.Huge && (t.Plain || t.Tasks <= z.Interior),
		GreedyFirstBlocks: t.Links > z.PromptLinks,
		ReusesBlocks:      t.Tasks > z.Huge, LooseFlow: t.Tasks > z.Huge, Survey: t.Tasks > z.Descent,
		ClassMinutes: either[int32](t.Tasks > z.LongClass, 60, 30), ReplansNear: t.Tasks > z.Replan,
		BandMinutes: either[int32](t.Tasks > z.Huge, 40, 20),
	}
	d.InDistricts = t.Fleets > 1 || t.pricedNodes() > 2*z.DistrictNodes || t.Links > d.PricedLinks
	d.Enumerates = (t.ByPieces || t.Tasks <= z.Proof) && t.Links <= d.PricedLinks
	return d
}

// pricedNodes are those that the work of pricing grows with.
func (t Timetable) pricedNodes() int { return either(t.ByPieces && !t.Plain, t.Events, t.Nodes) }

// Report tells what was chosen.
func (d Day) Report(ctx context.Context, to Listener, t Timetable) {
	z := sizesOf(ctx)
	to.choose("pricing", t.ByPieces, "by pieces", "by labelling",
		either(t.ByPieces, "no rule looks inside a piece", "some rule looks inside a piece"))
	to.choose("districts", d.InDistricts, "on", "off",
		either(t.Fleets > 1, "there are several fleets", against(t.pricedNodes(), 2*z.DistrictNodes, "nodes")))
	if d.GreedyFirstBlocks {
		to.report("first blocks", "greedy", against(t.Links, z.PromptLinks, "links"))
	}
}

// ForFlow plans the flow of buses alone.
func ForFlow(ctx context.Context, chains, links int) Flow {
	z := sizesOf(ctx)
	return Flow{Greedy: links > z.FlowLinks, Crowded: chains > z.CrowdedChains, ListsLinks: links <= z.ListedLinks}
}

// EstimatesByDescent reports whether an estimate of a master of so many rows is quicker by descent.
func EstimatesByDescent(ctx context.Context, rows int) bool { return rows > sizesOf(ctx).Interior }

// ConnectingVertices returns how many vertices with no task are not worth thinning out of a graph, beside some that
// have one.
func ConnectingVertices(ctx context.Context, withTasks int) int {
	const perTask = 10
	z := sizesOf(ctx)
	return min(z.Large, z.Large/10+perTask*withTasks)
}

// Shrunk returns a context in which problems of a few dozen tasks are planned as large ones, for tests.
func Shrunk(ctx context.Context) context.Context {
	return Resized(ctx, func(z *Sizes) {
		z.Interior, z.Descent, z.Large, z.Careful, z.UncountedCareful, z.Neighbourhood = 6, 6, 10, 5, 4, 12
		z.CrowdedRows, z.ExactEntries, z.BriefWork = 12, 30, 1e6
		z.DistrictNodes, z.ListedLinks, z.CrowdedChains, z.Huge, z.Replan = 8, 2, 3, 16, 10
	})
}
