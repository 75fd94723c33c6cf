package gtfs

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/partita-solver/partita/vcsp"
)

// Plan is a legal schedule of an instance that was imported from a feed.
type Plan struct {
	Instance *vcsp.Instance
	Schedule *vcsp.Schedule
}

// Period is the dates on which an export takes effect, both included. An end that is zero is open.
type Period struct{ From, To time.Time }

func (p Period) holds(date time.Time) bool {
	return !date.Before(p.From) && (p.To.IsZero() || !date.After(p.To))
}

// planned is a plan beside its feed.
type planned struct {
	*source
	schedule    *vcsp.Schedule
	itineraries []vcsp.Itinerary
	// weekdays are those that it is meant for, where another plan has the same trips.
	weekdays []time.Weekday
	// label follows the export's prefix in this plan's own ids, if there are several plans.
	label string
	// blockOf has the new block_id of each of the instance's trips.
	blockOf map[string]string
}

// export is some plans on their way into a feed.
type export struct {
	*day
	feed   *feed
	plans  []*planned
	period Period
	// prefix begins every new id, and none of the feed's.
	prefix  string
	classes []*dateClass
	// parts has, for each trip that gets a new block on some date, its dates by their block.
	parts map[*trip][]part
	// told are sentences for the planner.
	told []string
}

func (e *export) tell(format string, args ...any) {
	e.told = append(e.told, fmt.Sprintf(format, args...))
}

// newExport reads the feed, and checks that the plans are legal and have its trips.
func newExport(ctx context.Context, files fs.FS, plans []Plan, period Period) (*export, error) {
	if len(plans) == 0 {
		return nil, errors.New("there is no schedule to export")
	}
	if !period.holds(period.From) {
		return nil, errors.New("the export's last date is before its first")
	}
	e := &export{period: period}
	var instances []*vcsp.Instance
	for _, plan := range plans {
		itineraries, err := vcsp.Itineraries(plan.Instance, plan.Schedule)
		if err != nil {
			return nil, err
		}
		e.plans = append(e.plans, &planned{schedule: plan.Schedule, itineraries: itineraries, blockOf: make(map[string]string)})
		instances = append(instances, plan.Instance)
	}
	f, sources, err := readSources(ctx, files, instances...)
	if err != nil {
		return nil, err
	}
	e.feed, e.day, e.prefix = f, sources[0].day, sources[0].unusedPrefix()
	labels := make(map[string]bool)
	for k, p := range e.plans {
		p.source, p.weekdays = sources[k], []time.Weekday{sources[k].date.Weekday()}
		if len(plans) > 1 {
			label := unused(p.date.Format(basicDate), func(label string) bool { return labels[label] })
			p.label, labels[label] = label+"-", true
		}
	}
	return e, checkNoTripIsNew(sources)
}

// basicDate is how GTFS writes one.
const basicDate = "20060102"

func (d *day) unusedPrefix() string {
	ids := slices.Concat(keys(d.stops), keys(d.routes), keys(d.calendar), keys(d.tripIDs), keys(d.blockIDs))
	return unused("partita", func(prefix string) bool {
		return slices.ContainsFunc(ids, func(id string) bool { return strings.HasPrefix(id, prefix+"-") })
	}) + "-"
}

func keys[T any](byID map[string]T) []string { return slices.Collect(maps.Keys(byID)) }
