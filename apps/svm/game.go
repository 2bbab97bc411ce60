package svm

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/iterate"
	"github.com/scsolve/scsolve/mwu"
)

const (
	growth        = 6     // the factor between the steps of two stages
	settled       = 0.05  // the Newton decrement, squared, below which a stage may end
	settledRounds = 12    // after so many such rounds, what is left is rounding error
	stageRounds   = 200   // a stage that has not settled by then ends too
	flatSlope     = 0.05  // a line search ends at this share of its first slope
	longest       = 32    // the largest multiple of an answer; beyond it rounding error steers
	negligible    = 1e-60 // smaller weights count as zero, which keeps subnormal numbers out
)

// game is the SVM game. Each learner plays a distribution p on its rows of A. The
// oracle answers with a normal d, and the learner is charged the scores A·d, so
// that points on the wrong side gain weight.
//
// Rounds come in stages. In a stage with step η, the answers are Newton steps on
//
//	f(w) = |w|²/(2η) + Σ ln Σᵢ qᵢ exp(−aᵢ·w),
//
// where w is the sum of the stage's answers, q the learners' points as the stage
// began, and the outer sum is over the learners. At the minimum w = η·A'p: the
// normal is the best reply to the weights. That is an implicit multiplicative
// update on |A'p|²/2, which is stable for any η, so η grows geometrically.
type game struct {
	a        *payoff
	learners []*mwu.SCMWU
	newton   newton

	eta     float64
	weights []float64 // p, of all learners
	average []float64 // A'p
	normal  []float64 // w
	scores  []float64 // A·w
	total   []float64 // the sum of all answers

	gradient, answer []float64 // one number for each column
	loss, trial      []float64 // one number for each row

	stage        stage
	separated    bool // some stage has ended with a positive margin
	exponentials int
}

// stage counts a stage's rounds, and those of them whose decrement was small.
type stage struct{ rounds, settled int }

func newGame(a *payoff) (*game, error) {
	rows := func() []float64 { return make([]float64, len(a.rows)) }
	cols := func() []float64 { return make([]float64, a.cols) }
	g := &game{
		a: a, newton: newNewton(a),
		weights: rows(), scores: rows(), loss: rows(), trial: rows(),
		average: cols(), normal: cols(), total: cols(), gradient: cols(), answer: cols(),
	}
	for _, s := range a.groups {
		l, err := mwu.New(eja.Orthant(s.hi-s.lo), mwu.Settings{Step: mwu.Fixed(1), Width: math.Inf(1), Threads: a.threads})
		if err != nil {
			return nil, err
		}
		g.learners = append(g.learners, l)
	}
	g.play()
	return g, nil
}

// play reads the learners' points.
func (g *game) play() {
	for k, s := range g.a.groups {
		for i, p := range g.learners[k].Play() {
			if p < negligible {
				p = 0
			}
			g.weights[s.lo+i] = p
		}
	}
	g.a.combine(g.average, g.a.rows, g.weights)
	g.exponentials++
}

// round plays one round. It returns false if the step has outgrown the precision
// of the numbers, so that no later round can help.
func (g *game) round(ctx context.Context) (bool, error) {
	guess := false
	if g.stageIsOver() {
		size := dense.Dot(g.average, g.average)
		if g.eta = max(growth*g.eta, 1/size); !(g.eta*size < 1/roundoff && g.eta < 1/negligible/negligible) {
			return false, nil
		}
		g.stage = stage{}
		if guess = g.margin() > 0; guess { // a normal that separates will change little
			dense.Scale(g.answer, growth, g.normal)
			g.separated = true
		}
		clear(g.normal)
		clear(g.scores)
		dense.Scale(g.gradient, -1, g.average)
	}
	if !guess {
		g.newton.direction(ctx, g.answer, g.gradient, g.weights, g.eta, g.separated)
	}
	slope := dense.Dot(g.gradient, g.answer)
	if g.stage.rounds++; !guess && !(-slope > settled) {
		g.stage.settled++
	}
	if !(slope < 0) || math.IsInf(slope, 0) || ctx.Err() != nil {
		return true, nil
	}
	return true, g.charge(slope)
}

