package main

import (
	"fmt"
	"regexp"
	"strconv"
	"time"

	"github.com/partita-solver/partita/spp"
)

var cbcRelaxation = regexp.MustCompile(`Optimal objective (\S+)`)

// columns takes each day through a file of columns and back, and gives the peers the same file.
func (b *bench) columns() {
	const gap = "0.0005"
	b.table("timetable | solve | its seconds | columns | written in, s | Partita | dearer by | seconds | CBC | seconds " +
		"| HiGHS | seconds")
	for _, name := range []string{"80x4/27", "emery-go-round", "redding-raba"} {
		path, model, answer := b.instance(name), b.scratch("day.mps"), b.scratch("day.sol")
		direct, relaxed := b.partita("solve", path), b.partita("relax", path, "--columns", model)
		log, _, _ := b.execute(b.ctx, "cbc", model, "initialSolve")
		if match := cbcRelaxation.FindSubmatch(log); match != nil {
			value, _ := strconv.ParseFloat(string(match[1]), 64)
			b.agree(name+" in CBC", value, relaxed.Value)
		} else {
			b.require(false, "CBC solved no relaxation of %s", name)
		}
		listed := b.partita("spp", "solve", model, "-o", answer, "--gap", gap, "--time-limit", fmt.Sprint(hardSeconds))
		imported := b.partita("import-solution", path, model, answer)
		b.agree(name, imported.Cost, listed.Cost)
		cells := ""
		for _, p := range []peer{
			{"cbc", "%s ratioGap " + gap + " timeMode elapsed seconds %d solve", peers[0].cost},
			{"highs", "%s --time_limit %d --options_file highs.set", peers[1].cost},
		} {
			b.check(writeText(b.scratch("highs.set"), "mip_rel_gap = "+gap+"\n"))
			began := time.Now()
			cells += fmt.Sprintf(" | %s | %.1f", b.peerCost(p, model), time.Since(began).Seconds())
		}
		b.row("%s | %.0f | %.1f | %d | %.1f | %.0f | %+.3f%% | %.1f%s", name, direct.Cost, direct.wall,
			b.columnsIn(model), relaxed.wall, imported.Cost, 100*(imported.Cost/direct.Cost-1), listed.wall, cells)
	}
}

func (b *bench) columnsIn(path string) int {
	if problem := load(b, path, spp.Read); b.err == nil {
		return problem.Len()
	}
	return 0
}
