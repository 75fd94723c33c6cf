package main

import (
	"cmp"
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/dualdisagg"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp"
)

// size is the inputs of the suite commands, at one scale.
type size struct {
	name, feed string
	trips      int
}

// timing is one thing that users wait for, with its seconds at each size.
type timing struct {
	name    string
	seconds []float64
}

// stopwatch keeps timings in the order in which they are first taken.
type stopwatch struct {
	*bench
	size
	timings []timing
}

// commands times each command, and each entry point of the library that no command stands for, on a small input and
// on one about ten times as large.
func (b *bench) commands() {
	s := &stopwatch{bench: b}
	for _, s.size = range []size{{"small", "island-transit", 20}, {"large", "york-region", 200}} {
		s.timeFeed()
		s.timeGenerated()
	}
	b.table("command or function | small, s | large, s | times as long")
	for _, t := range s.timings {
		if len(t.seconds) == 2 {
			b.row("%s | %.3f | %.3f | %.0f", t.name, t.seconds[0], t.seconds[1], t.seconds[1]/t.seconds[0])
		}
	}
}

func (s *stopwatch) note(name string, seconds float64) {
	k := slices.IndexFunc(s.timings, func(t timing) bool { return t.name == name })
	if k < 0 {
		k, s.timings = len(s.timings), append(s.timings, timing{name: name})
	}
	s.timings[k].seconds = append(s.timings[k].seconds, seconds)
}

func (s *stopwatch) command(name string, args ...string) {
	_, wall, _ := s.execute(s.ctx, s.program, append(args, "--quiet")...)
	s.note(name, wall)
}

func (s *stopwatch) call(name string, function func() error) {
	if s.err == nil {
		began := time.Now()
		s.check(function())
		s.note("`"+name+"`", time.Since(began).Seconds())
	}
}

func (s *stopwatch) file(name string) string { return s.scratch(s.name + "-" + name) }

// timeFeed goes from a feed to a published week.
func (s *stopwatch) timeFeed() {
	feed, day, schedule := s.data("gtfs", s.feed+".zip"), s.file("day.json"), s.file("schedule.json")
	s.command("import-gtfs", "import-gtfs", feed, "--date", dates[s.feed], "--speed", "30", "-o", day)
	s.command("solve, to 5%", "solve", day, "-o", schedule, "--gap", "0.05")
	s.command("verify", "verify", day, schedule)
	s.command("report", "report", day, schedule, "--feed", feed, "-o", s.file("report.html"))
	s.command("export-csv", "export-csv", day, schedule, "-o", s.file("tables"))
	s.command("export-gtfs", "export-gtfs", day, schedule, "--feed", feed, "-o", s.file("feed.zip"))
	s.command("export-tods", "export-tods", day, schedule, "--feed", feed, "-o", s.file("tods"))
	s.command("verify, from TODS", "verify", day, s.file("tods"))

	in, changed := load(s.bench, day, vcsp.ReadInstance), s.file("changed.json")
	if s.err != nil {
		return
	}
	s.timeSpreadsheet(in)
	disturb(in, rand.New(rand.NewPCG(1, 0)))
	s.check(textfile.Write(changed, in.WriteJSON))
	s.command("solve, a re-plan", "solve", changed, "--start", schedule, "--change-cost", fmt.Sprint(in.Costs.Duty/10),
		"--gap", "0.05", "-o", s.file("replanned.json"))

	week, roster := s.file("week.yaml"), s.file("roster.json")
	s.check(writeText(week, fmt.Sprintf(weekText, filepath.Base(day), filepath.Base(schedule))))
	s.command("roster, to 5%", "roster", week, "-o", roster, "--gap", "0.05")
	s.command("report, of a week", "report", week, roster, "--feed", feed, "-o", s.file("week.html"))
	s.command("export-tods, of a week", "export-tods", week, roster, "--feed", feed, "-o", s.file("season"))
}

const weekText = `format: partita-week/1
days: [{weekdays: [mon, tue, wed, thu, fri], instance: %s, schedule: %s}]
roster:
  min_rest: "11:00"
  open_duty: 600
  line_types: [{name: any, min_days: 3, days: 4, cost: 600}]
`

