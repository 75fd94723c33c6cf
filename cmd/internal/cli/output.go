package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/spp"
)

// notef prints a line to standard error, where a failure has nowhere to be told.
func (a *app) notef(format string, args ...any) {
	_, _ = fmt.Fprintf(a.stderr, format+"\n", args...)
}

// warn says what a reader passed over or assumed in a file.
func (a *app) warn(path string, sentences ...string) {
	for _, sentence := range sentences {
		if sentence != "" {
			a.notef("warning: %s: %s", path, sentence)
		}
	}
}

// logf prints progress, unless told to be quiet.
func (a *app) logf(format string, args ...any) {
	if !a.quiet {
		a.notef(format, args...)
	}
}

// logDue spaces out a log's routine lines, more widely as the run goes on.
func (a *app) logDue() bool {
	const shortest, longest = 200 * time.Millisecond, 4 * time.Second
	if time.Since(a.lastLog) < min(max(time.Since(a.began)/10, shortest), longest) {
		return false
	}
	a.lastLog = time.Now()
	return true
}

// field is a line of a result for people.
type field struct{ label, value string }

// printResult prints a result as JSON, or else the fields.
func printResult[T any](a *app, result T, fields ...field) error {
	if a.json {
		return json.NewEncoder(a.stdout).Encode(result)
	}
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, f := range fields {
		_, _ = fmt.Fprintf(table, "%s\t%s\n", f.label, f.value) // a Builder does not fail
	}
	_ = table.Flush()
	_, err := fmt.Fprint(a.stdout, text.String())
	return err
}

// noneFound is the status of a search that ended with neither a solution nor a proof that there is none.
const noneFound spp.Status = "none_found"

func statusOf(status spp.Status, hasResult bool) spp.Status {
	if status == spp.Feasible && !hasResult {
		return noneFound
	}
	return status
}

// outcome turns how a solver ended into an exit code.
func outcome(status spp.Status, hasResult bool, whyInfeasible string) error {
	switch {
	case status == spp.Infeasible:
		return exitError{exitInfeasible, errors.New("infeasible: " + whyInfeasible)}
	case statusOf(status, hasResult) == noneFound:
		return exitError{exitNoResult, errors.New("the search found no solution, and did not prove that there is none")}
	case !hasResult:
		return exitError{exitNoResult, errors.New("stopped with no result yet")}
	}
	return nil
}

// finite returns nil for a bound that is not yet known.
func finite(value float64) *float64 { return when(!math.IsInf(value, 0) && !math.IsNaN(value), value) }

func when[T any](known bool, value T) *T {
	if !known {
		return nil
	}
	return &value
}

// seconds rounds to the millisecond.
func seconds(d time.Duration) float64 {
	return float64(d.Round(time.Millisecond).Milliseconds()) / 1000
}

func (a *app) elapsed() float64 { return seconds(time.Since(a.began)) }

// number shows up to four decimals, or a dash for nil.
func number(value *float64) string {
	if value == nil {
		return "-"
	}
	return strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(*value, 'f', 4, 64), "0"), ".")
}

// fixed shows two decimals, or a dash for a value that is not finite.
func fixed(value float64) string {
	if finite(value) == nil {
		return "-"
	}
	return strconv.FormatFloat(value, 'f', 2, 64)
}

// chose logs what a solver has chosen, and keeps it for --json.
func (a *app) chose(c colgen.Choice) {
	a.logging.Lock()
	defer a.logging.Unlock()
	if !slices.Contains(a.choices, c) {
		a.choices = append(a.choices, c)
		a.logf("%s: %s, since %s", c.Subject, c.Chosen, c.Reason)
	}
}

// kilometres is no field if they are not known.
func kilometres(total *float64) []field {
	if total == nil {
		return nil
	}
	return []field{{"kilometres", fmt.Sprintf("%.1f", *total)}}
}
