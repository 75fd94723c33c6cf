// Bench measures Partita beside its peers, and prints the tables of
// docs/benchmarks.md and docs/papers.md. Run it through make bench.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/partita-solver/partita/internal/chart"
	"github.com/partita-solver/partita/internal/files/textfile"
)

var pages = []string{"docs/benchmarks.md", "docs/papers.md"}

var suites = map[string]func(*bench){
	"relax": (*bench).relax, "dive": (*bench).dive, "days": (*bench).days, "scaling": (*bench).scaling,
	"agreements": (*bench).agreements, "long": (*bench).long, "clauses": (*bench).clauses, "pieces": (*bench).pieces, "fleets": (*bench).fleets, "replan": (*bench).replan,
	"optima": (*bench).optima, "hard": (*bench).hard, "perturbed": (*bench).perturbed, "gap": (*bench).gap,
	"weeks": (*bench).weeks, "bdsp": (*bench).bdsp, "mdvsp": (*bench).mdvsp, "pairing": (*bench).pairing, "triplets": (*bench).triplets,
	"evsp":        (*bench).evsp,
	"aggregation": (*bench).aggregation, "methods": (*bench).methods, "directions": (*bench).directions, "simplex": (*bench).simplex, "pivots": (*bench).pivots,
	"solomon": (*bench).solomon, "labelling": (*bench).labelling,
	"columns": (*bench).columns, "cores": (*bench).cores, "commands": (*bench).commands,
}

// bench is one suite's run. Its steps do nothing once one has failed.
type bench struct {
	ctx                     context.Context
	program, reference, out string
	// These are the guard's.
	base  string
	only  *regexp.Regexp
	seeds int
	reuse bool
	text  strings.Builder
	err   error
}

func main() {
	log.SetFlags(0)
	program := flag.String("program", "bin/partita", "the program to measure")
	reference := flag.String("data", "../shared/data", "the folder with the files that sources.csv lists")
	write := flag.Bool("write", false, "put the tables in the manual")
	base := flag.String("base", "HEAD", "the commit that the guard compares this tree with")
	seeds := flag.Int("seeds", 4, "the guard's problems of each kind")
	reuse := flag.Bool("reuse", false, "take the guard's results for the base from an earlier run")
	only := regexp.MustCompile("")
	flag.TextVar(only, "only", only, "guard only the kinds of problem that match this `pattern`")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	var err error
	names := flag.Args()
	if slices.Equal(names, []string{"all"}) {
		names = slices.DeleteFunc(slices.Sorted(maps.Keys(suites)), func(name string) bool { return name == "long" })
	}
	for _, name := range names {
		if len(names) > 1 {
			err = errors.Join(err, runApart(ctx, name))
		} else {
			err = runSuite(&bench{ctx: ctx, program: *program, reference: *reference, out: "out/bench", base: *base, only: only, seeds: *seeds, reuse: *reuse}, name, *write)
		}
	}
	if stop(); err != nil {
		log.Fatal(err)
	}
}

// runApart gives a suite a process of its own. A child's peak memory counts that of
// its parent, which some suites make large.
func runApart(ctx context.Context, name string) error {
	flags := os.Args[1 : len(os.Args)-flag.NArg()]
	command := exec.CommandContext(ctx, os.Args[0], append(slices.Clone(flags), name)...)
	command.Stdout, command.Stderr = os.Stdout, os.Stderr
	return command.Run()
}

func runSuite(b *bench, name string, write bool) error {
	suite := suites[name]
	if name == "guard" {
		suite, write = (*bench).guard, false
	} else if suite == nil {
		return fmt.Errorf("unknown suite %q%s", name, textfile.Suggest(name, slices.Sorted(maps.Keys(suites))))
	}
	b.check(os.MkdirAll(b.out, 0o755))
	began := time.Now()
	suite(b)
	log.Printf("The suite %s took %.1f minutes.", name, time.Since(began).Minutes())
	if b.err != nil || !write {
		return b.err
	}
	return replaceSection(name, b.text.String())
}

// replaceSection rewrites what stands between a suite's two marks in its page.
func replaceSection(name, text string) error {
	opening, closing := "<!-- "+name+" -->\n", "<!-- end -->"
	for _, page := range pages {
		old, _ := os.ReadFile(page) // a missing page has no marks
		before, rest, _ := strings.Cut(string(old), opening)
		if _, after, closed := strings.Cut(rest, closing); closed {
			return writeText(page, before+opening+text+closing+after)
		}
	}
	return fmt.Errorf("%s have no marks for %s", strings.Join(pages, " and "), name)
}

func writeText(path, text string) error {
	return textfile.Write(path, textfile.Copy(strings.NewReader(text)))
}

func (b *bench) check(err error) {
	if b.err == nil {
		b.err = err
	}
}

func (b *bench) require(holds bool, format string, args ...any) {
	if !holds {
		b.check(fmt.Errorf(format, args...))
	}
}

func (b *bench) printf(format string, args ...any) {
	if b.err == nil {
		line := fmt.Sprintf(format+"\n", args...)
		b.text.WriteString(line)
		fmt.Print(line)
	}
}

// table starts a table with the given headings, parted by bars.
func (b *bench) table(headings string) {
	b.printf("\n| %s |\n|---%s|", headings, strings.Repeat("|--:", strings.Count(headings, "|")))
}

func (b *bench) row(format string, args ...any) { b.printf("| "+format+" |", args...) }

func (b *bench) scratch(name string) string { return filepath.Join(b.out, name) }

func (b *bench) draw(path string, figure chart.Chart) {
	svg, err := figure.SVG()
	if b.check(err); b.err == nil {
		b.check(writeText(path, svg))
	}
}