// timeSpreadsheet imports a day's trips from a table of their calls.
func (s *stopwatch) timeSpreadsheet(in *vcsp.Instance) {
	places := make(map[string]vcsp.Place)
	for _, p := range in.Places {
		places[p.ID] = p
	}
	rows := [][]string{{"trip", "stop", "time", "lat", "lon"}}
	for _, trip := range in.Trips {
		for _, stop := range trip.Stops {
			p := places[stop.At]
			rows = append(rows, []string{trip.ID, p.ID, stop.Time.Clock(), fmt.Sprint(*p.Latitude), fmt.Sprint(*p.Longitude)})
		}
	}
	s.check(textfile.Write(s.file("calls.csv"), func(w io.Writer) error { return csv.NewWriter(w).WriteAll(rows) }))
	s.command("import-csv", "import-csv", s.file("calls.csv"), "--speed", "30", "-o", s.file("sheet.json"))
}

// timeGenerated goes from a generated day to its listed columns, and solves those in each way that the library has.
func (s *stopwatch) timeGenerated() {
	day, columns, solution, trips := s.file("city.json"), s.file("columns.txt"), s.file("columns.solution"),
		fmt.Sprint(s.trips)
	s.command("generate", "generate", "--trips", trips, "--segments", "2", "-o", day)
	s.command("relax", "relax", day, "--columns", columns)
	s.command("spp solve, to 5%", "spp", "solve", columns, "-o", solution, "--gap", "0.05", "--time-limit", "20")
	s.command("spp perturb", "spp", "perturb", columns, "--solution", solution, "-o", s.file("hard.txt"),
		"--start-out", s.file("hard.solution"))
	grid := fmt.Sprintf("format: partita-sweep/1\ninstances: [%s]\nmethod: [standard, multiphase]\n", filepath.Base(day))
	s.check(cmp.Or(writeText(s.file("grid.yaml"), grid), os.RemoveAll(s.file("study"))))
	s.command("sweep, of two relaxations", "sweep", s.file("grid.yaml"), "-o", s.file("study"))
	s.timeOthers()
	if problem := load(s.bench, columns, spp.Read); s.err == nil {
		s.timeLibrary(problem)
	}
}

// timeOthers has a bin for about three items, and an agent for ten jobs.
func (s *stopwatch) timeOthers() {
	random, items := rand.New(rand.NewPCG(1, 0)), s.trips/2
	packing := []string{
		"oracle", "--quiet", "--gap", "0.05", "--time-limit", "20", "python3", "examples/oracle/packing.py", "100",
	}
	for range items {
		packing = append(packing, fmt.Sprint(20+random.IntN(30)))
	}
	_, wall, _ := s.execute(s.ctx, s.program, packing...)
	s.note("oracle, to 5%", wall)

	const agents = 5
	text := fmt.Sprintln(1, agents, items)
	for range 2 * agents * items { // the costs, and then the uses
		text += fmt.Sprintln(5 + random.IntN(20))
	}
	s.check(writeText(s.file("gap.txt"), text+strings.Repeat(fmt.Sprintln(15*items/agents), agents)))
	s.command("gap, to 1%", "gap", s.file("gap.txt"), "--gap", "0.01", "--time-limit", "20")
}

func (s *stopwatch) timeLibrary(problem *spp.Problem) {
	var columns pricing.Explicit
	for j := range problem.Len() {
		columns = append(columns, problem.Column(j))
	}
	model, partition := colgen.Model{Tasks: problem.Tasks(), Oracle: columns}, (*aggregation.Partition)(nil)
	var relaxed *colgen.Result
	s.call("colgen.Solve", func() (err error) {
		relaxed, err = colgen.Solve(s.ctx, model, colgen.Options{})
		return err
	})
	s.call("colgen.Estimate", func() error {
		_, err := colgen.Estimate(s.ctx, model, colgen.Options{},
			colgen.Effort{Error: relaxed.LowerBound / 100, Descend: true})
		return err
	})
	s.call("integral.Generate", func() error {
		ctx, cancel := context.WithTimeout(s.ctx, 20*time.Second)
		defer cancel()
		_, err := integral.Generate(ctx, integral.Model{Model: model}, integral.GenerateOptions{Gap: 0.05})
		return err
	})
	s.call("aggregation.Partition.Refine", func() (err error) {
		const tasksPerTrip = 4
		var trips, sets [][]int32
		for task := int32(0); int(task) < problem.Tasks(); task += tasksPerTrip {
			trips = append(trips, []int32{task, task + 1, task + 2, task + 3})
		}
		for _, column := range columns {
			sets = append(sets, column.Tasks)
		}
		if partition, err = aggregation.New(problem.Tasks(), trips); err == nil {
			partition.Refine(sets)
		}
		return err
	})
	s.call("dualdisagg.Disaggregate", func() error {
		_, err := dualdisagg.Disaggregate(s.ctx, partition, relaxed.Duals, columns, dualdisagg.BellmanFord)
		return err
	})
}
