package gtfs

import (
	"fmt"
	"io"
	"strconv"

	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/vcsp"
)

// Distances are kilometres by leg. A leg that is given one way only holds both ways.
type Distances map[Leg]float64

// ReadDistances reads the column km from a list of travel times. It returns nil if that has none.
func ReadDistances(r io.Reader) (Distances, error) {
	text, _, err := table.FirstSheet(r)
	if err != nil {
		return nil, err
	}
	distances := make(Distances)
	err = table.Read(text, []string{"from"}, func(row table.Row) (err error) {
		if !row.Has("to") || isPassed(row.Get("km")) {
			return nil
		} else if len(distances) == mostPlaces*mostPlaces {
			return fmt.Errorf("there are more than the limit of %d distances", len(distances))
		}
		distances[Leg{row.Name("from"), row.Name("to")}], err = readKilometres(row, row.Get("km"))
		return err
	})
	if err != nil || len(distances) == 0 {
		return nil, err
	}
	return distances, nil
}

func readKilometres(row table.Row, cell string) (float64, error) {
	km, err := row.NumberIn(cell)
	if err != nil || !(km >= 0 && km <= mostKilometres) {
		return 0, fmt.Errorf("km: %s is not a number from 0 to %d", textfile.Quote(cell), mostKilometres)
	}
	return km, nil
}

// WriteDrives writes an instance's empty drives as a list that [ReadTravelTimes] and [ReadDistances] read.
func WriteDrives(w io.Writer, in *vcsp.Instance) error {
	if err := in.Validate(); err != nil {
		return err
	}
	names := make(map[string]string)
	for _, p := range in.Places {
		names[p.ID] = table.Text(p.Name)
	}
	rows := [][]string{{"from", "to", "minutes", "km", "from_name", "to_name"}}
	for i, from := range in.Locations {
		for j, to := range in.Locations {
			minutes, km := strconv.Itoa(in.Drive[i][j]), ""
			if in.Kilometres != nil {
				km = table.Number(in.Kilometres[i][j])
			}
			if i != j {
				rows = append(rows, []string{table.Text(from), table.Text(to), minutes, km, names[from], names[to]})
			}
		}
	}
	return table.Write(w, rows)
}
