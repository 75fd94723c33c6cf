package sweep

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/partita-solver/partita/internal/chart"
	"github.com/partita-solver/partita/vcsp/report"
)

// section says what each agreement costs beside the first.
func (c contest) section() report.Section {
	section := report.Section{Title: "What does each agreement cost on " + c.day + "?"}
	if c.differences != nil {
		base := c.differences[0]
		drawn := chart.Ranges{Label: "cost for the day, less that under " + base.Baseline}
		for _, d := range c.differences {
			section.Paragraphs = append(section.Paragraphs, d.sentence())
			drawn.Rows = append(drawn.Rows, chart.Range{Name: d.Rules, Value: d.Cost, Low: orNaN(d.Least), High: orNaN(d.Most)})
		}
		section.Figures = []report.Figure{{
			Title: "How much dearer is each than " + base.Baseline + "?", Chart: drawn,
			Caption: "The dot is the difference between the best results found. The bar is the range in which the " +
				"bounds prove the true difference to lie; a smaller gap narrows it. Each agreement has its own costs.",
		}}
		section.Tables = []report.Table{
			c.differenceTable("The difference for the day", 1),
			c.differenceTable(fmt.Sprintf("The difference for a year of %v such days", base.DaysPerYear), base.DaysPerYear),
		}
	}
	section.Tables = append(section.Tables, c.bestTable())
	return section
}

func (d Difference) sentence() string {
	found := fmt.Sprintf("Beside %s, %s costs %s for the day, and %s for a year.",
		d.Baseline, d.Rules, signed(d.Cost, 0), signed(d.Cost*d.DaysPerYear, 0))
	switch least, most := orNaN(d.Least), orNaN(d.Most); {
	case least > 0:
		return found + " It is proved to be the dearer."
	case most < 0:
		return found + " It is proved to be the cheaper."
	case most-least < 0.5:
		return found + " They are proved to cost the same."
	}
	return found + " The bounds do not prove which is the dearer."
}

// differenceTable multiplies all but the buses, which are the same ones each day.
func (c contest) differenceTable(name string, days float64) report.Table {
	rows := [][]string{{"Agreement", "Buses", "Duties", "Paid hours", "Cost", "Proved at least", "Proved at most"}}
	for _, d := range c.differences {
		rows = append(rows, []string{
			d.Rules, signed(d.Buses, 2), signed(days*d.Duties, 2), signed(days*orNaN(d.PaidHours), 1), signed(days*d.Cost, 0),
			signed(math.Floor(days*orNaN(d.Least)), 0), signed(math.Ceil(days*orNaN(d.Most)), 0),
		})
	}
	return report.Table{Name: name, Rows: rows}
}

func (c contest) bestTable() report.Table {
	rows := [][]string{{"Agreement", "Buses", "Duties", "Paid hours", "Cost", "Lower bound", "Schedule", "Found under"}}
	for _, o := range c.best {
		if o.Value == nil {
			rows = append(rows, []string{o.Run.agreement(), "", "", "", string(o.Status), "", o.Error, ""})
			continue
		}
		rows = append(rows, []string{
			o.Run.agreement(), shown(o.Buses, 2), shown(o.Duties, 2), shown(orNaN(o.PaidHours), 1), shown(*o.Value, 0),
			shown(math.Floor(orNaN(o.LowerBound)), 0), o.schedule, cmp.Or(o.lender, o.Run.agreement()),
		})
	}
	return report.Table{Name: "The best result under each", Rows: rows}
}

// shown writes a number for people, with no more decimals than it needs.
func shown(number float64, decimals int) string {
	if math.IsNaN(number) {
		return "not known"
	}
	unit := math.Pow10(decimals)
	return strings.TrimSuffix(chart.Grouped(math.Round(number*unit)/unit+0, decimals), ".00")
}

func signed(number float64, decimals int) string {
	if number*math.Pow10(decimals) >= 0.5 {
		return "+" + shown(number, decimals)
	}
	return shown(number, decimals)
}
