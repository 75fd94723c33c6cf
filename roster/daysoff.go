package roster

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// lacksDaysOff reports whether it is proved that no numbers of lines give each day its number of duties. That
// days-off problem has a few rows, where the whole one would take minutes to show that three duties are left over.
func (p *problem) lacksDaysOff(ctx context.Context) bool {
	model := integral.Model{Counts: p.counts()}
	model.Side, model.MinCost, model.CostLimit = spp.Side{Rows: slices.Clone(p.side.Rows), Variables: p.side.Variables}, 1, float64(len(p.tasks)+1)
	var patterns pricing.Explicit
	for atDepot := range slices.Chunk(p.kinds, len(p.rules.LineTypes)) {
		monday := len(model.Side.Rows)
		model.Side.Rows = append(model.Side.Rows, make([]spp.SideRow, daysInWeek)...)
		for _, task := range p.tasks {
			if row := &model.Side.Rows[monday+int(task.day)]; task.Depot == atDepot[0].Depot {
				row.Upper++
				row.Lower++
				if p.rules.OpenDuty != nil {
					row.Lower = math.Inf(-1)
				}
			}
		}
		for _, kind := range atDepot {
			for _, works := range kind.Patterns() {
				column := spp.Column{Cost: 1, Side: slices.Clone(kind.Side)}
				for day := range works {
					if works[day] {
						column.Side = append(column.Side, spp.Entry{Row: int32(monday + day), Value: 1})
					}
				}
				patterns = append(patterns, column)
			}
		}
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	model.Oracle = struct{ pricing.Oracle }{patterns} // not an enumerator, which would list a copy for each line
	opts := integral.GenerateOptions{Threads: 1, Patience: 1, OnIncumbent: func(integral.Incumbent, []spp.Column) { cancel() }}
	result, err := integral.Generate(ctx, model, opts)
	return err == nil && result.Status == spp.Infeasible
}
