package curvature

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
	"github.com/scsolve/scsolve/mwu"
)

// Point is where the curvature is taken.
type Point struct {
	Learner *mwu.Proximal // it has accepted its last try
	Free    []float64     // the step sizes of the free coordinates
	Trust   float64       // δ
	Floor   float64       // matrix weights under this may be left out of W
	Careful bool          // spare no work: the cheaper ways have not been making progress
	Ridge   float64       // the constant part of R
}

// block is the share of one matrix cone in A W A'.
type block interface {
	// rows lists the rows of A that touch the block, ascending.
	rows() []int32
	// set takes the curvature at p.
	set(ctx context.Context, p Point)
	// apply adds the block's share, times v, to dst.
	apply(dst, v []float64)
	// respond adds A W d to dst, for the block's part of d and without the trust region.
	respond(dst, d []float64)
	// diagonal adds an estimate of its share of the diagonal to dst.
	diagonal(dst []float64)
	// form returns the lower triangle of its share, on its own rows.
	form(ctx context.Context) dense.Matrix
	// costs returns the work of apply and of form.
	costs() (apply, form float64)
}

// Work is counted in multiply-adds at the speed of a dense product. One that goes
// through an index costs scatterCost of those, and one that streams through memory, streamCost.
const scatterCost, streamCost = 30, 10

// System is the Newton system of one form. It is not safe for concurrent use.
type System struct {
	form        *standard.Form
	threads     int
	memoryLimit int64
	vectors     *vectors
	blocks      []block
	ridge       []float64
	inverse     []float64 // of the diagonal

	factor   factor // nil until it is first wanted, or if it would not fit
	planned  bool
	factored bool
	careful  bool
	wait     int // solves to factor outright before the cheaper way is tried again
	backoff  int

	r, z, p, q []float64
}

// New returns the system of f.
func New(f *standard.Form, threads int, memoryLimit int64) *System {
	m := len(f.B)
	s := &System{form: f, threads: threads, memoryLimit: memoryLimit, vectors: newVectors(f)}
	for _, buffer := range []*[]float64{&s.ridge, &s.inverse, &s.r, &s.z, &s.p, &s.q} {
		*buffer = make([]float64, m)
	}
	summand, first := len(f.SOCs), f.Orthant+2*len(f.SOCs)
	if f.Orthant > 0 {
		summand++
	}
	shared := &workspace{}
	for k, part := range splitBlocks(f) {
		if b := f.Matrices[k]; b.Cone == model.PSD {
			s.blocks = append(s.blocks, newRealBlock(part, b, summand+k, first, threads, shared))
		} else {
			s.blocks = append(s.blocks, newJordanBlock(part, b, first, threads, shared))
		}
		first += f.Matrices[k].Size
	}
	return s
}

// Set takes the curvature at p. The learner must not move before the last Solve.
func (s *System) Set(ctx context.Context, p Point) {
	for i := range s.ridge {
		s.ridge[i] = p.Ridge
	}
	s.careful = p.Careful
	s.vectors.set(p)
	for _, b := range s.blocks {
		b.set(ctx, p)
	}
}

// Respond sets dst to A W d without the trust region: the change of Ax, to first
// order, when the learner gains the linear function d.
func (s *System) Respond(dst, d []float64) {
	clear(dst)
	s.vectors.respond(dst, d)
	for _, b := range s.blocks {
		b.respond(dst, d)
	}
}

const (
	// share is the part of a new factor's cost that the cheaper ways may use first.
	share = 0.5
	// They are tried only if that buys fewestIterations or, when care is asked for, carefulIterations.
	fewestIterations, carefulIterations = 12, 300
	// refinements bounds the iterations that follow a new factor.
	refinements = 8
	// mostIterations bounds those of a system that cannot be factored.
	mostIterations = 1000
)

