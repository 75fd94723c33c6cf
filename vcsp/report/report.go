// Package report shows results to people: as one self-contained HTML page, and
// as tables for a spreadsheet.
package report

import (
	"cmp"
	"embed"
	"fmt"
	"html/template"
	"io"
	"math"
	"reflect"
	"slices"

	"github.com/partita-solver/partita/gtfs"
	"github.com/partita-solver/partita/vcsp"
)

//go:embed *.html *.css *.js
var assets embed.FS

var pages = template.Must(template.New("").Funcs(template.FuncMap{
	"css": func() (template.CSS, error) {
		text, err := assets.ReadFile("page.css")
		return template.CSS(text), err
	},
	"js": func() (template.JS, error) {
		text, err := assets.ReadFile("highlight.js")
		return template.JS(text), err
	},
	// The chart's own text is escaped as it is drawn.
	"svg": func(c Drawing) (template.HTML, error) {
		text, err := c.SVG()
		return template.HTML(text), err
	},
}).ParseFS(assets, "*.html"))

// Plan is a schedule with its instance and its duties spelt out.
type Plan struct {
	Name     string
	Instance *vcsp.Instance
	Schedule *vcsp.Schedule
	Duties   []vcsp.Itinerary
	// Earlier, if set, is the schedule since which changes are marked. It need not be legal.
	Earlier *vcsp.Schedule
	// Details, if set, give the sheets their headsigns and timepoints.
	Details *gtfs.Details
	// Violations is nil for a legal schedule. Duties lacks those that are not in the timetable.
	Violations []vcsp.Violation
	// Cost and Paid are the verifier's.
	Cost, Paid float64
	// Kilometres are those of the buses, or nil if the instance lacks some.
	Kilometres *float64
	// search is the schedule's, if its bound holds for this plan.
	search *vcsp.Search
}

// NewPlan verifies a schedule, and spells it out.
func NewPlan(name string, in *vcsp.Instance, schedule *vcsp.Schedule) (Plan, error) {
	verdict, err := vcsp.Verify(in, schedule)
	if err != nil {
		return Plan{}, err
	}
	p := Plan{Name: name, Instance: in, Schedule: schedule, Duties: verdict.Itineraries(in), Cost: verdict.Cost, Paid: verdict.Paid}
	p.Kilometres = verdict.Kilometres
	if len(verdict.Violations) > 0 {
		p.Violations = verdict.Violations
	}
	// With fixed blocks the bound is only for those, and a schedule that was edited may have others.
	search := schedule.SearchFor(in)
	if search != nil && (search.Planning == vcsp.Integrated || p.Violations == nil) {
		p.search = search
	}
	return p, nil
}

// AddDetails gives the sheets their headsigns and timepoints, and the names of the stops at which the trips call.
func (p *Plan) AddDetails(details *gtfs.Details) error {
	in := *p.Instance
	in.Trips = slices.Clone(in.Trips)
	for k, trip := range in.Trips {
		in.Trips[k].Stops = slices.Clone(trip.Stops)
		for n, name := range details.Trips[trip.ID].Stops {
			in.Trips[k].Stops[n].Name = name
		}
	}
	verdict, err := vcsp.Verify(&in, p.Schedule)
	if err == nil {
		p.Details, p.Instance, p.Duties = details, &in, verdict.Itineraries(&in)
	}
	return err
}

// isLegal passes over the cost that the schedule states, since the page shows the true one.
func (p Plan) isLegal() bool { return vcsp.BrokenRules(p.Violations) == nil }

// notes say what the plan's figures are for.
func (p Plan) notes() (notes []string) {
	if overlay := p.Instance.Overlay; overlay != nil {
		note := "The rules are those of the agreement " + overlay.Name
		if origin := p.Schedule.Origin; origin != nil && reflect.DeepEqual(origin.Rules, p.Instance.Rules) {
			note += ", which the schedule was made under"
		}
		notes = append(notes, note+".")
	}
	switch search := p.Schedule.Search; {
	case search != nil && p.Schedule.Origin == nil:
		notes = append(notes, "No bound is known, since the schedule does not record what it was made for.")
	case search != nil && p.search == nil:
		notes = append(notes, "No bound is known, since the schedule was made for other rules, trips or blocks.")
	case search != nil && search.Planning != vcsp.Integrated:
		notes = append(notes, "The blocks were fixed first ("+string(search.Planning)+"), and the bound is only for those blocks.")
	}
	return notes
}

// Drawing gives itself as an SVG element, with its text escaped.
type Drawing interface{ SVG() (string, error) }

// Figure is a chart with its caption.
type Figure struct {
	Title, Caption string
	Chart          Drawing
}

type planView struct {
	Name          string
	Notes         []string
	Buses, Duties gantt
	Sheets        []sheet
	Mix           []mixRow
	Figures       []Figure
	Depots        []depotView
	Map           *mapView
	Compared      bool
	Changes       int
	Faults        []fault
}

// Write writes the page for one plan, or for two side by side.
func Write(w io.Writer, plans ...Plan) error {
	in := plans[0].Instance
	page := struct {
		Title, Date string
		// OwnBlocks describes those of the timetable, if it has any.
		OwnBlocks string
		Headlines []headline
		Pay       []payLine
		InUse     []Figure
		Plans     []planView
	}{Title: cmp.Or(in.Name, "Schedule"), Date: in.Date, Headlines: headlines(plans), Pay: payLines(plans), InUse: inUse(plans)}
	if named, err := in.NamedBlocks(); err == nil && named.Blocks > 0 {
		page.OwnBlocks = named.String()
	}
	axis := axisOf(plans)
	for k, p := range plans {
		view := planView{Name: p.Name, Notes: p.notes(), Sheets: sheets(p, k, p.kindOfDay()), Mix: mixRows(p), Depots: depotViews(p), Map: mapOf(p)}
		if p.isLegal() {
			view.Figures = convergence(p.search)
		}
		view.Buses, view.Duties = axis.charts(p, k)
		view.markChanges(p)
		view.markFaults(p, k, axis)
		page.Plans = append(page.Plans, view)
	}
	return pages.ExecuteTemplate(w, "schedule.html", page)
}

// placeNames returns a function that gives a location's name for people.
func placeNames(in *vcsp.Instance) func(vcsp.Visit) string {
	names := make(map[string]string, len(in.Places))
	for _, p := range in.Places {
		names[p.ID] = p.Name
	}
	return func(v vcsp.Visit) string { return cmp.Or(names[v.At], v.At) }
}

// endNames returns those of the stops at which an activity begins and ends.
func endNames(a vcsp.Activity, name func(vcsp.Visit) string) (from, to string) {
	return cmp.Or(a.StartName, name(a.Start)), cmp.Or(a.EndName, name(a.End))
}

// dutyKey names a duty in the page, whatever its id is.
func dutyKey(plan, duty int) string { return fmt.Sprintf("p%d-d%d", plan+1, duty+1) }

// hoursOf rounds minutes, and writes them as H:MM.
func hoursOf(minutes float64) string { return vcsp.Minutes(math.Round(minutes)).Clock() }
