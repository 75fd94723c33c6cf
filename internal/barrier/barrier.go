// Package barrier takes primal-dual interior-point steps (Mehrotra's predictor
// and corrector, with Gondzio's further correctors) on a linear program in
// standard form.
//
// It is not a general LP solver. It exists because column generation wants a
// well-centred dual point at a chosen accuracy, resumed after every batch of
// columns, and CLP's barrier can neither stop early at one nor be warm-started.
package barrier

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/sparse"
)

// Problem is to minimise Cost·x subject to Columns·x = RHS and x ≥ 0. The
// entries of each column are in increasing order of row.
type Problem struct {
	Columns sparse.Matrix
	Cost    []float64
	RHS     []float64
}

// Point is an iterate. X and S, the columns' values and dual slacks, are
// positive; neither the rows nor the dual constraints need hold.
type Point struct {
	X, S []float64
	Y    []float64
}

// Gap returns X·S, which is the duality gap when the point is feasible.
func (p *Point) Gap() float64 {
	gap := 0.0
	for j, x := range p.X {
		gap += x * p.S[j]
	}
	return gap
}

var (
	Correctors = 2
	StepShare  = 0.95
)

// Solver holds the memory that steps reuse. The zero value works on one goroutine.
type Solver struct {
	Workers int

	problem        *Problem
	normal         normalEquations
	weight         []float64 // X/S
	primalResidual []float64
	dualResidual   []float64
	target         []float64 // the wanted change in each X·S
	best, trial    direction
}

type direction struct {
	x, s, y              []float64
	primalStep, dualStep float64
}

// Load makes later steps work on a problem, which must then not change.
func (s *Solver) Load(problem *Problem) {
	s.problem = problem
	s.normal.load(problem)
	n, m := len(problem.Cost), len(problem.RHS)
	for _, v := range []*[]float64{&s.weight, &s.dualResidual, &s.target, &s.best.x, &s.best.s, &s.trial.x, &s.trial.s} {
		*v = slices.Grow((*v)[:0], n)[:n]
	}
	for _, v := range []*[]float64{&s.primalResidual, &s.best.y, &s.trial.y} {
		*v = slices.Grow((*v)[:0], m)[:m]
	}
}

// Step moves the point towards the central path, at a smaller gap but none below
// gap. It returns the shares of the primal and dual infeasibility that it removed.
func (s *Solver) Step(ctx context.Context, p *Point, gap float64) (primalStep, dualStep float64, err error) {
	columns := &s.problem.Columns
	copy(s.primalResidual, s.problem.RHS)
	for j, x := range p.X {
		columns.AddTo(s.primalResidual, j, -x)
		s.dualResidual[j] = s.problem.Cost[j] - columns.Dot(j, p.Y) - p.S[j]
		s.weight[j] = x / p.S[j]
		s.target[j] = -x * p.S[j]
	}
	if err := s.normal.factor(ctx, s.weight, max(s.Workers, 1)); err != nil {
		return 0, 0, err
	}
	s.solve(p, &s.best)
	mu := s.aim(p, gap)
	s.solve(p, &s.best)
	for range Correctors {
		if !s.correct(p, mu) {
			break
		}
	}
	d := &s.best
	for j := range p.X {
		p.X[j] += d.primalStep * d.x[j]
		p.S[j] += d.dualStep * d.s[j]
	}
	for i := range p.Y {
		p.Y[i] += d.dualStep * d.y[i]
	}
	return d.primalStep, d.dualStep, nil
}

// aim sets Mehrotra's target from the predictor, and returns the wanted mean of X·S.
func (s *Solver) aim(p *Point, gap float64) float64 {
	d, now, predicted := &s.best, p.Gap(), 0.0
	for j, x := range p.X {
		predicted += (x + d.primalStep*d.x[j]) * (p.S[j] + d.dualStep*d.s[j])
	}
	mu := max(now*math.Pow(min(predicted/now, 1), 3), gap) / float64(len(p.X))
	// A short predictor overstates the second-order term.
	trust := d.primalStep * d.dualStep
	for j := range s.target {
		s.target[j] += mu - trust*d.x[j]*d.s[j]
	}
	return mu
}

// correct tries to lengthen the step by pulling the products that would end far
// from mu back towards it, and reports whether that helped.
func (s *Solver) correct(p *Point, mu float64) bool {
	const reach, spread, gain = 0.3, 10, 1.01
	d := &s.best
	if d.primalStep+d.dualStep == 2 {
		return false
	}
	primal, dual := min(d.primalStep+reach, 1), min(d.dualStep+reach, 1)
	for j, x := range p.X {
		if product := (x + primal*d.x[j]) * (p.S[j] + dual*d.s[j]); product < mu/spread {
			s.target[j] += mu/spread - product
		} else if product > mu*spread {
			s.target[j] += max(mu*spread-product, -mu*spread)
		}
	}
	s.solve(p, &s.trial)
	if s.trial.primalStep+s.trial.dualStep < gain*(d.primalStep+d.dualStep) {
		return false
	}
	s.best, s.trial = s.trial, s.best
	return true
}

// solve finds the Newton direction for the current target, and its step lengths.
func (s *Solver) solve(p *Point, d *direction) {
	columns := &s.problem.Columns
	copy(d.y, s.primalResidual)
	for j, slack := range p.S {
		d.x[j] = s.target[j]/slack - s.weight[j]*s.dualResidual[j]
		columns.AddTo(d.y, j, -d.x[j])
	}
	s.normal.solve(d.y)
	primal, dual := 1/StepShare, 1/StepShare
	for j, x := range p.X {
		change := columns.Dot(j, d.y)
		d.s[j] = s.dualResidual[j] - change
		d.x[j] += s.weight[j] * change
		if x+primal*d.x[j] < 0 {
			primal = -x / d.x[j]
		}
		if p.S[j]+dual*d.s[j] < 0 {
			dual = -p.S[j] / d.s[j]
		}
	}
	d.primalStep, d.dualStep = min(primal*StepShare, 1), min(dual*StepShare, 1)
}
