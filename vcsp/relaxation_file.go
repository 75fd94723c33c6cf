package vcsp

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/files/document"
	"github.com/partita-solver/partita/spp"
)

const relaxationFormat = "partita-relaxation/1"

type relaxationFile struct {
	Format     string       `json:"format"`
	Status     spp.Status   `json:"status,omitempty"`
	Value      *float64     `json:"lp_value"`
	LowerBound *float64     `json:"lower_bound"`
	Buses      float64      `json:"buses"`
	Duties     []ValuedDuty `json:"duties" required:"true"`
	Duals      []TaskDual   `json:"duals"`
	SideDuals  []SideDual   `json:"side_duals"`
	Partition  [][]Task     `json:"partition"`
	History    []Iteration  `json:"history,omitempty"`
	Origin     *Origin      `json:"made_for,omitempty"`
}

// WriteJSON writes all but the relaxation's Statistics, Fault and Columns.
func (r *Relaxation) WriteJSON(w io.Writer) error {
	file := relaxationFile{
		relaxationFormat, r.Status, nil, known(r.LowerBound), r.Buses,
		orEmpty(r.Solution), orEmpty(r.Duals), orEmpty(r.SideDuals), orEmpty(r.Partition), r.History, r.Origin,
	}
	if r.Solved {
		file.Value = &r.Value
	}
	return document.WriteJSON(w, file)
}

// orEmpty makes a list that is written as one even if it is nil.
func orEmpty[T any](list []T) []T { return append([]T{}, list...) }

// ReadRelaxation reads what [Relaxation.WriteJSON] wrote. [Relaxation.Fits] says whether it is of some timetable.
func ReadRelaxation(reader io.Reader) (*Relaxation, error) {
	var f relaxationFile
	if _, err := document.ReadNamed(reader, &f, relaxationFormat); err != nil {
		return nil, err
	}
	r := &Relaxation{
		Status: f.Status, Solved: f.Value != nil, Value: or(f.Value, 0), LowerBound: or(f.LowerBound, math.Inf(-1)),
		Buses: f.Buses, Solution: f.Duties, Duals: f.Duals, SideDuals: f.SideDuals, Partition: f.Partition,
		History: f.History, Origin: f.Origin,
	}
	r.countDuties()
	return r, r.checkSizes()
}

// checkSizes refuses numbers that no solve gives, and whose sums could overflow.
func (r *Relaxation) checkSizes() error {
	const largest = 1e30
	numbers := slices.Concat(
		[]float64{r.Value, or(known(r.LowerBound), 0), r.Buses},
		each(r.Solution, func(d ValuedDuty) float64 { return d.Value }),
		each(r.Duals, func(d TaskDual) float64 { return d.Dual }),
		each(r.SideDuals, func(d SideDual) float64 { return d.Dual }),
		each(r.History, func(i Iteration) float64 { return math.Abs(or(i.Value, 0)) + math.Abs(or(i.LowerBound, 0)) }))
	if k := slices.IndexFunc(numbers, func(number float64) bool { return math.Abs(number) > largest }); k >= 0 {
		return fmt.Errorf("the number %g is past the limit of %g", numbers[k], largest)
	}
	return nil
}

// Fits reports how the relaxation's tasks differ from those of an instance, if they do.
func (r *Relaxation) Fits(in *Instance) error {
	if err := in.Validate(); err != nil {
		return err
	}
	if r.Origin != nil {
		if changed := r.Origin.changedTrips(in, "relaxation"); changed != nil {
			return errors.New(changed[0].String())
		}
	}
	priced := each(r.Duals, func(d TaskDual) Task { return d.Task })
	if err := checkTasks(in, priced); err != nil {
		return fmt.Errorf("duals: %w", err)
	}
	if err := checkTasks(in, slices.Concat(r.Partition...)); err != nil {
		return fmt.Errorf("partition: %w", err)
	}
	return nil
}

// checkTasks allows a list that is empty, or that has each task of an instance once.
func checkTasks(in *Instance, listed []Task) error {
	if len(listed) == 0 {
		return nil
	}
	times := make(map[Task]int, len(listed))
	for _, task := range listed {
		times[task]++
	}
	for _, task := range slices.Concat(each(in.Trips, Trip.Tasks)...) {
		if times[task] != 1 {
			return fmt.Errorf("the task %q of the timetable is there %d times", task, times[task])
		}
		delete(times, task)
	}
	if k := slices.IndexFunc(listed, func(task Task) bool { return times[task] > 0 }); k >= 0 {
		return fmt.Errorf("the timetable has no task %q", listed[k])
	}
	return nil
}
