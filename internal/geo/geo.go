// Package geo measures distances on the earth.
package geo

import "math"

// Detour is the usual ratio of a way by road to the straight line.
const Detour = 1.3

// Point is in degrees.
type Point struct{ Latitude, Longitude float64 }

// At returns nil unless both coordinates are given.
func At(latitude, longitude *float64) *Point {
	if latitude == nil || longitude == nil {
		return nil
	}
	return &Point{*latitude, *longitude}
}

const earthRadius, radians = 6371, math.Pi / 180

// KilometresInDegree is of latitude.
const KilometresInDegree = earthRadius * radians

// KilometresTo measures the straight line.
func (p Point) KilometresTo(q Point) float64 {
	north, east := math.Sin((q.Latitude-p.Latitude)*radians/2), math.Sin((q.Longitude-p.Longitude)*radians/2)
	haversine := north*north + math.Cos(p.Latitude*radians)*math.Cos(q.Latitude*radians)*east*east
	return earthRadius * 2 * math.Asin(min(math.Sqrt(haversine), 1))
}

// Towards returns the point a share of the way to another, which is near.
func (p Point) Towards(q Point, share float64) Point {
	east := math.Remainder(q.Longitude-p.Longitude, 360)
	return Point{p.Latitude + share*(q.Latitude-p.Latitude), p.Longitude + share*east}
}

// InSpace returns coordinates in kilometres from the earth's centre.
func (p Point) InSpace() [3]float64 {
	north, fromAxis := math.Sincos(p.Latitude * radians)
	y, x := math.Sincos(p.Longitude * radians)
	return [3]float64{earthRadius * fromAxis * x, earthRadius * fromAxis * y, earthRadius * north}
}

// Foot returns the share of the way between two near points at which it is nearest to p.
func (p Point) Foot(from, to Point) float64 {
	here, a, b := p.InSpace(), from.InSpace(), to.InSpace()
	along, squared := 0.0, 0.0
	for d := range here {
		along, squared = along+(here[d]-a[d])*(b[d]-a[d]), squared+(b[d]-a[d])*(b[d]-a[d])
	}
	if squared == 0 {
		return 0
	}
	return min(max(along/squared, 0), 1)
}
