package roster

import (
	"bytes"
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/internal/testkit"
)

const smallRoster = `{"format": "partita-roster/1", "cost": 7492.5, "lines": [
 {"id": "L1", "type": "five-day", "duties": {"mon": "early", "tue": "early", "wed": "early", "thu": "early", "fri": "early"}},
 {"id": "L2", "type": "five-day", "duties": {"mon": "late", "tue": "late", "wed": "late", "thu": "late", "fri": "late"}},
 {"id": "L3", "type": "part-time", "duties": {"sat": "short", "sun": "short"}}], "open": []}
`

func TestFilesReadAsPeopleSaveThem(t *testing.T) {
	respelt := strings.NewReplacer("[sat, sun]", "[Saturday, SUN]", `"5:00"`, "5:00", `"10:00"`, "600", "paid: 480", `paid: "8:00"`)
	testkit.ReadsAlike(t, ReadWeek, smallWeek, respelt.Replace(smallWeek))
	testkit.ReadsAlike(t, ReadRoster, smallRoster)
}

func TestABadWeekIsRefusedByName(t *testing.T) {
	for want, edit := range map[string][2]string{
		"fri is named twice":           {"[sat, sun]", "[fri]"},
		`"su" is none of`:              {"[sat, sun]", "[su]"},
		`"early" is blank or repeated`: {"id: late", "id: early"},
		"written like 25:10":           {"24:10", "0:10"},
		"max_worx":                     {"max_work", "max_worx"},
		"off_together is 3":            {"off_together: 2", "off_together: 3"},
		"min_days is 4":                {"min_days: 1", "min_days: 4"},
		"max_share is 10":              {"cost: 260", "max_share: 10"},
		"no instance or schedule":      {"[sat, sun]", "[sat]\n    instance: a.json"},
		"partita-week/1":               {"week/1", "week/9"},
	} {
		_, err := ReadWeek(strings.NewReader(strings.Replace(smallWeek, edit[0], edit[1], 1)))
		testkit.ErrorWith(t, err, want)
	}
}

func TestVerifyNamesEachBrokenRule(t *testing.T) {
	for want, edits := range map[string][]string{
		"":                 nil,
		"cost":             {"7492.5", "7492"},
		"id":               {"L2", "L1"},
		"type":             {`"part-time",`, `"other",`},
		"duty coverage":    {`"sat": "short"`, `"sat": "long"`},
		"days":             {"days: 3", "days: 1"},
		"min_days":         {"min_days: 1", "min_days: 3"},
		"off_together":     {"duty_types", "off_together: 6, duty_types"},
		"duty_types":       {"[tripper]", "[split]"},
		"max_work":         {"42:00", "41:00"},
		"min_work":         {"cost: 260", "min_work: 481"},
		"min_rest":         {"10:00", "15:00"},
		"max_count":        {"cost: 900", "max_count: 1"},
		"min_share":        {"cost: 260", "min_share: 0.34"},
		"open_duty":        {`, "sun": "short"`, "", `"open": []`, `"open": [{"day": "sun", "duty": "short"}]`},
		"max_start_change": {"cost: 900", "max_start_change: 9", `"fri": "early"`, `"fri": "late"`, `"fri": "late"`, `"fri": "early"`, "10:00", "0"},
	} {
		roster := testkit.Must(ReadRoster(strings.NewReader(strings.NewReplacer(edits...).Replace(smallRoster))))(t)
		var rules []string
		for _, violation := range testkit.Must(Verify(changed(t, edits...), roster))(t).Violations {
			rules = append(rules, violation.Rule)
		}
		if got := strings.Join(slices.Compact(rules), " "); got != want {
			t.Errorf("%v breaks %q, want %q", edits, got, want)
		}
	}
}

func FuzzWeek(f *testing.F) {
	f.Add([]byte(smallWeek))
	f.Fuzz(func(t *testing.T, text []byte) {
		week, err := ReadWeek(bytes.NewReader(text))
		if err != nil || week.Validate() != nil {
			return
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if _, err := Solve(ctx, week, Options{Gap: 0.5, Threads: 1}); !errors.Is(err, colgen.ErrUnproved) {
			testkit.NoError(t, err)
		}
	})
}

func FuzzRoster(f *testing.F) {
	f.Add([]byte(smallRoster))
	f.Fuzz(func(t *testing.T, text []byte) {
		roster, err := ReadRoster(bytes.NewReader(text))
		if err != nil {
			return
		}
		var stored bytes.Buffer
		testkit.NoError(t, roster.WriteJSON(&stored))
		again := testkit.Must(ReadRoster(&stored))(t)
		if !reflect.DeepEqual(testkit.Must(Verify(changed(t), roster))(t), testkit.Must(Verify(changed(t), again))(t)) {
			t.Errorf("%+v is read back as %+v", roster, again)
		}
	})
}
