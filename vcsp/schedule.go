package vcsp

import (
	"io"

	"github.com/partita-solver/partita/internal/files/document"
)

var scheduleFormats = []string{"partita-schedule/1", "partita-schedule/2", "partita-schedule/3"}

// Schedule says what every driver and bus does.
type Schedule struct {
	Cost   float64 `json:"cost"`
	Duties []Duty  `json:"duties" required:"true"`
	Buses  []Bus   `json:"buses"`
	// Search is how the schedule was found, if a solver made it. Read it through [Schedule.SearchFor].
	Search *Search `json:"search,omitempty"`
	// Origin is what it was made for, or nil if that was not recorded.
	Origin *Origin `json:"made_for,omitempty"`
	// Carried is set by [Schedule.CarriedTo]. It is not stored.
	Carried *Carried `json:"-"`
}

// Duty is one driver's day.
type Duty struct {
	ID     string  `json:"id" required:"true"`
	Type   string  `json:"type" required:"true"`
	Pieces []Piece `json:"pieces" required:"true"`
	// Depot is where it signs on and off, in an instance with fleets.
	Depot string `json:"depot,omitempty" since:"2"`
}

// Piece is a continuous run of moves on one bus.
type Piece struct {
	Moves []Move `json:"moves" required:"true"`
}

// MoveKind is what a driver does with a bus.
type MoveKind string

// The kinds of move.
const (
	PullOut MoveKind = "pull_out" // from the depot to the trip's first stop
	Segment MoveKind = "segment"  // from the trip's stop Index, counted from 0, to the next
	Link    MoveKind = "link"     // from the trip's last stop to the first stop of the trip To
	PullIn  MoveKind = "pull_in"  // from the trip's last stop to the depot
)

// Move is one step of a piece.
type Move struct {
	Kind  MoveKind `json:"kind" required:"true"`
	Trip  string   `json:"trip" required:"true"`
	Index *int     `json:"index,omitempty"`
	To    string   `json:"to,omitempty"`
}

// Bus works its blocks in order. A block is the trips between a pull-out and a pull-in.
type Bus struct {
	ID     string     `json:"id" required:"true"`
	Blocks [][]string `json:"blocks" required:"true"`
	// Fleet is its own, in an instance with fleets.
	Fleet string `json:"fleet,omitempty" since:"2"`
}

// Search is the record of a solve. It counts iterations and not seconds, so
// that the same solve writes the same file.
type Search struct {
	// LowerBound is proved for every schedule of the same planning, or is nil.
	LowerBound *float64 `json:"lower_bound"`
	// Planning is how buses and duties were planned.
	Planning Planning `json:"planning,omitempty"`
	// History samples the course of the solve.
	History []Sample `json:"history,omitempty"`
}

// Sample is the state of a solve after some iterations of column generation.
type Sample struct {
	Iteration  int      `json:"iteration"`
	Cost       *float64 `json:"cost"`
	LowerBound *float64 `json:"lower_bound"`
	Rows       int      `json:"rows"`
}

// Planning says how far the duties may shape the blocks.
type Planning string

// The zero Planning is Integrated.
const (
	Integrated Planning = "integrated"  // buses and drivers together
	Sequential Planning = "sequential"  // the cheapest blocks first, and then duties for them
	KeepBlocks Planning = "keep-blocks" // duties for the blocks that the trips name
)

type scheduleFile struct {
	Format string `json:"format"`
	Schedule
}

// ReadSchedule reads a schedule in JSON or YAML. [Verify] says whether it is legal.
func ReadSchedule(r io.Reader) (*Schedule, error) {
	var file scheduleFile
	if _, err := document.ReadNamed(r, &file, scheduleFormats...); err != nil {
		return nil, err
	}
	return &file.Schedule, nil
}

// WriteJSON writes the schedule as JSON.
func (s *Schedule) WriteJSON(w io.Writer) error {
	version := len(scheduleFormats)
	if s.Origin == nil {
		version = document.Version(s)
	}
	return document.WriteJSON(w, scheduleFile{scheduleFormats[version-1], *s})
}
