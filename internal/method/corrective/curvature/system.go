package curvature

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/iterate"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
	"github.com/scsolve/scsolve/mwu"
)

// Rates are the learner's step sizes: the change of its exponent for a unit of loss.
type Rates struct {
	Vectors  []float64 // for each coordinate before the matrices; a second-order cone's are equal
	Matrices []float64 // for each matrix
	Base     float64   // the least of those of the cones
}

// Point is where the curvature is taken.
type Point struct {
	Learner *mwu.Proximal // it has accepted its last try
	Rates   Rates
	Trust   float64 // δ
	Floor   float64 // matrix weights under this may be left out of W
	Careful bool    // spare no work: the cheaper ways have not been making progress
	Ridge   float64 // the constant part of R
}

// block is the share of one matrix cone in A W A'.
type block interface {
	// rows lists the rows of A that touch the block, ascending.
	rows() []int32
	// set takes the curvature at p.
	set(ctx context.Context, p Point, rate float64)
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
	spectral    *spectral // for the only block, if its rows allow
	framed      bool      // it is in use
	ridge       []float64
	inverse     []float64 // of the diagonal

	factor   factor // nil until it is first wanted, or if it would not fit
	planned  bool
	factored bool
	careful  bool

	newton iterate.Newton
	cg     iterate.CG
	r, d   []float64 // the right side and the solution of the solve in progress
	enough iterate.Enough
}

// New returns the system of f.
func New(f *standard.Form, threads int, memoryLimit int64) *System {
	m := len(f.B)
	s := &System{form: f, threads: threads, memoryLimit: memoryLimit, vectors: newVectors(f)}
	for _, buffer := range []*[]float64{&s.ridge, &s.inverse, &s.r} {
		*buffer = make([]float64, m)
	}
	summand, first := len(f.SOCs), f.Orthant+2*len(f.SOCs)
	if f.Orthant > 0 {
		summand++
	}
	shared := &workspace{}
	for k, part := range splitBlocks(f) {
		if b := f.Matrices[k]; b.Cone == model.PSD {
			block := newRealBlock(part, b, summand+k, first, threads, shared)
			if s.blocks = append(s.blocks, block); len(f.Matrices) == 1 {
				s.spectral = newSpectral(block)
			}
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
	for k, b := range s.blocks {
		b.set(ctx, p, p.Rates.Matrices[k])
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

func (s *System) apply(dst, v []float64) {
	dense.MulElem(dst, s.ridge, v)
	s.vectors.apply(dst, v)
	for _, b := range s.blocks {
		b.apply(dst, v)
	}
}

func (s *System) invertDiagonal() {
	copy(s.inverse, s.ridge)
	s.vectors.diagonal(s.inverse, 0, s.form.Vectors())
	s.framed = s.spectral != nil && s.spectral.prepare(s.inverse)
	s.vectors.diagonal(s.inverse, s.form.Vectors(), len(s.vectors.weights)) // of low rank
	for _, b := range s.blocks {
		b.diagonal(s.inverse)
	}
	for i, v := range s.inverse {
		s.inverse[i] = 1 / max(v, s.ridge[i])
	}
}

func (s *System) applyDiagonal(dst, x []float64) {
	if dense.MulElem(dst, s.inverse, x); s.framed {
		s.spectral.solve(dst, x)
	}
}

func (s *System) applyFactor(dst, x []float64) {
	copy(dst, x)
	s.factor.solve(dst)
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
