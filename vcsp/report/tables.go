package report

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/vcsp"
)

// Table is rows of cells, the first being the header.
type Table struct {
	Name string
	Rows [][]string
}

// Tables returns a plan for a spreadsheet: a row for each duty, for each activity
// of each duty, and for each activity of each bus.
func Tables(p Plan) []Table {
	name := placeNames(p.Instance)
	clock := func(m vcsp.Minutes) string { return table.Text(m.Clock()) }
	number := func(n int) string { return strings.TrimPrefix(strconv.Itoa(n), "0") }
	duties := [][]string{strings.Fields("duty type sign_on sign_off work_minutes spread_minutes empty_minutes cost driving_minutes paid_minutes")}
	header := strings.Fields("duty piece bus block activity line trip start from end to rest")
	fleetOf := p.fleets()
	if len(p.Instance.Fleets) > 0 {
		duties[0], header = append(duties[0], "depot"), append(header, "depot", "fleet")
	}
	type line struct {
		vcsp.Activity
		cells []string
	}
	sheets, onBus := [][]string{header}, make(map[string][]line)
	for _, d := range p.Duties {
		depot := table.Text(name(vcsp.Visit{At: d.Depot}))
		duties = append(duties, []string{
			table.Text(d.ID), table.Text(d.Type), clock(d.SignOn), clock(d.SignOff),
			strconv.Itoa(int(d.Work)), strconv.Itoa(int(d.SignOff - d.SignOn)), strconv.Itoa(int(d.Empty)), table.Number(d.Cost),
			strconv.Itoa(int(d.Driving)), table.Number(d.Paid.Total()), depot,
		}[:len(duties[0])])
		for _, a := range d.Activities {
			trip := vcsp.Trip{}
			if a.Kind == vcsp.InService {
				trip = *a.Trip
			}
			from, to := endNames(a, name)
			cells := []string{
				table.Text(d.ID), number(a.Piece), table.Text(a.Bus), number(a.Block), string(a.Kind), table.Text(trip.Line), table.Text(trip.ID),
				clock(a.Start.Time), table.Text(from), clock(a.End.Time), table.Text(to), restOf(a), depot, table.Text(fleetOf[a.Bus]),
			}[:len(header)]
			if sheets = append(sheets, cells); a.Piece > 0 {
				onBus[a.Bus] = append(onBus[a.Bus], line{a, cells})
			}
		}
	}
	blocks := [][]string{header}
	for _, bus := range p.Schedule.Buses {
		slices.SortStableFunc(onBus[bus.ID], func(a, b line) int {
			return cmp.Or(cmp.Compare(a.Block, b.Block), cmp.Compare(a.Start.Time, b.Start.Time), cmp.Compare(a.End.Time, b.End.Time))
		})
		for _, l := range onBus[bus.ID] {
			blocks = append(blocks, l.cells)
		}
	}
	return []Table{{"duties.csv", duties}, {"duty-sheets.csv", sheets}, {"blocks.csv", blocks}}
}
