package network

import (
	"fmt"
	"slices"
)

// SideNames says in words what each row and variable of [Network.Side] is.
func (n *Network) SideNames(limits []Limit) (rows, variables []string) {
	r := n.Rows
	rows = make([]string, r.Count())
	ofFleet := func(fleet int32) string {
		if !n.Day.HasFleets() {
			return "buses"
		}
		return "buses of " + n.Day.Fleets[fleet].Name
	}
	for fleet := range int32(r.fleets()) {
		variables = append(variables, ofFleet(fleet))
	}
	for kind, t := range n.Day.Rules.DutyTypes {
		rows[r.TypeRow(int32(kind))] = "count of " + t.Name + " duties"
		variables = append(variables, "duties of type "+t.Name)
	}
	for fleet := range int32(r.fleets()) {
		from, to := r.StockOf(fleet)
		for row := from; row < to; row++ {
			rows[row] = fmt.Sprintf("stock %d of %s", row-from+1, ofFleet(fleet))
			variables = append(variables, fmt.Sprintf("parked after stock %d of %s", row-from+1, ofFleet(fleet)))
		}
	}
	for k, mean := range r.Means {
		rows[r.MeanRow(k)] = mean.Name
	}
	for _, chain := range n.Trips {
		for stop, node := range n.Nodes[chain.FirstStop():chain.DepotIn] {
			if node.Row >= 0 {
				rows[node.Row] = fmt.Sprintf("handover at stop %d of trip %s on %s", stop, chain.ID, ofFleet(chain.Fleet))
			}
		}
	}
	for _, limit := range slices.DeleteFunc(slices.Clone(limits), Limit.IsMean) {
		rows = append(rows, limit.Name)
	}
	return rows, variables
}

// IsLimit reports whether a side row is that of a limit, and not one that only counts.
func (r sideRows) IsLimit(row int32) bool {
	return row >= r.count || row >= r.MeanRow(0) && row < r.MeanRow(len(r.Means))
}
