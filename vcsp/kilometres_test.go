package vcsp

import (
	"math"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
)

func TestAtAKilometreAMinuteBusesGoAsFarAsDriversDrive(t *testing.T) {
	in := city(t, 12, 2)
	problem := in.digest()
	for _, row := range in.Drive {
		in.Kilometres = append(in.Kilometres, each(row, func(minutes int) float64 { return float64(minutes) }))
	}
	for k, trip := range in.Trips {
		in.Trips[k].Kilometres = new(float64(trip.Stops[len(trip.Stops)-1].Time - trip.Stops[0].Time))
	}
	got, driven := solved(t, in, SolveOptions{Patience: 1}), 0.0
	for _, duty := range testkit.Must(Verify(in, got.Schedule))(t).Duties {
		driven += float64(duty.Driving)
	}
	if *got.Kilometres != driven || in.digest() != problem || in.format() != "partita-vcsp/4" {
		t.Errorf("%v km in %v minutes, in the format %s", *got.Kilometres, driven, in.format())
	}
	in.Trips[0].Kilometres = nil
	if km := testkit.Must(Verify(in, got.Schedule))(t).Kilometres; km != nil {
		t.Errorf("with a trip's unknown, the total is %v", *km)
	}
	in.Kilometres[0][1] = math.NaN()
	testkit.ErrorWith(t, in.Validate(), "km: from")
}
