package plan

// Relaxation is the settings of colgen.
type Relaxation struct {
	// Descend begins the proximal method with coordinate descent.
	Descend bool
	// SettledRows is the most rows of a master that can be turned into a solution in a moment, after a time limit.
	SettledRows int
	// ActiveSideRows may all be in play at once. Of more side rows, the pool keeps columns for only some.
	ActiveSideRows int
}

// Model is the traits of an integral.Model and of its options.
type Model struct {
	Tasks, SideRows int
	// Taskless: some columns cover no task. PassesStock: a side variable is in several rows.
	Taskless, PassesStock bool
	// CountsColumns: the number of columns is a count with a cost. CountsTradeOff: no count comes before the rest.
	HasCounts, CountsColumns, CountsTradeOff                 bool
	HasStart, HasHeuristic, HasLikely, HasSurvey, HasRelaxed bool
	// ProvesAtOnce: an exact answer of the oracle takes little longer than a quick one.
	ProvesAtOnce bool
	// HasForks: several operators can price at once.
	HasForks, HasLocalSearch bool
	// Standard: the user wants no aggregation. Aggregated: [Aggregates] has found that it pays.
	Standard, Aggregated bool
}

// Probe is what one call to an oracle shows of a model.
type Probe struct {
	// PricedLength and SolutionLength are the mean tasks of the oracle's columns, and of the first solution's.
	PricedLength, SolutionLength float64
	IsExact, OffersLinks         bool
	ClassesPerColumn             int
}

// Search is the settings of integral.Generate. A limit on tasks counts those that no fixed column covers.
type Search struct {
	Model     Model
	BriefWork float64
	// LocalSearchWork is the effort of the first turn of a model's own local search.
	LocalSearchWork float64
	// Width is the most operators that run side by side.
	Width int
	// BoundByRelaxed takes the first bounds from the relaxed model.
	BoundByRelaxed bool
	Opening        Opening
	Estimates      Estimates
	Root           Root
	Aggregation    Aggregation
	Dive           Dive
	Neighbourhoods Neighbourhoods
	Recombination  Recombination
	Directions     Directions
	Proofs         Proofs
}

// Opening says which steps come before the root.
type Opening struct {
	DiveInLikely, Survey, BoundAtGuess bool
	// Past GreedyTasks, greedy columns must cover a fair part at each call. Up to RepairTasks, the rest is repaired.
	GreedyTasks, RepairTasks int
}

// Estimates says how relaxations are solved.
type Estimates struct {
	// ToVertex solves each to the end. Phases lets those with no fixed column begin with multi-phase aggregation.
	ToVertex, Phases bool
	// A master of more than InteriorRows is solved by descent. A bound needs more accuracy, and has RootInteriorRows.
	InteriorRows, RootInteriorRows int
	// Iterations limit an estimate of the whole problem, and Coarseness multiplies the error to allow in any.
	Iterations int
	Coarseness float64
}

// Root says how closely the first relaxation is solved.
type Root struct {
	// Rough aims at a share of the cost, Limited stops after some iterations, and ToGap aims at the gap asked for.
	Rough, Limited, ToGap bool
	// Hasty aims only at a first good solution, which later dives improve.
	Hasty bool
	// Overestimates is true if the root's value may be well above the relaxation's.
	Overestimates bool
}

// Aggregation says where bi-dynamic aggregation applies.
type Aggregation struct {
	Allowed bool
	// Up to WholeTasks a relaxation is solved whole. A partition that never changes is always kept past FixedTasks.
	WholeTasks, FixedTasks int
}

