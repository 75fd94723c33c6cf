// Master solves the relaxation of a day with a master problem of its own. It takes only the rows and the oracle from
// Partita, as a researcher would who tries another way to solve or to stabilise the master.
//
//	go run ./examples/master day.json
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"

	"github.com/partita-solver/partita/examples/internal/program"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: master INSTANCE")
	}
	day, err := program.Read(os.Args[1], vcsp.ReadInstance)
	if err != nil {
		log.Fatal(err)
	}
	model, err := vcsp.NewModel(context.Background(), day, 0)
	if err != nil {
		log.Fatal(err)
	}
	duals, err := relax(context.Background(), model)
	if err != nil {
		log.Fatal(err)
	}
	for task, dual := range duals.Tasks {
		fmt.Printf("%v: %.2f\n", model.TaskOf[task], dual)
	}
	fmt.Printf("relaxation %.4f\n", model.Side.DualValue(duals))
}

// relax is textbook column generation. It returns optimal duals.
func relax(ctx context.Context, model *vcsp.Model) (spp.Duals, error) {
	lp := newSimplex(model.Tasks, model.Side, model.CostLimit)
	for rigour := pricing.Quick; ; {
		duals, err := lp.solve()
		if err != nil {
			return duals, err
		}
		priced, err := model.Oracle.Price(ctx, pricing.Request{Duals: duals, Threshold: -10 * tolerance, Rigour: rigour})
		switch {
		case err != nil:
			return duals, err
		case len(priced.Columns) > 0:
			lp.columns, rigour = append(lp.columns, priced.Columns...), pricing.Quick
		case !priced.Exhaustive && rigour < pricing.Exact: // a quick search may miss duties
			rigour = pricing.Exact
		case !priced.Exhaustive || lp.usesArtificials():
			return duals, errors.New("the day has no solution, or is too large for this master")
		default:
			return duals, nil
		}
	}
}
