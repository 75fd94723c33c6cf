package vcsp

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// NamedBlocks describes the blocks that an instance's trips name, as the agency runs them.
type NamedBlocks struct {
	// Blocks counts them. Buses is the most that are between their first departure and last arrival at one time.
	Blocks, Buses int
	// Unnamed counts the trips that name no block, and so are in neither count.
	Unnamed int
	// Cuts counts the links of those blocks that the instance does not allow, by the rule or other cause.
	Cuts map[string]int
}

// NamedBlocks shows how a schedule that is planned with [KeepBlocks] differs from the agency's own.
func (in *Instance) NamedBlocks() (NamedBlocks, error) {
	n, err := newNetwork(in)
	if err != nil {
		return NamedBlocks{}, err
	}
	named := NamedBlocks{Cuts: make(map[string]int)}
	for _, cut := range n.Cuts() {
		named.Cuts[cut.Cause]++
	}
	first, last := make(map[string]Minutes), make(map[string]Minutes)
	for _, trip := range in.Trips {
		departs, arrives := departure(&trip).Time, arrival(&trip).Time
		if _, ok := first[trip.Block]; ok {
			departs, arrives = min(departs, first[trip.Block]), max(arrives, last[trip.Block])
		}
		if trip.Block == "" {
			named.Unnamed++
		} else {
			first[trip.Block], last[trip.Block] = departs, arrives
		}
	}
	named.Blocks = len(first)
	ends, ended := slices.Sorted(maps.Values(last)), 0
	for k, begins := range slices.Sorted(maps.Values(first)) {
		for ends[ended] <= begins {
			ended++
		}
		named.Buses = max(named.Buses, k+1-ended)
	}
	return named, nil
}

// String gives the counts, and the causes of any cuts.
func (n NamedBlocks) String() string {
	text := fmt.Sprintf("The timetable's own %d blocks need %d buses", n.Blocks, n.Buses)
	if n.Unnamed > 0 {
		text += fmt.Sprintf(", beside its %d trips with no block", n.Unnamed)
	}
	var causes []string
	for _, cause := range slices.Sorted(maps.Keys(n.Cuts)) {
		causes = append(causes, fmt.Sprintf("%d by %s", n.Cuts[cause], cause))
	}
	if causes == nil {
		return text + "."
	}
	return text + ". These rules do not allow all their links, so keeping the blocks cuts them: " + strings.Join(causes, ", ") + "."
}
