// Package barrier takes primal-dual interior-point steps (Mehrotra's predictor
// and corrector, with Gondzio's further correctors) on a linear program in
// standard form, with an optional proximal term on the duals.
//
// It is not a general LP solver. It exists because column generation wants a
// well-centred dual point at a chosen accuracy, resumed after every batch of
// columns, and CLP's barrier can neither stop early at one nor be warm-started.
package barrier

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/numeric/sparse"
)

const (
	// maxCorrectors is worth its solves, each far cheaper than a factorisation.
	maxCorrectors = 4
	// stepShare of the way to the boundary leaves room for the next warm start.
	stepShare = 0.95
)

// Problem is to minimise Cost·x subject to Columns·x = RHS and x ≥ 0. The
// entries of each column are in increasing order of row.
type Problem struct {
	Columns sparse.Matrix
	Cost    []float64
	RHS     []float64
	// Weights makes the first columns elastic, one for each of its entries. An
	// elastic column's value has either sign, and is its weight times the excess of
	// its price over its cost. So it pulls that price towards the cost.
	Weights []float64
}

// Point is an iterate. X and S, the columns' values and dual slacks, are
// positive except for elastic columns; neither the rows nor the dual constraints need hold.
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

// Solver holds the memory that steps reuse. The zero value works on one goroutine.
type Solver struct {
	Workers int

	problem        *Problem
	elastics       int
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
	s.problem, s.elastics = problem, len(problem.Weights)
	s.normal.load(problem)
	n, m := len(problem.Cost), len(problem.RHS)
	for _, v := range []*[]float64{&s.weight, &s.dualResidual, &s.target, &s.best.x, &s.best.s, &s.trial.x, &s.trial.s} {
		*v = slices.Grow((*v)[:0], n)[:n]
	}
	for _, v := range []*[]float64{&s.primalResidual, &s.best.y, &s.trial.y} {
		*v = slices.Grow((*v)[:0], m)[:m]
	}
}

// DenseRows returns the order of the matrix that each step factors.
func (s *Solver) DenseRows() int { return s.normal.chains.rows }

// Measure sets the elastic columns' values, and returns the largest error in a row and
// the sum of the columns' dual errors weighted by their values. A step needs it first.
func (s *Solver) Measure(p *Point) (primalError, dualError float64) {
	columns := &s.problem.Columns
	copy(s.primalResidual, s.problem.RHS)
	for j := range p.X {
		reduced := s.problem.Cost[j] - columns.Dot(j, p.Y)
		if j < s.elastics {
			s.weight[j] = s.problem.Weights[j]
			p.X[j], p.S[j] = -s.weight[j]*reduced, 0
		} else {
			s.weight[j], s.dualResidual[j] = p.X[j]/p.S[j], reduced-p.S[j]
			dualError += p.X[j] * math.Abs(s.dualResidual[j])
		}
		columns.AddTo(s.primalResidual, j, -p.X[j])
	}
	for _, residual := range s.primalResidual {
		primalError = max(primalError, math.Abs(residual))
	}
	return primalError, dualError
}

// Step moves a measured point towards the central path, at a smaller gap but
// none below gap.
func (s *Solver) Step(ctx context.Context, p *Point, gap float64) error {
	if err := s.normal.factor(ctx, s.weight, max(s.Workers, 1)); err != nil {
		return err
	}
	for j, x := range p.X {
		s.target[j] = -x * p.S[j]
	}
	s.solve(p, &s.best)
	mu := s.aim(p, gap)
	s.solve(p, &s.best)
	for range maxCorrectors {
		if !s.correct(p, mu) {
			break
		}
	}
	d := &s.best
	for j := s.elastics; j < len(p.X); j++ {
		p.X[j] += d.primalStep * d.x[j]
		p.S[j] += d.dualStep * d.s[j]
	}
	for i := range p.Y {
		p.Y[i] += d.dualStep * d.y[i]
	}
	return nil
}

// aim sets Mehrotra's target from the predictor, and returns the wanted mean of X·S.
func (s *Solver) aim(p *Point, gap float64) float64 {
	d, now, predicted := &s.best, p.Gap(), 0.0
	for j := s.elastics; j < len(p.X); j++ {
		predicted += (p.X[j] + d.primalStep*d.x[j]) * (p.S[j] + d.dualStep*d.s[j])
	}
	mu := max(now*math.Pow(min(predicted/now, 1), 3), gap) / float64(len(p.X)-s.elastics)
	// A short predictor overstates the second-order term.
	trust := d.primalStep * d.dualStep
	for j := s.elastics; j < len(p.X); j++ {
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
	for j := s.elastics; j < len(p.X); j++ {
		if product := (p.X[j] + primal*d.x[j]) * (p.S[j] + dual*d.s[j]); product < mu/spread {
			s.target[j] += mu/spread - product
		} else if product > mu*spread {
			s.target[j] += max(mu*spread-product, -mu*spread)
		}
	}
	s.solve(p, &s.trial)
	if !(s.trial.primalStep+s.trial.dualStep >= gain*(d.primalStep+d.dualStep)) {
		return false
	}
	s.best, s.trial = s.trial, s.best
	return true
}

// solve finds the Newton direction for the current target, and its step lengths.
func (s *Solver) solve(p *Point, d *direction) {
	columns := &s.problem.Columns
	copy(d.y, s.primalResidual)
	for j := s.elastics; j < len(p.X); j++ {
		d.x[j] = s.target[j]/p.S[j] - s.weight[j]*s.dualResidual[j]
		columns.AddTo(d.y, j, -d.x[j])
	}
	s.normal.solve(d.y)
	primal, dual := 1/stepShare, 1/stepShare
	for j := s.elastics; j < len(p.X); j++ {
		change := columns.Dot(j, d.y)
		d.s[j] = s.dualResidual[j] - change
		d.x[j] += s.weight[j] * change
		if p.X[j]+primal*d.x[j] < 0 {
			primal = -p.X[j] / d.x[j]
		}
		if p.S[j]+dual*d.s[j] < 0 {
			dual = -p.S[j] / d.s[j]
		}
	}
	d.primalStep, d.dualStep = min(primal*stepShare, 1), min(dual*stepShare, 1)
}