// Dive shapes the steps of a dive.
type Dive struct {
	// Steps are rough down to CarefulTasks. From EndTasks on, a dear step is taken for a dead end.
	CarefulTasks, EndTasks int
	// Past PerturbedTasks, careful steps choose columns at perturbed costs.
	PerturbedTasks int
	// Step and HastyStep are rough ones. Past BriefTasks, any has only the iterations of a hasty one.
	Step, HastyStep Step
	BriefTasks      int
	// Sharpens lets the point settle on its own columns before each rough step.
	Sharpens bool
	// GrowingIterations gives later steps more, since they are cheap and make up for what the first ones missed.
	GrowingIterations bool
	// OnePerSequence fixes only one column of each of the partition's sequences at a time, since side rows tie a
	// sequence together: two duties on one bus must agree on its fleet.
	OnePerSequence bool
}

// Step fixes a share of a relaxation's columns, and then estimates it for some iterations.
type Step struct {
	Share      float64
	Iterations int
}

// Neighbourhoods shapes the large-neighbourhood search.
type Neighbourhoods struct {
	// Tasks is the size of the largest. Past RoughTasks, its dive begins with rough steps.
	Tasks, RoughTasks int
	// Lanes is the number that are solved side by side, and Weight their share of the work together.
	Lanes        int
	Weight       float64
	HastyRepairs bool
}

// Recombination says when the columns of many dives are solved as a list.
type Recombination struct {
	// Opens allows a first try before any dive. FewTasks means that even long columns may fit together by chance.
	Allowed, Opens, FewTasks bool
	InteriorRows             int
}

// Directions shapes integral column generation.
type Directions struct {
	BesideDives bool
	PartTasks   int
}

// Proofs says how hard to work on the bound.
type Proofs struct {
	// ToGap makes estimates only as close as the gap needs. Exact allows solving a relaxation to the end.
	ToGap, Exact bool
	// Over-generation is tried beside a solution if Near, and at once if Eager. If Persistent, the search waits for it.
	Near, Eager, Persistent bool
	// OfOwnModel is false if only the relaxed model can be proved in any time that a user would wait.
	OfOwnModel bool
	// MostLoss is the share of its value that a proof may give up, to be quick.
	MostLoss float64
	// FirstWeight, if positive, is the proximal weight at which each proof begins.
	FirstWeight float64
	// Anneal is for a model whose proofs run out of iterations before they converge.
	Anneal bool
}

// List is the settings of integral.Solve.
type List struct {
	// Large leaves the first solutions to column generation. Simplex solves the relaxation with no proximal master.
	Large, Simplex bool
	// QuickIncrements improves a start by ISU2D's first increments, while the relaxation is solved.
	QuickIncrements bool
}

// Timetable is the traits of a day of buses and drivers.
type Timetable struct {
	// Events are the places and minutes at which a driver can be relieved.
	Tasks, Nodes, Events, Links, Fleets int
	// Plain: duties have one piece or two, and no pay. ByPieces: no rule looks inside a piece.
	Plain, ByPieces, HasFleets bool
}

// Day is the settings of vcsp.
type Day struct {
	// InDistricts prices parts of about DistrictNodes, and the whole day only up to PricedLinks.
	InDistricts                bool
	DistrictNodes, PricedLinks int
	// Enumerates allows listing the duties that a proof needs.
	Enumerates bool
	// Greedy duties and blocks stand in for better ones in the first schedule.
	GreedyDuties, GreedyFirstBlocks bool
	// ReusesBlocks takes blocks that are all fixed already for the best ones.
	ReusesBlocks bool
	// Survey starts a relaxation at the duals of the flow of buses. LooseFlow takes the first bound from that flow.
	Survey, LooseFlow bool
	// ClassMinutes is the length of a class in a first dive, and BandMinutes the width of a band of relaxed paths.
	ClassMinutes, BandMinutes int32
	// ReplansNear first reopens only the duties that are near a change.
	ReplansNear bool
}

// Flow is the settings of the flow of buses alone.
type Flow struct {
	// Greedy blocks stand in for it. Crowded scales down its shared rows, and ListsLinks gives it all links at once.
	Greedy, Crowded, ListsLinks bool
}