// stageIsOver sets the gradient of f, and reports whether w is near enough to the
// minimum. The gradient's square is what the stage's inexactness adds to the
// bound's square, so it must be small beside the gap that is left.
func (g *game) stageIsOver() bool {
	if g.eta == 0 {
		return true
	}
	dense.Scale(g.gradient, 1/g.eta, g.normal)
	dense.Axpy(g.gradient, -1, g.average)
	if g.stage.settled == 0 {
		return g.stage.rounds >= stageRounds
	}
	gap := 1.0
	if margin := g.margin(); margin > 0 {
		gap = 1 - margin/g.bound()
	}
	return g.stage.settled >= settledRounds || dense.Dot(g.gradient, g.gradient) <= gap/4*dense.Dot(g.average, g.average)
}

// charge scales the answer by a line search, and charges it to the learners.
func (g *game) charge(slope float64) error {
	g.a.apply(g.loss, g.a.rows, g.answer)
	// A constant loss moves no weight. Without it the exponents that matter stay
	// small, and keep their precision.
	var means [2]float64
	for k, s := range g.a.groups {
		means[k] = dense.Dot(g.weights[s.lo:s.hi], g.loss[s.lo:s.hi])
		floats.AddConst(-means[k], g.loss[s.lo:s.hi])
	}
	t := g.search(slope)
	dense.Axpy(g.normal, t, g.answer)
	dense.Axpy(g.total, t, g.answer)
	for k, s := range g.a.groups {
		loss, scores := g.loss[s.lo:s.hi], g.scores[s.lo:s.hi]
		top := g.exponent(k, t)
		for i, v := range loss {
			scores[i] += t * (v + means[k])
			loss[i] = t*v + top
		}
		if err := g.learners[k].Update(loss); err != nil {
			return err
		}
	}
	g.play()
	return nil
}

// exponent sets learner k's part of g.trial to its exponents after the loss
// t·g.loss, and returns the largest.
func (g *game) exponent(k int, t float64) float64 {
	s := g.a.groups[k]
	z := g.trial[s.lo:s.hi]
	dense.Scale(z, -1, g.learners[k].CumulativeLoss())
	dense.Axpy(z, -t, g.loss[s.lo:s.hi])
	return slices.Max(z)
}

// search returns the multiple of the answer at which f is nearly least, given f's slope at 0.
func (g *game) search(slope float64) float64 {
	stiffness := dense.Dot(g.answer, g.answer) / g.eta
	line := iterate.Line{First: 1, Longest: longest, Under: flatSlope, Over: flatSlope, Backtracking: flatSlope}
	// Start short of lifting a sunken weight far over the rest.
	for k, s := range g.a.groups {
		for i, depth := range g.learners[k].CumulativeLoss() {
			if rise := -g.loss[s.lo+i]; line.First*rise > depth+iterate.MostLift {
				line.First = (depth + iterate.MostLift) / rise
			}
		}
	}
	found, _ := line.Search(func(t float64) (iterate.Probe, error) {
		g.exponentials++
		rise := t * stiffness
		for k, s := range g.a.groups {
			p := g.trial[s.lo:s.hi]
			dense.Exp(p, p, g.exponent(k, t))
			rise -= dense.Dot(p, g.loss[s.lo:s.hi]) / floats.Sum(p)
		}
		return iterate.Probe{Rise: -rise / slope}, nil
	})
	return found.Step
}

// margin returns the margin of the stage's normal in A's units, with the best bias if there is one.
func (g *game) margin() float64 {
	sum := 0.0
	for _, s := range g.a.groups {
		sum += slices.Min(g.scores[s.lo:s.hi])
	}
	return sum / float64(len(g.a.groups)) / norm(g.normal)
}

// bound returns the bound on all margins that the weights give, in A's units.
func (g *game) bound() float64 { return norm(g.average) / float64(len(g.a.groups)) }
