package roads

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/partita-solver/partita/internal/geo"
	"github.com/partita-solver/partita/internal/testkit"
)

// north is a point so many kilometres from the origin.
func north(y, x float64) *geo.Point {
	return &geo.Point{Latitude: y / geo.KilometresInDegree, Longitude: x / geo.KilometresInDegree}
}

// square is a map of a block whose sides are 1 km. The side from its first corner to its second has some tags.
func square(tags string) string {
	text := "<osm>"
	for k, p := range []*geo.Point{north(0, 0), north(1, 0), north(1, 1), north(0, 1)} {
		text += fmt.Sprintf(`<node id="%d" lat="%.9f" lon="%.9f"/>`, k+1, p.Latitude, p.Longitude)
	}
	text += `<way id="1"><nd ref="2"/><nd ref="3"/><nd ref="4"/><nd ref="1"/><nd ref="99"/>` +
		`<tag k="highway" v="primary"/></way><way id="2"><nd ref="1"/><nd ref="2"/>`
	for tag := range strings.FieldsSeq(tags) {
		key, value, _ := strings.Cut(tag, "=")
		text += fmt.Sprintf(`<tag k=%q v=%q/>`, key, value)
	}
	return text + "</way></osm>"
}

func TestABusKeepsToItsRoads(t *testing.T) {
	for tags, want := range map[string]string{
		"highway=residential": "1 1", "highway=primary oneway=yes": "1 3", "highway=primary oneway=-1": "3 1",
		"highway=primary junction=roundabout": "1 3", "highway=motorway": "1 3", "highway=motorway oneway=no": "1 1",
		"highway=primary oneway=yes oneway:bus=no": "1 1", "highway=primary oneway=yes busway=opposite_lane": "1 1",
		"highway=busway access=no": "1 1", "highway=pedestrian psv=yes": "1 1", "highway=pedestrian": "3 3",
		"highway=service access=private": "3 3", "highway=service access=no bus=designated": "1 1",
		"highway=primary bus=no": "3 3", "highway=construction bus=yes": "3 3", "route=ferry bus=yes": "3 3",
	} {
		n := testkit.Must(ReadMap(t.Context(), strings.NewReader(square(tags)), true))(t)
		ways, isOff, err := n.Kilometres(t.Context(), []*geo.Point{north(0, 0), north(1, 0), north(5, 0), nil})
		testkit.NoError(t, err)
		if got := fmt.Sprintf("%.3g %.3g", ways[0][1], ways[1][0]); got != want ||
			fmt.Sprint(isOff) != "[false false true true]" {
			t.Errorf("%s: the ways are %s, want %s; off the map: %v", tags, got, want, isOff)
		}
	}
}

func TestAPlaceTakesNoRoadThatABusCannotLeave(t *testing.T) {
	trap := fmt.Sprintf(`<node id="7" lat="0" lon="%.9f"/><way id="3"><nd ref="1"/><nd ref="7"/>`+
		`<tag k="highway" v="primary"/><tag k="oneway" v="yes"/></way></osm>`, north(0, -0.2).Longitude)
	text := strings.Replace(square("highway=primary"), "</osm>", trap, 1)
	n := testkit.Must(ReadMap(t.Context(), strings.NewReader(text), true))(t)
	if ways, _, err := n.Kilometres(t.Context(), []*geo.Point{north(0, -0.2), north(1, 0)}); err != nil ||
		ways[0][1] > 1.21 {
		t.Errorf("the ways are %v: %v", ways, err)
	}
}

func TestWaysEqualFloydAndWarshalls(t *testing.T) {
	const size = 40
	testkit.Seeded(t, 30, func(t *testing.T, random *rand.Rand) {
		n, want := &Network{reach: Reach}, [size][size]float64{}
		for v := range size {
			n.add(*north(float64(v), 0))
			for w := range size {
				want[v][w] = map[bool]float64{false: math.Inf(1)}[v == w]
			}
		}
		for k := range size + 30 {
			from, to, length := k, (k+1)%size, random.Float64()
			if k >= size {
				from, to = random.IntN(size), random.IntN(size)
			}
			n.join(int32(from), int32(to), length)
			want[from][to] = min(want[from][to], length)
		}
		for via := range size {
			for k := range size * size {
				want[k/size][k%size] = min(want[k/size][k%size], want[k/size][via]+want[via][k%size])
			}
		}
		chosen, places := random.Perm(size)[:5], []*geo.Point{}
		for _, v := range chosen {
			places = append(places, &n.points[v])
		}
		got, _, err := n.Kilometres(t.Context(), places)
		testkit.NoError(t, err)
		for k := range 25 {
			if own, right := got[k/5][k%5], want[chosen[k/5]][chosen[k%5]]; !testkit.Near(own, right) {
				t.Fatalf("a way is %v, want %v", own, right)
			}
		}
	})
}

func TestShapesGoRoundASoundAndAcrossAStreet(t *testing.T) {
	for width, want := range map[float64]float64{5: 45, 0.3: 0.3} {
		shore := []geo.Point{*north(0, 0), *north(20, 0), *north(20, width), *north(0, width)}
		ways, _, err := OfShapes([][]geo.Point{shore}).Kilometres(t.Context(), []*geo.Point{&shore[0], &shore[3]})
		if err != nil || math.Abs(ways[0][1]-want) > 1 {
			t.Errorf("across %v km it is %v, want %v: %v", width, ways[0][1], want, err)
		}
	}
}

func TestBrokenMapsAreRefused(t *testing.T) {
	for text, want := range map[string]string{"": "no road", "<osm><way": "not a whole"} {
		_, err := ReadMap(t.Context(), strings.NewReader(text), true)
		testkit.ErrorWith(t, err, want)
	}
	whole := testkit.Must(os.ReadFile(testkit.Shared(t, "data/maps/porto-alegre.osm.pbf")))(t)
	for _, broken := range [][]byte{whole[:len(whole)-999], whole[1:], []byte(square(""))} {
		_, err := ReadMap(t.Context(), bytes.NewReader(broken), false)
		testkit.ErrorWith(t, err, "not a whole")
	}
}

func FuzzMap(f *testing.F) {
	f.Add(square("highway=primary oneway=yes"))
	f.Fuzz(func(t *testing.T, text string) {
		n, err := ReadMap(t.Context(), strings.NewReader(text), true)
		if err != nil {
			return
		}
		ways, _, err := n.Kilometres(t.Context(), []*geo.Point{north(0, 0), north(1, 0)})
		if err != nil || !(ways[0][1] >= 0.999) {
			t.Errorf("the way is %v: %v", ways, err)
		}
	})
}
