package tods

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/vcsp"
	"github.com/partita-solver/partita/vcsp/agreements"
	"github.com/partita-solver/partita/vcsp/report"
)

func TestShuffledTablesReadBackAsTheirSchedule(t *testing.T) {
	testkit.Seeded(t, 6, func(t *testing.T, random *rand.Rand) {
		in := testkit.Must(vcsp.Generate(14, 3, random.Int64()))(t)
		if in.Trips[0].ID, in.Trips[1].ID, in.Trips[2].ID = "=1+1", "'=1+1", "'t"; random.IntN(3) > 0 {
			agreement := testkit.Must(agreements.Load(testkit.Pick(random, "european", "german", "californian")))(t)
			in.Rules, in.Costs = *agreement.Rules, *agreement.Costs
		}
		want := testkit.Must(vcsp.Solve(t.Context(), in, vcsp.SolveOptions{Gap: 0.2}))(t).Schedule
		var texts [3]bytes.Buffer
		for k, tab := range report.Tables(report.Plan{Instance: in, Schedule: want, Duties: testkit.Must(vcsp.Itineraries(in, want))(t)}) {
			rows := tab.Rows[1:]
			random.Shuffle(len(rows), func(a, b int) { rows[a], rows[b] = rows[b], rows[a] })
			testkit.NoError(t, table.Write(&texts[k], tab.Rows))
		}
		var typed companions
		testkit.NoError(t, typed.read(dutyTypes, &texts[0]))
		for k, beside := range []companions{typed, {}} {
			read := testkit.Must(readCurrent(&texts[k+1], in, beside))(t)
			got := read.Schedule
			if read.Notes != nil || read.Edits != nil {
				t.Errorf("nothing was edited, yet: %v %v", read.Notes, read.Edits)
			}
			if verdict := testkit.Must(vcsp.Verify(in, got))(t); len(verdict.Violations) > 0 || !testkit.AtMost(got.Cost, want.Cost) {
				t.Errorf("the cost is %v, want %v; %v", got.Cost, want.Cost, verdict.Violations)
			}
			for _, duty := range want.Duties {
				if !slices.ContainsFunc(got.Duties, func(d vcsp.Duty) bool { return d.ID == duty.ID && reflect.DeepEqual(d.Pieces, duty.Pieces) }) {
					t.Errorf("duty %s has changed", duty.ID)
				}
			}
		}
	})
}

const day = `
format: partita-vcsp/1
locations: [depot, A, B]
depot: depot
drive: [[0, 10, 10], [10, 0, 20], [10, 20, 0]]
trips:
  - {id: t1, stops: [{at: A, time: "6:00"}, {at: B, time: "6:30"}]}
  - {id: t2, stops: [{at: B, time: "6:40"}, {at: A, time: "7:00"}, {at: B, time: "7:30"}]}
  - {id: "t3@1500", stops: [{at: A, time: "25:00"}, {at: B, time: "25:30"}]}
rules:
  max_layover: 30
  duty_types:
    - {name: short, pieces: 1, max_piece: 200, max_work: 200, max_spread: 300, max_count: 2}
    - {name: dear, pieces: 1, max_piece: 300, max_work: 300, max_spread: 400, cost: 5}
costs: {bus: 100, duty: 10}
`

func TestTablesByOtherHands(t *testing.T) {
	const (
		tods   = "service_id,run_id,piece_id,block_id,event_type,trip_id,start_time,end_time\n"
		sheets = "Duty;Bus;Trip;Start;End\n"
		whole  = "1 buses, cost 135: a pull_out segment link segment; b segment pull_in; c pull_out segment pull_in;"
	)
	in := testkit.Must(vcsp.ReadInstance(strings.NewReader(day)))(t)
	for text, want := range map[string]string{
		tods + "wk,a,,,Report,,05:30:00,05:50:00\nwk,a,p,X,Operator,t1,05:55:00,06:30:00\nwk,a,p,,Operator,t2,06:40:00,07:00:20\n" +
			"wk, b ,q,X,Operator,t2,07:00:20,07:30:00\nwk,b,q,X,Pull-Back,dh-9,07:30:00,07:45:00\nwk,c,r,X,Operator,t3,25:00:00,25:30:00\nsat,a,p,Y,Operator,s1,06:00:00,07:00:00\n": whole,
		sheets + "a;7;t1;;\na;7;t2;6:40 AM;7:00 AM\nb;7;t2;07:00;7:30\nc;7;t3@1500;1:00;1:30\n": whole,
		sheets + "a;7;t1;;\n":                   "1 buses, cost 110: a pull_out segment pull_in; coverage",
		sheets + "a;7;t9;;\n":                   `line 2: trip "t9" is not in the instance`,
		sheets + "a;7;t2;;\nb;7;t2;7:00;7:30\n": `line 3: duty b works trip "t2" at 7:00, as does duty a in line 2`,
		sheets + "a;7;t2;6:40;7:15\n":           "its relief points are at 6:40, 7:00, 7:30",
		sheets + "a;7;t2;;7:00\nb;8;t2;7:00;\n": "on another bus or block",
		sheets + "a;7;t1;noon;\n":               `start is "noon"`,
		sheets + ";7;t1;;\n":                    "duty is empty",
		sheets:                                  "no row works a trip",
		"duty,start,end\n":                      "trip",
	} {
		read, err := readCurrent(strings.NewReader(text), in, companions{})
		s := read.Schedule
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprintf("%d buses, cost %v:", len(s.Buses), s.Cost)
			for _, duty := range s.Duties {
				got += " " + duty.ID
				for _, move := range duty.Pieces[0].Moves {
					got += " " + string(move.Kind)
				}
				got += ";"
			}
			for _, v := range testkit.Must(vcsp.Verify(in, s))(t).Violations {
				got += " " + v.Rule
			}
		}
		if !strings.Contains(got, want) || want == whole && got != want {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
}

func FuzzRuns(f *testing.F) {
	f.Add("duty,piece,bus,block,activity,trip,start,end\na,1,B,1,trip,t1,6:00,6:30\na,1,B,1,layover,,6:30,6:40\nb,1,B,1,trip,t2,6:40,7:30\nb,1,B,1,pull-in,,7:30,7:40\n")
	f.Fuzz(func(t *testing.T, text string) {
		in := testkit.Must(vcsp.ReadInstance(strings.NewReader(day)))(t)
		if read, err := readCurrent(strings.NewReader(text), in, companions{}); err == nil && len(read.Schedule.Duties) == 0 {
			t.Error("a schedule has no duties")
		}
	})
}
