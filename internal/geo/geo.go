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
