package geo

import (
	"math"
	"testing"
)

func TestLondonIs344KilometresFromParis(t *testing.T) {
	if got := (Point{51.5074, -0.1278}).KilometresTo(Point{48.8566, 2.3522}); math.Abs(got-343.6) > 0.5 {
		t.Errorf("it is %v", got)
	}
}
