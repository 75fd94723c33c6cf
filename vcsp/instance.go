package vcsp

import (
	"fmt"
	"strings"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Instance is a day: a timetable, the rules and the costs.
type Instance struct {
	Name string `json:"name"`
	// Date is the service date, as YYYY-MM-DD, of an instance from a feed.
	Date      string   `json:"date,omitempty"`
	Locations []string `json:"locations" required:"true"`
	// Places describe locations for reports and exports. No solver reads them.
	Places []Place `json:"places,omitempty"`
	// Depot is where every bus and driver belongs, unless there are Fleets.
	Depot  string  `json:"depot,omitempty"`
	Fleets []Fleet `json:"fleets,omitempty" since:"2"`
	// Drive is the minutes that an empty bus takes, by [from][to] in Locations.
	Drive [][]int `json:"drive" required:"true"`
	// Walk is the minutes that a driver takes alone. If nil, it is Drive.
	Walk [][]int `json:"walk,omitempty"`
	// Kilometres, if not nil, are those of an empty bus, likewise.
	Kilometres [][]float64 `json:"km,omitempty" since:"4"`
	Trips      []Trip      `json:"trips" required:"true"`
	Rules      Rules       `json:"rules" required:"true"`
	Costs      Costs       `json:"costs" required:"true"`
	// Assumed says, after reading, which rules and costs the file left out. It is not stored.
	Assumed string `json:"-"`
	// Overlay is set by [Instance.LayOver], so that a schedule can record it. It is not stored.
	Overlay *Overlay `json:"-"`
}

// Fleet is the buses of one type at one depot. A bus stays in its fleet all day, and a duty
// drives only those of its own depot.
type Fleet struct {
	Name  string `json:"name" required:"true"`
	Depot string `json:"depot" required:"true"`
	// MaxBuses is nil for no limit, and BusCost for Costs.Bus.
	MaxBuses *int     `json:"max_buses,omitempty"`
	BusCost  *float64 `json:"bus_cost,omitempty"`
}

// Place describes the location with an id.
type Place struct {
	ID        string   `json:"id" required:"true"`
	Name      string   `json:"name,omitempty"`
	Latitude  *float64 `json:"lat,omitempty"`
	Longitude *float64 `json:"lon,omitempty"`
}

// Trip is a timetabled journey.
type Trip struct {
	ID   string `json:"id" required:"true"`
	Line string `json:"line,omitempty"`
	// Block names the block that the trip belongs to in the present plan.
	Block string `json:"block,omitempty"`
	// Kilometres, if set, are those in service.
	Kilometres *float64 `json:"km,omitempty" since:"4"`
	// Stops are the relief points, at least two, at strictly increasing times.
	Stops []Stop `json:"stops" required:"true"`
	// Next is the trip that the same bus must run next, whatever the rules on layovers.
	Next string `json:"next,omitempty" since:"2"`
	// MinLayover, if set, is the least wait after the trip, in place of the rules' own.
	MinLayover *Minutes `json:"min_layover,omitempty" since:"2"`
	// Fleets names those that may run it. Nil means any.
	Fleets []string `json:"fleets,omitzero" since:"2"`
}

// Stop is a place and time at which a driver can take over or leave a bus.
type Stop struct {
	At   string  `json:"at" required:"true"`
	Time Minutes `json:"time" required:"true"`
	// Name is that of the bay or kerb at which the trip calls, where the place stands for several.
	Name string `json:"name,omitempty" since:"4"`
}

// Minutes is a length of time, or a time of day counted from midnight. It is
// written as a number, and also read as H:MM.
type Minutes int

// Clock returns the time as H:MM, with hours past 24 after midnight.
func (m Minutes) Clock() string { return timetable.Clock(int32(m)) }

// UnmarshalText reads a whole number of minutes, H:MM or H:MM:00, with any minus sign before it.
func (m *Minutes) UnmarshalText(text []byte) error {
	if !strings.Contains(string(text), ":") {
		value, err := textfile.ParseInteger(string(text))
		*m = Minutes(value)
		return err
	}
	clock, negative := strings.CutPrefix(strings.TrimSpace(string(text)), "-")
	seconds, err := textfile.ParseClock(clock)
	if negative {
		seconds = -seconds
	}
	if err == nil && seconds%60 != 0 {
		err = fmt.Errorf("%q is not a whole minute", text)
	}
	*m = Minutes(seconds / 60)
	return err
}

// UnmarshalJSON reads a number, or a string as UnmarshalText does.
func (m *Minutes) UnmarshalJSON(text []byte) error {
	return m.UnmarshalText([]byte(strings.Trim(string(text), `"`)))
}
