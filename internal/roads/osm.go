package roads

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/paulmach/osm"
	"github.com/paulmach/osm/osmpbf"
	"github.com/paulmach/osm/osmxml"

	"github.com/partita-solver/partita/internal/geo"
	"github.com/partita-solver/partita/internal/parallel"
)

// These limits are above a metropolis's map.
const (
	mostBytes  = 500 << 20
	mostPoints = 5_000_000
)

// Reach is the kilometres from a place within which a map must have a road.
const Reach = 0.5

// street is a way of the map that a bus may drive.
type street struct {
	nodes             []int32
	forward, backward bool
}

// ReadMap reads an OpenStreetMap file, in XML or PBF. It goes through it twice: for the streets, and for their points.
func ReadMap(ctx context.Context, r io.ReadSeeker, isXML bool) (*Network, error) {
	if size, err := r.Seek(0, io.SeekEnd); err != nil {
		return nil, err
	} else if size > mostBytes {
		return nil, fmt.Errorf("the map is over the limit of %d MB; cut it to the city", mostBytes>>20)
	}
	n, numbers := &Network{reach: Reach}, make(map[osm.NodeID]int32)
	var streets []street
	err := scan(ctx, r, isXML, func(way *osm.Way) error {
		var s street
		if s.forward, s.backward = directions(way.Tags); !s.forward && !s.backward {
			return nil
		}
		for _, node := range way.Nodes {
			if _, isKnown := numbers[node.ID]; !isKnown {
				numbers[node.ID] = n.add(geo.Point{Latitude: math.NaN()})
			}
			s.nodes = append(s.nodes, numbers[node.ID])
		}
		if streets = append(streets, s); len(numbers) > mostPoints {
			return fmt.Errorf("its roads have over the limit of %d points; cut it to the city", mostPoints)
		}
		return nil
	})
	if err != nil || streets == nil {
		return nil, cmp.Or(err, errors.New("the map has no road that a bus may drive"))
	}
	err = scan(ctx, r, isXML, func(node *osm.Node) error {
		if number, isKnown := numbers[node.ID]; isKnown && math.Abs(node.Lat) <= 90 && math.Abs(node.Lon) <= 180 {
			n.points[number] = geo.Point{Latitude: node.Lat, Longitude: node.Lon}
		}
		return nil
	})
	for _, s := range streets {
		n.addStreet(s)
	}
	return n, err
}

// addStreet passes over the points that the map lacks, as one that was cut from a larger does.
func (n *Network) addStreet(s street) {
	for k := 1; k < len(s.nodes); k++ {
		from, to := s.nodes[k-1], s.nodes[k]
		kilometres := n.points[from].KilometresTo(n.points[to])
		if s.forward && !math.IsNaN(kilometres) {
			n.join(from, to, kilometres)
		}
		if s.backward && !math.IsNaN(kilometres) {
			n.join(to, from, kilometres)
		}
	}
}

// scan visits the map's ways, or its nodes.
func scan[T osm.Object](ctx context.Context, r io.ReadSeeker, isXML bool, visit func(T) error) error {
	if _, err := r.Seek(0, io.SeekStart); err != nil {
		return err
	}
	var scanner osm.Scanner = osmxml.New(ctx, r)
	if !isXML {
		_, wantsWays := any(*new(T)).(*osm.Way)
		binary := osmpbf.New(ctx, r, parallel.Workers(0))
		binary.SkipNodes, binary.SkipWays, binary.SkipRelations = wantsWays, !wantsWays, true
		scanner = binary
	}
	defer func() { _ = scanner.Close() }() // it only read
	for scanner.Scan() {
		if object, isWanted := scanner.Object().(T); isWanted {
			if err := visit(object); err != nil {
				return err
			}
		}
	}
	if err := scanner.Err(); err != nil && ctx.Err() == nil {
		return fmt.Errorf("it is not a whole OpenStreetMap file: %w", err)
	}
	return ctx.Err()
}

// openHighways are the classes of road that a bus may drive unless they say otherwise.
var openHighways = []string{
	"motorway", "motorway_link", "trunk", "trunk_link", "primary", "primary_link", "secondary", "secondary_link",
	"tertiary", "tertiary_link", "unclassified", "residential", "living_street", "service", "road", "busway",
	"bus_guideway",
}

// directions says whether a bus may drive along a way's nodes, and against them. The narrowest tag decides.
func directions(tags osm.Tags) (forward, backward bool) {
	highway, forBuses := tags.Find("highway"), cmp.Or(tags.Find("bus"), tags.Find("psv"))
	access := cmp.Or(forBuses, tags.Find("motor_vehicle"), tags.Find("vehicle"), tags.Find("access"))
	isBusRoad := forBuses == "yes" || forBuses == "designated" || forBuses == "" &&
		(highway == "busway" || highway == "bus_guideway")
	isClosed := slices.Contains([]string{"no", "private", "agricultural", "forestry", "emergency"}, access) ||
		slices.Contains([]string{"driveway", "parking_aisle", "drive-through"}, tags.Find("service"))
	isUnbuilt := slices.Contains([]string{"", "construction", "proposed", "platform"}, highway)
	if isUnbuilt || !isBusRoad && (isClosed || !slices.Contains(openHighways, highway)) {
		return false, false
	}
	for _, key := range []string{"busway", "busway:left", "busway:right"} {
		if tags.Find(key) == "opposite_lane" {
			return true, true
		}
	}
	switch cmp.Or(tags.Find("oneway:bus"), tags.Find("oneway:psv"), tags.Find("oneway")) {
	case "yes", "true", "1":
		return true, false
	case "-1", "reverse":
		return false, true
	case "":
		junction := tags.Find("junction")
		return true, highway != "motorway" && junction != "roundabout" && junction != "circular"
	}
	return true, true
}
