package gtfs

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/internal/geo"
	"github.com/partita-solver/partita/internal/roads"
)

// Map has the roads that a bus may drive. Several imports may share one.
type Map struct{ network *roads.Network }

// ReadMap reads an OpenStreetMap file of up to 500 MB. The end of its name, .osm or .pbf, gives its format.
func ReadMap(ctx context.Context, r io.ReadSeeker, name string) (*Map, error) {
	isXML := strings.HasSuffix(strings.ToLower(name), ".osm")
	if !isXML && !strings.HasSuffix(strings.ToLower(name), ".pbf") {
		return nil, fmt.Errorf("a map's name must end in .osm.pbf or .osm, and %s does not", textfile.Quote(name))
	}
	network, err := roads.ReadMap(ctx, r, isXML)
	if err != nil {
		return nil, err
	}
	return &Map{network}, nil
}

// measureDrives finds the kilometres between the places. It leaves NaN where nothing tells them.
func (b *builder) measureDrives(ctx context.Context) error {
	if len(b.places) > mostPlaces {
		const advice = "list fewer, or take fewer routes"
		return fmt.Errorf("%d relief points are more than the limit of %d; %s", len(b.places), mostPlaces, advice)
	}
	given, err := b.byID(TravelTimes(b.opts.Kilometres))
	if err != nil {
		return fmt.Errorf("empty kilometres: %w", err)
	}
	points := make([]*geo.Point, len(b.places))
	for k, p := range b.places {
		points[k] = p.point
	}
	onMap, err := b.waysOnMap(ctx, points)
	if err != nil {
		return err
	}
	alongLines, _, err := roads.OfShapes(b.lines()).Kilometres(ctx, points)
	if err != nil {
		return err
	}
	var detours tally
	for from, p := range b.places {
		row := make([]float64, len(b.places))
		for to, q := range b.places {
			km, isGiven := given.between(p.id, q.id)
			switch {
			case isGiven || from == to:
			case p.point == nil || q.point == nil:
				km = math.NaN()
			case onMap != nil && onMap[from][to] < math.Inf(1):
				km = onMap[from][to]
			default:
				if km = geo.Detour * p.point.KilometresTo(*q.point); isBarred(km, alongLines[from][to]) {
					km = alongLines[from][to]
					detours.add(cmp.Or(p.name, p.id) + " to " + cmp.Or(q.name, q.id))
				}
			}
			row[to] = min(km, mostKilometres)
		}
		b.kilometres = append(b.kilometres, row)
	}
	b.assumeIfAny(detours, "%d empty drives, such as %q, follow the buses' own routes, which go far round. "+
		"Water may be in the way; --map knows.")
	b.keepKilometres()
	return nil
}

// isBarred reports whether the buses' routes go so far round that the straight line is likely to have no road.
func isBarred(usual, alongLines float64) bool {
	const leastRatio, leastKilometres = 2.5, 5
	return alongLines > max(leastRatio*usual, usual+leastKilometres) && alongLines < math.Inf(1)
}

// keepKilometres puts them in the instance, which takes all or none.
func (b *builder) keepKilometres() {
	matrix := make([][]float64, len(b.kilometres))
	for from, row := range b.kilometres {
		if to := slices.IndexFunc(row, math.IsNaN); to >= 0 {
			if b.opts.Kilometres != nil {
				b.assume("The empty kilometres are left out, since none are known from %q to %q.",
					b.places[from].id, b.places[to].id)
			}
			return
		}
		for _, km := range row {
			matrix[from] = append(matrix[from], rounded(km))
		}
	}
	b.Instance.Kilometres = matrix
}

// waysOnMap returns nil if there is no map.
func (b *builder) waysOnMap(ctx context.Context, points []*geo.Point) ([][]float64, error) {
	if b.opts.Map == nil || b.opts.Map.network == nil {
		return nil, nil
	}
	ways, isOff, err := b.opts.Map.network.Kilometres(ctx, points)
	var off []string
	for k, p := range b.places {
		if isOff[k] {
			off = append(off, cmp.Or(p.name, p.id))
		}
	}
	if len(off) == len(points) && err == nil {
		err = fmt.Errorf("the map has no road within %v m of any of the %d places", 1000*roads.Reach, len(off))
	}
	if off != nil {
		b.assume("%d of %d places are off the map, and their empty drives are estimated: %s.",
			len(off), len(points), textfile.List(off))
	}
	return ways, err
}

// lines are where the chosen routes' buses drive on any date: along their shapes, or else from stop to stop.
func (b *builder) lines() (lines [][]geo.Point) {
	hasShape, hasHop := make(map[*shape]bool), make(map[[2]geo.Point]bool)
	for _, t := range b.allTrips {
		if b.unwanted(t.route) != "" {
			continue
		}
		if s := b.shapes[t.shape]; s != nil && len(s.points) > 1 {
			if !hasShape[s] {
				lines, hasShape[s] = append(lines, s.points), true
			}
			continue
		}
		stops := t.stopLine()
		for k := 1; k < len(stops); k++ {
			if hop := [2]geo.Point{stops[k-1], stops[k]}; !hasHop[hop] {
				lines, hasHop[hop] = append(lines, hop[:]), true
			}
		}
	}
	return lines
}
