package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/partita-solver/partita/internal/chart"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp"
)

// WriteRelaxation writes the page for a relaxation of a timetable.
func WriteRelaxation(w io.Writer, in *vcsp.Instance, r *vcsp.Relaxation) error {
	if err := r.Fits(in); err != nil {
		return err
	}
	trips := priceTrips(in, r.Duals)
	page := struct {
		Study
		Date      string
		Headlines []headline
		Partition gantt
	}{Study{Title: cmp.Or(in.Name, "Timetable"), Summary: relaxationNotes(r)}, in.Date, relaxationHeadlines(in, r),
		gantt{}}
	if len(r.Duals) > 0 {
		page.Sections = append(page.Sections, marginalCosts(in, trips))
	}
	if prices := limitPrices(r.SideDuals); prices != nil {
		page.Sections = append(page.Sections, *prices)
	}
	if len(r.History) > 0 {
		page.Sections = append(page.Sections, course(r.History))
	}
	if len(r.Partition) > 0 {
		page.Partition = partitionChart(trips, r.Partition)
	}
	return pages.ExecuteTemplate(w, "relaxation.html", page)
}

func relaxationHeadlines(in *vcsp.Instance, r *vcsp.Relaxation) (lines []headline) {
	add := func(label string, decimals int, value float64) {
		lines = append(lines, headlineOf([]Plan{{}}, label, decimals, "", func(Plan) float64 { return value }))
	}
	tasks := 0
	for _, trip := range in.Trips {
		tasks += len(trip.Tasks())
	}
	if r.Solved {
		add("Value", 2, r.Value)
	}
	add("Lower bound", 2, r.LowerBound)
	add("Buses", 2, r.Buses)
	add("Duties", 2, r.Duties)
	add("Fractional duties", 0, float64(r.Fractional))
	add("Trips", 0, float64(len(in.Trips)))
	add("Tasks", 0, float64(tasks))
	add("Classes", 0, float64(len(r.Partition)))
	return lines
}

func relaxationNotes(r *vcsp.Relaxation) []string {
	notes := []string{
		"The relaxation may use fractions of buses and of duties, so it is no schedule. " +
			"No schedule can cost less than its bound.",
	}
	if r.Origin != nil && r.Origin.Overlay != nil {
		notes = append(notes, "It was solved under the agreement "+r.Origin.Overlay.Name+".")
	}
	switch {
	case len(r.Duals) == 0:
		notes = append(notes, "It was stopped before it had a bound, so there are no marginal costs.")
	case r.Status != spp.Optimal && r.Status != "":
		notes = append(notes, "It was not solved to the end. Its marginal costs are those of the bound so far, "+
			"and are only as near as that bound is.")
	}
	return notes
}

func limitPrices(duals []vcsp.SideDual) *Section {
	rows := [][]string{{"Limit", "Price"}}
	for _, d := range duals {
		if d.IsLimit {
			rows = append(rows, []string{d.Row, chart.Grouped(math.Abs(d.Dual), 2)})
		}
	}
	if len(rows) == 1 {
		return nil
	}
	return &Section{
		Title: "What each limit costs",
		Paragraphs: []string{
			"The price is the most that the relaxation could save if the limit gave way by one bus or one duty. " +
				"For a limit on a mean, it is for 64 minutes over all duties. A limit with no price does not bind.",
		},
		Tables: []Table{{Rows: rows}},
	}
}

func course(history []vcsp.Iteration) Section {
	value, bound := chart.Series{Name: "master's value"}, chart.Series{Name: "lower bound"}
	var rows, degenerate chart.Series
	for _, i := range history {
		at := float64(i.Iteration)
		rows.Add(at, float64(i.Rows))
		if i.Value != nil {
			value.Add(at, *i.Value)
		}
		if i.LowerBound != nil {
			bound.Add(at, *i.LowerBound)
		}
		if i.Degenerate != nil {
			degenerate.Add(at, float64(*i.Degenerate))
		}
	}
	clipFarOff(&value, &bound)
	counts := func(s chart.Series) chart.Chart {
		return chart.Chart{XLabel: "iteration", Series: []chart.Series{s}, Steps: true, FromZero: true}
	}
	section := Section{Title: "How column generation went", Figures: []Figure{
		{
			"Value and lower bound", "They meet at the optimum. Early values that are far off are left out.",
			chart.Chart{XLabel: "iteration", Series: []chart.Series{value, bound}, Steps: true},
		},
		{"Rows in the master problem", "Each row is a class of tasks.", counts(rows)},
	}}
	const meaning = "These are basic variables at zero, which make the simplex method pivot with no gain."
	switch len(degenerate.Points) {
	case 0:
		section.Paragraphs = []string{"The master never had a basis, so no degenerate variables were counted."}
	case 1:
		section.Paragraphs = []string{fmt.Sprintf("The last basis has %.0f degenerate variables. %s The default master has "+
			"no basis before its end; with --master simplex they are drawn for each iteration.", degenerate.Points[0].Y,
			meaning)}
	default:
		section.Figures = append(section.Figures, Figure{"Degenerate variables", meaning, counts(degenerate)})
	}
	return section
}

// clipFarOff drops the points that artificial columns and first duals give, beside which the others would be flat.
func clipFarOff(value, bound *chart.Series) {
	if value.Points == nil {
		return
	}
	last := value.Points[len(value.Points)-1].Y
	isFarOff := func(p plotter.XY) bool { return math.Abs(p.Y-last) > math.Abs(last) }
	value.Points, bound.Points = slices.DeleteFunc(value.Points, isFarOff), slices.DeleteFunc(bound.Points, isFarOff)
}
