package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/partita-solver/partita/vcsp"
)

// mapView draws each depot with the stretches that its buses serve most, from the places' own coordinates.
type mapView struct {
	Width, Height int
	Depots        []mapDepot
}

type mapDepot struct {
	Name, Path string
	// Style picks its colour and dashes.
	Style int
	At    *spot
}

type spot struct{ X, Y int }

// mapOf returns nil if there are no fleets, or no coordinates.
func mapOf(p Plan) *mapView {
	const styles = 5
	view, spots := project(p.Instance.Places)
	depots, name := p.depots(), placeNames(p.Instance)
	if view == nil || depots == nil {
		return nil
	}
	served := make(map[[2]string][]int)
	for _, duty := range p.Duties {
		for _, move := range slices.Concat(duty.Pieces...) {
			if leg := [2]string{min(move.Start.At, move.End.At), max(move.Start.At, move.End.At)}; move.Kind == vcsp.Segment {
				if served[leg] == nil {
					served[leg] = make([]int, len(depots))
				}
				served[leg][slices.Index(depots, duty.Depot)]++
			}
		}
	}
	paths := make([][]string, len(depots))
	for _, leg := range slices.SortedFunc(maps.Keys(served), func(a, b [2]string) int { return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1])) }) {
		if from, to, k := spots[leg[0]], spots[leg[1]], slices.Index(served[leg], slices.Max(served[leg])); from != nil && to != nil {
			paths[k] = append(paths[k], fmt.Sprintf("M%d %dL%d %d", from.X, from.Y, to.X, to.Y))
		}
	}
	for k, depot := range depots {
		view.Depots = append(view.Depots, mapDepot{name(vcsp.Visit{At: depot}), strings.Join(paths[k], ""), k % styles, spots[depot]})
	}
	return view
}

// project fits the places in a square, with north up and distances true near their middle.
func project(places []vcsp.Place) (*mapView, map[string]*spot) {
	const size, margin = 480, 20
	places = slices.DeleteFunc(slices.Clone(places), func(p vcsp.Place) bool { return p.Latitude == nil || p.Longitude == nil })
	west, east, south, north := math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	for _, p := range places {
		west, east, south, north = min(west, *p.Longitude), max(east, *p.Longitude), min(south, *p.Latitude), max(north, *p.Latitude)
	}
	narrowing := math.Abs(math.Cos((south + north) / 2 * math.Pi / 180))
	extent := max((east-west)*narrowing, north-south)
	if !(extent > 0) || math.IsInf(extent, 1) {
		return nil, nil
	}
	pixels := func(degrees float64) int { return margin + int(size*degrees/extent) }
	spots := make(map[string]*spot)
	for _, p := range places {
		spots[p.ID] = &spot{pixels((*p.Longitude - west) * narrowing), pixels(north - *p.Latitude)}
	}
	return &mapView{Width: pixels((east-west)*narrowing) + margin, Height: pixels(north-south) + margin}, spots
}
