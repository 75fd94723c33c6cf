package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
)

// instance has places in the plane. The distance between two is the minutes, energy and cost of the empty drive.
type instance struct {
	Places           [][2]float64 `json:"places"`
	Depots           []int        `json:"depots"`
	Stations         []int        `json:"stations"`
	Trips            []trip       `json:"trips"`
	BusCost          float64      `json:"bus_cost"`
	Battery          float64      `json:"battery"`
	MinutesPerEnergy float64      `json:"minutes_per_energy"`
	Day              [2]float64   `json:"day"`
}

type trip struct {
	From   int     `json:"from"`
	To     int     `json:"to"`
	Start  float64 `json:"start"`
	End    float64 `json:"end"`
	Energy float64 `json:"energy"`
}

const (
	mostTrips, mostDepots, mostStations = 2000, 100, 100
	largestNumber                       = 1e9
)

func read(r io.Reader) (*instance, error) {
	in := new(instance)
	if err := json.NewDecoder(r).Decode(in); err != nil {
		return nil, err
	}
	isOffMap := func(place int) bool { return place < 0 || place >= len(in.Places) }
	isFar := func(p [2]float64) bool { return max(math.Abs(p[0]), math.Abs(p[1])) > largestNumber }
	switch {
	case len(in.Trips) == 0 || len(in.Depots) == 0:
		return nil, errors.New("it needs trips and depots")
	case len(in.Trips) > mostTrips || len(in.Depots) > mostDepots || len(in.Stations) > mostStations:
		return nil, fmt.Errorf("the limits are %d trips, %d depots and %d stations", mostTrips, mostDepots, mostStations)
	case slices.ContainsFunc(slices.Concat(in.Depots, in.Stations), isOffMap):
		return nil, fmt.Errorf("each depot and station must be one of the %d places", len(in.Places))
	case min(in.BusCost, in.Battery, in.MinutesPerEnergy) <= 0:
		return nil, errors.New("bus_cost, battery and minutes_per_energy must be positive")
	case slices.ContainsFunc(in.Places, isFar) || isFar(in.Day) || max(in.BusCost, in.Battery) > largestNumber:
		return nil, fmt.Errorf("no place, time, cost or battery may be beyond %g", largestNumber)
	}
	for k, t := range in.Trips {
		if isOffMap(t.From) || isOffMap(t.To) || t.End <= t.Start || t.Energy < 0 {
			return nil, fmt.Errorf("trips[%d] must join two of the places, take some time and give no energy back", k)
		}
	}
	return in, nil
}

func (in *instance) distance(from, to int) float64 {
	p, q := in.Places[from], in.Places[to]
	return math.Hypot(p[0]-q[0], p[1]-q[1])
}
