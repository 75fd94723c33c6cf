package tuning

// Shrink lowers the sizes, so that problems of a few dozen tasks take the paths of large ones. It is for
// tests, and returns a function that undoes it.
func Shrink() (restore func()) {
	search, relaxation, listed, day := Search, Relaxation, Listed, Day
	Search.InteriorTasks, Search.LargeTasks, Search.CarefulTasks, Search.UncountedCarefulTasks = 6, 10, 5, 4
	Search.NeighbourhoodTasks, Search.BriefWork = 12, 1e6
	Relaxation.DescentTasks, Relaxation.CrowdedRows, Listed.ExactEntries = 6, 12, 30
	Day.DistrictNodes, Day.ListedLinks, Day.CrowdedChains, Day.HugeTasks, Day.ReplanTasks = 8, 2, 3, 16, 10
	return func() { Search, Relaxation, Listed, Day = search, relaxation, listed, day }
}