// Solve sets dst to a solution whose residual is about tolerance times that of
// guess, which may be nil, or to the best that it found. Without a guess, dst'rhs
// is positive unless rhs is zero or ctx ended.
func (s *System) Solve(ctx context.Context, dst, rhs, guess []float64, tolerance float64) {
	clear(dst)
	copy(s.r, rhs)
	if guess != nil {
		s.apply(s.q, guess)
		if dense.Axpy(s.r, -1, s.q); dense.Dot(s.r, s.r) < dense.Dot(rhs, rhs) {
			copy(dst, guess)
		} else {
			copy(s.r, rhs)
		}
	}
	if s.careful {
		tolerance /= 3
	}
	goal := tolerance * tolerance * dense.Dot(s.r, s.r)
	budget := s.budget()
	if s.wait > 0 {
		s.wait--
	} else if budget >= fewestIterations && (!s.careful || budget > carefulIterations) {
		precondition := s.applyFactor
		if !s.factored {
			s.invertDiagonal()
			precondition = s.applyDiagonal
		}
		if s.iterate(ctx, dst, precondition, goal, budget) || budget == mostIterations {
			s.backoff = 0
			return
		}
		s.wait, s.backoff = s.backoff, min(2*s.backoff+1, 7)
	}
	if s.plan(); s.factor == nil {
		s.invertDiagonal()
		s.iterate(ctx, dst, s.applyDiagonal, goal, mostIterations)
		return
	}
	if ctx.Err() != nil {
		return
	}
	s.factor.update(ctx)
	s.factored = true
	clear(dst)
	copy(s.r, rhs)
	limit := refinements
	if len(s.blocks) > 0 {
		limit *= 5 // a block may have given only an approximation
	}
	s.iterate(ctx, dst, s.applyFactor, goal, limit)
}

// budget returns the iterations that cost a set share of a new factor.
func (s *System) budget() int {
	m := float64(len(s.r))
	product, form := s.vectors.productCost()+10*m, 0.0
	for _, b := range s.blocks {
		apply, whole := b.costs()
		product, form = product+apply, form+whole
	}
	if share*form/product >= mostIterations {
		return mostIterations
	}
	if s.plan(); s.factor == nil {
		return mostIterations
	}
	update, solve := s.factor.costs()
	if s.factored {
		product += solve
	}
	return int(min(share*(form+update)/product, mostIterations))
}

// iterate runs conjugate gradients from dst, whose residual is s.r, and reports
// whether the residual's square fell to goal.
func (s *System) iterate(ctx context.Context, dst []float64, precondition func(), goal float64, limit int) bool {
	previous := 0.0
	for iteration := range limit {
		if ctx.Err() != nil {
			return true
		}
		precondition()
		rz := dense.Dot(s.r, s.z)
		if iteration == 0 {
			copy(s.p, s.z)
		} else {
			dense.Scale(s.p, rz/previous, s.p)
			dense.Axpy(s.p, 1, s.z)
		}
		previous = rz
		s.apply(s.q, s.p)
		step := rz / dense.Dot(s.p, s.q)
		if step <= 0 || math.IsNaN(step) || math.IsInf(step, 0) {
			if iteration == 0 && rz > 0 {
				dense.Axpy(dst, 1, s.p) // rounding hides the curvature; the direction still descends
			}
			return false
		}
		dense.Axpy(dst, step, s.p)
		dense.Axpy(s.r, -step, s.q)
		if dense.Dot(s.r, s.r) <= goal {
			return true
		}
	}
	return false
}

func (s *System) apply(dst, v []float64) {
	dense.MulElem(dst, s.ridge, v)
	s.vectors.apply(dst, v)
	for _, b := range s.blocks {
		b.apply(dst, v)
	}
}

func (s *System) invertDiagonal() {
	copy(s.inverse, s.ridge)
	s.vectors.diagonal(s.inverse)
	for _, b := range s.blocks {
		b.diagonal(s.inverse)
	}
	for i, v := range s.inverse {
		s.inverse[i] = 1 / max(v, s.ridge[i])
	}
}

func (s *System) applyDiagonal() { dense.MulElem(s.z, s.inverse, s.r) }

func (s *System) applyFactor() {
	copy(s.z, s.r)
	s.factor.solve(s.z)
}

// trust computes the weights of W.
type trust struct{ delta, log float64 }

func newTrust(delta float64) trust { return trust{delta, math.Log(delta)} }

// slack returns g for the log-weight l.
func (t trust) slack(l float64) float64 {
	if l >= t.log {
		return 1
	}
	return 1 / (1 + t.log - l)
}

// divided returns (xa - xb) / (la - lb) for weights x = exp l.
func divided(la, lb, xa, xb float64) float64 {
	if d := la - lb; math.Abs(d) > 1e-3 {
		return (xa - xb) / d
	}
	return (xa + xb) / 2
}

// weight returns exp l, or 0 where that could only slow the arithmetic.
func weight(l float64) float64 {
	if l < -200 {
		return 0
	}
	return math.Exp(l)
}
