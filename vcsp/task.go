package vcsp

import (
	"bytes"
	"fmt"
	"strconv"

	"github.com/partita-solver/partita/internal/files/textfile"
)

// Task is a part of a trip that one driver must do: a row of the set-partitioning problem.
type Task struct {
	Trip string `json:"trip" required:"true"`
	Part Part   `json:"task" required:"true"`
}

func (t Task) String() string { return fmt.Sprintf("trip %s %v", t.Trip, t.Part) }

// Part is the index of one of a trip's segments, or else TripStart or TripEnd.
type Part int

// The parts that are no segment. A link between two trips does the end of one and the start of the other.
const (
	TripStart Part = -1 // bringing a bus to the first stop
	TripEnd   Part = -2 // taking the bus away from the last stop
)

func (p Part) String() string {
	switch p {
	case TripStart:
		return "start"
	case TripEnd:
		return "end"
	}
	return strconv.Itoa(int(p))
}

// MarshalJSON writes a segment's index as a number, and the other parts as words.
func (p Part) MarshalJSON() ([]byte, error) {
	if p < 0 {
		return strconv.AppendQuote(nil, p.String()), nil
	}
	return []byte(p.String()), nil
}

// UnmarshalJSON is the inverse of MarshalJSON.
func (p *Part) UnmarshalJSON(text []byte) error { return p.UnmarshalText(bytes.Trim(text, `"`)) }

// UnmarshalText is the inverse of String.
func (p *Part) UnmarshalText(text []byte) error {
	index, err := textfile.ParseInteger(string(text))
	switch word := string(bytes.TrimSpace(text)); {
	case err == nil && index >= 0:
		*p = Part(index)
	case word == TripStart.String():
		*p = TripStart
	case word == TripEnd.String():
		*p = TripEnd
	default:
		return fmt.Errorf("a task is start, end or the index of a segment, and not %s", textfile.Quote(word))
	}
	return nil
}

// Tasks returns those of a trip, in the order in which they are done.
func (t Trip) Tasks() []Task {
	tasks := []Task{{t.ID, TripStart}}
	for segment := range Part(len(t.Stops) - 1) {
		tasks = append(tasks, Task{t.ID, segment})
	}
	return append(tasks, Task{t.ID, TripEnd})
}
