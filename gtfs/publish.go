package gtfs

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/partita-solver/partita/internal/files/calendar"
)

// ExportGTFS writes a feed as a zip archive, with the plans' block_id on each of their trips for the dates of a period. A trip
// that needs different blocks on different dates is written once for each, and the first keeps its id. All else is as it
// was, and the result is checked on every date before any of it is written. The notes say what the planner should know.
//
// It refuses a departure from frequencies.txt, since trips.txt has one block_id for all of a trip's departures.
func ExportGTFS(ctx context.Context, w io.Writer, files fs.FS, plans []Plan, period Period) (notes []string, err error) {
	e, err := newExport(ctx, files, plans, period)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(e.checkNoFrequencies(), e.assignBlocks(ctx)); err != nil {
		return nil, err
	}
	p, err := e.split()
	if err != nil {
		return nil, err
	}
	var packed bytes.Buffer
	if err := p.write(ctx, &packed); err != nil {
		return nil, err
	}
	if err := p.check(ctx, packed.Bytes()); err != nil {
		return nil, fmt.Errorf("the new feed failed its check, which is a fault in Partita: %w", err)
	}
	_, err = packed.WriteTo(w)
	return e.told, err
}

func (e *export) checkNoFrequencies() error {
	for _, p := range e.plans {
		for _, t := range p.instance.Trips {
			if row := p.journeys[t.ID].row(); row.departures() > 1 {
				return fmt.Errorf("%q is one of %d departures of trip %q in frequencies.txt, which share a row of trips.txt "+
					"and so a block_id: give each a row of its own, or export TODS", t.ID, row.departures(), row.id)
			}
		}
	}
	return nil
}

// publication is an export as the rows of a new feed.
type publication struct {
	*export
	// copies has the rows of trips.txt that stand for each planned trip.
	copies map[*trip][]tripCopy
	// services are the new ones, in order.
	services []newService
}

// tripCopy is one such row. Its block and its service are "" where they stay the feed's.
type tripCopy struct {
	part
	id, service string
}

type newService struct {
	id string
	calendar.Rows
}

// split gives each part of a trip that has several an id, and a service of its own dates.
func (e *export) split() (*publication, error) {
	p, serviceOf := &publication{export: e, copies: make(map[*trip][]tripCopy)}, make(map[string]string)
	taken := maps.Clone(e.tripIDs)
	var split tally
	for _, t := range e.allTrips {
		for k, part := range e.parts[t] {
			own := tripCopy{part: part, id: t.id}
			if k > 0 {
				own.id = unused(fmt.Sprintf("%s-%d", t.id, k+1), func(id string) bool { return taken[id] })
				taken[own.id] = true
			}
			if len(e.parts[t]) > 1 {
				key := fmt.Sprint(part.classes) // by their addresses
				if serviceOf[key] == "" {
					rows, err := calendar.RowsOf(seriesOf(part.classes))
					if err != nil {
						return nil, err
					}
					serviceOf[key] = fmt.Sprintf("%sservice-%d", e.prefix, len(p.services)+1)
					p.services = append(p.services, newService{serviceOf[key], rows})
				}
				own.service = serviceOf[key]
			}
			p.copies[t] = append(p.copies[t], own)
		}
		if len(e.parts[t]) > 1 {
			split.add(t.id)
		}
	}
	e.told = append(e.told, split.sentence("No one block can serve all the dates of %d trips, such as %q, so their service is split. "+
		"The part with the first date keeps the trip's id, and the others have -2, -3 and so on after it.")...)
	return p, nil
}

// check reads the new feed back. Each trip must run on its old dates with its old calls, and no new block may overlap.
func (p *publication) check(ctx context.Context, packed []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		return err
	}
	f, err := openFeed(archive)
	if err != nil {
		return err
	}
	result, err := f.readDay(ctx, reading{})
	if err != nil {
		return err
	}
	return cmp.Or(p.checkTrips(result), p.checkBlocks(result))
}

func (p *publication) checkTrips(result *day) error {
	all := func(route) bool { return true }
	series := calendar.AllSeries(slices.Concat(p.servicesOf(all), result.servicesOf(all)))
	checked, rows := make(map[string]bool), 0
	for _, t := range p.allTrips {
		var copies []*trip
		services := t.service
		for _, id := range p.idsOf(t) {
			own := result.byID[id]
			if own == nil || own.outline.digest != t.outline.digest || !slices.Equal(own.headways, t.headways) {
				return fmt.Errorf("trip %q has lost its times", id)
			}
			copies, services, rows = append(copies, own), services+"\n"+own.service, rows+1
		}
		for k := 0; k < len(series) && !checked[services]; k++ {
			date := series[k].First
			running := slices.DeleteFunc(slices.Clone(copies), func(own *trip) bool { return !own.dates.RunsOn(date) })
			if len(running) > 1 || (len(running) == 1) != t.dates.RunsOn(date) {
				return fmt.Errorf("trip %q runs %d times on %s", t.id, len(running), date.Format(time.DateOnly))
			}
		}
		checked[services] = true
	}
	if rows != len(result.allTrips) || len(result.links) < len(p.links) {
		return errors.New("it has gained a trip, or lost a link")
	}
	return nil
}

// idsOf returns those of the rows that stand for a trip.
func (p *publication) idsOf(t *trip) []string {
	ids := []string{t.id}
	for k := 1; k < len(p.copies[t]); k++ {
		ids = append(ids, p.copies[t][k].id)
	}
	return ids
}

func (p *publication) checkBlocks(result *day) error {
	members, meet := make(map[string][]*trip), make(meetings)
	for _, t := range result.allTrips {
		if !strings.HasPrefix(t.block, p.prefix) {
			continue
		}
		for _, other := range members[t.block] {
			if !overlaps(t, other) {
				continue
			}
			if date, ok := meet.firstDate(t.dates, other.dates); ok {
				return fmt.Errorf("trips %q and %q overlap in one block on %s", other.id, t.id, date.Format(time.DateOnly))
			}
		}
		members[t.block] = append(members[t.block], t)
	}
	return nil
}
