package gtfs

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/geo"
)

// shape is the line that some trips follow.
type shape struct {
	points   []geo.Point
	sequence []float64
}

// readShapes does without the table if it has a fault, since the stops tell nearly as much.
func (f *feed) readShapes(ctx context.Context, d *day) error {
	d.shapes = make(map[string]*shape)
	for _, t := range d.allTrips {
		if t.shape != "" && d.shapes[t.shape] == nil {
			d.shapes[t.shape] = new(shape)
		}
	}
	columns, points := []string{"shape_id", "shape_pt_lat", "shape_pt_lon", "shape_pt_sequence"}, 0
	err := f.readOptional(ctx, "shapes.txt", columns, func(row table.Row) error {
		s := table.Find(d.shapes, row.Get("shape_id"))
		if s == nil {
			return nil
		} else if points++; points > maxCalls {
			return errors.New("it has too many points")
		}
		point, err := readPoint(row, "shape_pt_lat", "shape_pt_lon")
		sequence, sequenceErr := row.Number("shape_pt_sequence")
		if point != nil {
			s.points, s.sequence = append(s.points, *point), append(s.sequence, sequence)
		}
		return cmp.Or(err, sequenceErr)
	})
	if err != nil {
		d.shapes = nil
		d.note("The shapes are not used, because of a fault in %v.", err)
	}
	for _, s := range d.shapes {
		s.sort()
	}
	return ctx.Err()
}

func (s *shape) sort() {
	order, given := make([]int, len(s.points)), slices.Clone(s.points)
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(s.sequence[a], s.sequence[b]) })
	for k, at := range order {
		s.points[k] = given[at]
	}
	s.sequence = nil
}

// between measures a shape from where it first passes one stop to where it last passes another.
func (s *shape) between(first, last geo.Point) float64 {
	start, end := s.passing(first), s.passing(last)
	if start == nil || end == nil {
		return 0
	}
	return end[len(end)-1] - start[0]
}

// passing lists how far along the shape it is each time that it comes nearest to a stop.
func (s *shape) passing(at geo.Point) (along []float64) {
	const farthest, asNear = 0.3, 0.05 // kilometres
	type pass struct{ along, off float64 }
	var passes []pass
	gone, nearest, wasNear := 0.0, math.Inf(1), false
	for k := 1; k < len(s.points); k++ {
		from, to := s.points[k-1], s.points[k]
		share, length := at.Foot(from, to), from.KilometresTo(to)
		here := pass{gone + share*length, at.KilometresTo(from.Towards(to, share))}
		if here.off <= farthest && !(wasNear && at.KilometresTo(from) <= farthest) {
			passes = append(passes, here)
		} else if here.off <= farthest && here.off < passes[len(passes)-1].off {
			passes[len(passes)-1] = here
		}
		gone, nearest, wasNear = gone+length, min(nearest, here.off), here.off <= farthest
	}
	for _, p := range passes {
		if p.off <= nearest+asNear {
			along = append(along, p.along)
		}
	}
	return along
}

// stopLine has those of a trip's stops that have coordinates.
func (t *trip) stopLine() (line []geo.Point) {
	for _, c := range t.calls {
		if c.stop != nil && c.stop.point != nil {
			line = append(line, *c.stop.point)
		}
	}
	return line
}
