package gtfs

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/files/textfile"
)

// Leg is a way from one place to another, each a stop's id or name, or "depot".
type Leg struct{ From, To string }

// TravelTimes are minutes by leg. A leg that is given one way only holds both ways.
type TravelTimes map[Leg]float64

func (t TravelTimes) between(from, to string) (value float64, isGiven bool) {
	if value, isGiven = t[Leg{from, to}]; !isGiven {
		value, isGiven = t[Leg{to, from}]
	}
	return value, isGiven
}

// ReadTravelTimes reads a CSV file, or a workbook's first sheet: either a list with the columns from, to and
// minutes, or a matrix with "from" in its corner and the places along both edges.
// A time may also be a duration such as 0:12:30. A blank or a dash in a matrix gives none.
func ReadTravelTimes(r io.Reader) (TravelTimes, error) {
	times := make(TravelTimes)
	add := func(row table.Row, to, cell string) error {
		if len(times) == mostPlaces*mostPlaces {
			return fmt.Errorf("there are more than the limit of %d travel times", len(times))
		}
		if err := row.Faults("from", "to", cell); err != nil {
			return err
		}
		leg := Leg{row.Name("from"), table.Whole(to)}
		if leg.From == "" || leg.To == "" {
			return errors.New("a time needs both of its places")
		}
		minutes, err := readMinutes(row, cell)
		if _, repeated := times[leg]; err == nil && (repeated || minutes < 0 || minutes > 1e5) {
			err = fmt.Errorf("the time from %q to %q is repeated, negative or too long", leg.From, leg.To)
		}
		times[leg] = minutes
		return err
	}
	text, _, err := table.FirstSheet(r)
	if err != nil {
		return nil, err
	}
	err = table.Read(text, []string{"from"}, func(row table.Row) error {
		if row.Has("to") {
			return add(row, row.Get("to"), "minutes")
		}
		for k, name := range row.Header()[:row.Width()] {
			if name == "from" || isPassed(row.Cell(k)) {
				continue
			}
			if err := add(row, row.Title(k), name); err != nil {
				return err
			}
		}
		return nil
	})
	if err == nil && len(times) == 0 {
		err = errors.New("there are no travel times")
	}
	return times, err
}

func readMinutes(row table.Row, column string) (float64, error) {
	switch text := row.Get(column); strings.Count(text, ":") {
	case 0:
		return row.Number(column)
	case 1:
		return 0, fmt.Errorf("%s may be hours or minutes; write a number of minutes, or H:MM:SS", textfile.Quote(text))
	default:
		seconds, err := textfile.ParseClock(text)
		return float64(seconds) / 60, err
	}
}
