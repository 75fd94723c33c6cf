package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/partita-solver/partita/examples/internal/program"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/pricing/paths"
	"github.com/partita-solver/partita/spp"
)

type taken struct {
	leg
	number int32
	ridden bool
}

// costOf applies the rules to a whole pairing at once, but for where it ends. It is +Inf if one is broken.
func costOf(base string, legs []taken) (cost, credit float64) {
	duties, legal := [][]taken{{legs[0]}}, legs[0].From == base
	for k, l := range legs[1:] {
		wait := l.Departure - legs[k].Arrival
		legal = legal && l.From == legs[k].To && wait >= 30 && wait <= 2160 && (wait < 540 || l.From != base)
		if wait >= 540 {
			duties = append(duties, nil)
		}
		duties[len(duties)-1] = append(duties[len(duties)-1], l)
	}
	paid, span := 0.0, float64(legs[len(legs)-1].Arrival-legs[0].Departure)
	for _, duty := range duties {
		flown, ridden := 0.0, 0.0
		for _, l := range duty {
			if l.ridden {
				ridden, cost = ridden+float64(l.Arrival-l.Departure), cost+100
			} else {
				flown += float64(l.Arrival - l.Departure)
			}
		}
		legal = legal && len(duty) <= 5 && flown <= 480 && duty[len(duty)-1].Arrival-duty[0].Departure <= 720
		paid, credit = paid+max(240, flown+ridden/2), credit+flown+ridden/2
	}
	if !legal || len(duties) > 4 || span > 5760 {
		return math.Inf(1), 0
	}
	return cost + max(span/4, paid), credit
}

// randomMonth has two aircraft that shuttle between three airports, of which two are bases.
func randomMonth(random *rand.Rand) string {
	var legs []leg
	for range 2 {
		for time, at := random.Int32N(200), random.IntN(3); len(legs)%7 != 6; {
			to, arrival := (at+1+random.IntN(2))%3, time+40+random.Int32N(160)
			legs = append(legs, leg{fmt.Sprint(len(legs)), fmt.Sprint(at), fmt.Sprint(to), time, arrival})
			time, at = arrival+testkit.Pick[int32](random, 30, 30, 45, 90, 539, 540, 1300, 2160), to
		}
		legs = append(legs, leg{fmt.Sprint(len(legs)), "2", "0", 900, 1000})
	}
	text, _ := json.Marshal(legs) // it has nothing that could fail
	return `{"bases": [{"airport": "0", "max_credit": 500}, {"airport": "1", "max_credit": 900}], "legs": ` + string(text) + "}"
}

func (in instance) everyPairing() (columns []spp.Column) {
	var extend func(base int, legs []taken)
	extend = func(base int, legs []taken) {
		for k, l := range in.Legs {
			for _, ridden := range []bool{false, true} {
				longer := append(slices.Clip(legs), taken{l, int32(k), ridden})
				cost, credit := costOf(in.Bases[base].Airport, longer)
				if math.IsInf(cost, 1) {
					continue
				}
				column := spp.Column{Cost: cost, Side: []spp.Entry{{Row: int32(base), Value: credit}}}
				for _, own := range longer {
					if !own.ridden {
						column.Tasks = append(column.Tasks, own.number)
					}
				}
				extend(base, longer)
				if l.To == in.Bases[base].Airport && column.Tasks != nil {
					columns = append(columns, column)
				}
			}
		}
	}
	for base := range in.Bases {
		extend(base, nil)
	}
	return columns
}

func TestPricingEqualsEnumeration(t *testing.T) {
	testkit.Seeded(t, 40, func(t *testing.T, random *rand.Rand) {
		in := testkit.Must(readInstance(strings.NewReader(randomMonth(random))))(t)
		g, steps := in.graph()
		checked, duals := resources(steps), spp.Duals{Side: []float64{-random.Float64(), 0}}
		for range in.Legs {
			duals.Tasks = append(duals.Tasks, 500*random.Float64())
		}
		checked.Check = true
		oracle, request := testkit.Must(paths.New(g, checked, 1))(t), pricing.Request{Duals: duals, Threshold: 1e9, Rigour: pricing.Exact}
		costs := func(columns []spp.Column) (all []float64) {
			for _, column := range columns {
				all = append(all, duals.ReducedCost(column))
			}
			slices.Sort(all)
			return all
		}
		want := costs(in.everyPairing())
		if got := costs(testkit.Must(oracle.Enumerate(t.Context(), request))(t)); !slices.EqualFunc(got, want, testkit.Near) {
			t.Errorf("it lists %v, want %v", got, want)
		}
		if got := costs(testkit.Must(oracle.Price(t.Context(), request))(t).Columns); want != nil && !testkit.Near(got[0], want[0]) {
			t.Errorf("the best is %v, want %v", got[0], want[0])
		}
	})
}

func TestTheProgramWritesThePairingsThatItCosts(t *testing.T) {
	folder, month := t.TempDir(), randomMonth(rand.New(rand.NewPCG(3, 1)))
	path, solution := filepath.Join(folder, "month.json"), filepath.Join(folder, "pairings.json")
	testkit.NoError(t, os.WriteFile(path, []byte(month), 0o600))
	var out bytes.Buffer
	testkit.NoError(t, program.Run(t.Context(), []string{"-o", solution, path}, &out, parse))
	var plans []plan
	testkit.NoError(t, json.Unmarshal(testkit.Must(os.ReadFile(solution))(t), &plans))
	in, credits := testkit.Must(readInstance(strings.NewReader(month)))(t), make(map[string]float64)
	total := 2000 * float64(len(in.Legs))
	for _, p := range plans {
		var legs []taken
		for _, l := range p.Legs {
			legs = append(legs, taken{leg: in.Legs[slices.IndexFunc(in.Legs, func(own leg) bool { return own.ID == l.ID })], ridden: l.Deadhead})
			if !l.Deadhead {
				total -= 2000
			}
		}
		cost, credit := costOf(p.Base, legs)
		total, credits[p.Base] = total+cost, credits[p.Base]+credit
	}
	total += max(credits["0"]-500, 0) + max(credits["1"]-900, 0)
	if want := fmt.Sprintf("status optimal, cost %v,", total); plans == nil || !strings.Contains(out.String(), want) {
		t.Errorf("it prints %s, want %s", &out, want)
	}
}

func FuzzInstance(f *testing.F) {
	f.Add([]byte(randomMonth(rand.New(rand.NewPCG(1, 1)))))
	f.Fuzz(func(t *testing.T, text []byte) {
		if problem, err := parse(bytes.NewReader(text)); err == nil {
			duals := spp.Duals{Tasks: make([]float64, problem.Model.Tasks), Side: make([]float64, len(problem.Model.Side.Rows))}
			testkit.Must(problem.Model.Oracle.Price(t.Context(), pricing.Request{Duals: duals, Threshold: 1000}))(t)
		}
	})
}

func TestABaseWithNoCreditIsRefused(t *testing.T) {
	_, err := readInstance(strings.NewReader(`{"bases": [{"airport": "A", "max_credit": null}], "legs": [{"from": "A", "to": "A", "arrival": 60}]}`))
	testkit.ErrorWith(t, err, `base "A"`)
}
