package roster

import (
	"io"

	"github.com/partita-solver/partita/internal/files/document"
)

// Roster gives each duty of a week to a line, or leaves it open.
type Roster struct {
	Cost  float64 `json:"cost"`
	Lines []Line  `json:"lines" required:"true"`
	Open  []Open  `json:"open"`
	// LowerBound is what the solver that made it proved of every roster of the week, or nil.
	// Read it through [Roster.BoundFor].
	LowerBound *float64 `json:"lower_bound,omitempty"`
	// Origin is what it was made for, or nil if that was not recorded.
	Origin *Origin `json:"made_for,omitempty" since:"2"`
}

// Line is one driver's week.
type Line struct {
	ID     string `json:"id" required:"true"`
	Type   string `json:"type" required:"true"`
	Duties Duties `json:"duties" required:"true"`
}

// Duties has the id of each day's duty, or "" for a day off.
type Duties struct {
	Monday    string `json:"mon,omitempty"`
	Tuesday   string `json:"tue,omitempty"`
	Wednesday string `json:"wed,omitempty"`
	Thursday  string `json:"thu,omitempty"`
	Friday    string `json:"fri,omitempty"`
	Saturday  string `json:"sat,omitempty"`
	Sunday    string `json:"sun,omitempty"`
}

// ByWeekday returns the ids from Monday on.
func (d Duties) ByWeekday() [7]string {
	return [...]string{d.Monday, d.Tuesday, d.Wednesday, d.Thursday, d.Friday, d.Saturday, d.Sunday}
}

func dutiesFrom(ids [daysInWeek]string) Duties {
	return Duties{ids[0], ids[1], ids[2], ids[3], ids[4], ids[5], ids[6]}
}

// keys returns the day and the id of each of a line's duties.
func (l Line) keys() (keys []Open) {
	for day, id := range l.Duties.ByWeekday() {
		if id != "" {
			keys = append(keys, Open{Weekday(day), id})
		}
	}
	return keys
}

// Open is a duty that is left to spare drivers.
type Open struct {
	Day  Weekday `json:"day" required:"true"`
	Duty string  `json:"duty" required:"true"`
}

var rosterFormats = []string{"partita-roster/1", "partita-roster/2"}

type rosterFile struct {
	Format string `json:"format"`
	Roster
}

// ReadRoster reads a roster in JSON or YAML. [Verify] says whether it is legal.
func ReadRoster(r io.Reader) (*Roster, error) {
	var file rosterFile
	if _, err := document.ReadNamed(r, &file, rosterFormats...); err != nil {
		return nil, err
	}
	return &file.Roster, nil
}

// WriteJSON writes the roster as JSON.
func (r *Roster) WriteJSON(w io.Writer) error {
	file := rosterFile{rosterFormats[document.Version(r)-1], *r}
	file.Lines, file.Open = append([]Line{}, r.Lines...), append([]Open{}, r.Open...) // lists, even if empty
	return document.WriteJSON(w, file)
}
