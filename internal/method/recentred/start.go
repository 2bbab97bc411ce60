package recentred

import (
	"context"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// coldStart sets the origin to the least-squares answers, and gives the uniform
// point their size.
func (m *Method) coldStart(ctx context.Context) error {
	o := m.oracle
	o.resetData()
	o.regularise(1)
	lean, err := m.lean(ctx)
	if err != nil {
		return err
	}
	if err := o.refactor(ctx); err != nil {
		return err
	}
	primal, dual := m.fitOrigin()
	if math.IsNaN(primal + dual) {
		return errOverflow
	}
	m.clash = o.findClashes(primal, dual)
	const room, near = 10, 3 // for the start to be the larger; and a ratio that is not worth a new factor
	m.primalSize, m.dualSize = min(primal, 1), min(dual, 1)
	primal, dual = primal*room, dual*room
	if o.P != nil {
		x, pull := o.work, o.shift
		clear(x)
		copy(x[o.Free:], o.unit)
		o.P.MulVec(pull[:o.P.Rows], x[:o.P.Rows])
		dual = max(dual, primal*o.size(pull[o.Free:o.P.Rows]))
		clear(pull)
	}
	ratio := math.Sqrt(primal / dual)
	if ratio < near && ratio > 1.0/near {
		ratio, o.factored = 1, true
	}
	for k := range o.factors {
		o.factors[k] = ratio
	}
	return m.begin(1/math.Sqrt(primal*dual), ratio*ratio, lean)
}

// lean decomposes the form's Lean, or else e. In the first case it moves the learner
// to the inverse, and returns the factors.
func (m *Method) lean(ctx context.Context) ([]float64, error) {
	o, lean := m.oracle, m.form.Lean()
	if o.ofG = false; lean == nil {
		return nil, o.spectrum.DecomposeContext(ctx, o.unit)
	}
	if err := o.spectrum.DecomposeContext(ctx, append(lean[o.Free:], 1)); err != nil {
		return nil, err
	}
	factors := slices.Clone(o.spectrum.Values())
	for k, v := range factors {
		factors[k] = 1 / v
	}
	return factors, m.learner.Reweight(o.spectrum, factors)
}

// size is a measure of a member of the cones, between its largest entry and its typical one.
func (o *oracle) size(x []float64) float64 {
	return math.Sqrt(dense.MaxAbs(x)) * math.Sqrt(math.Sqrt(dense.Dot(x, x)/o.degree))
}

// fitOrigin moves the origin to the least-squares answers, and returns the sizes of the x and
// the s that they leave. Where these are tiny beside the data, the problem was shifted.
func (m *Method) fitOrigin() (primal, dual float64) {
	o := m.oracle
	point, price := o.ofSigma, o.ofTau
	const shrinks, rounding, modest = 1e-3, 1e-14, 0.01
	for before := [2]float64{1, 1}; ; before = [2]float64{primal, dual} {
		point.zero()
		price.zero()
		o.pose(o.jobs[0], point, nil, true)
		copy(o.jobs[0].Rows, o.b)
		o.adjoint(o.shift, o.c)
		dense.Scale(o.shift, -1, o.shift)
		o.pose(o.jobs[1], price, o.shift, true)
		clear(o.shift)
		o.system.Solve(o.jobs[:2]...)
		o.take(point, o.jobs[0])
		o.take(price, o.jobs[1])
		if primal, dual = o.size(o.cones(point)), o.size(o.cones(price)); o.P != nil || o.Q != nil {
			point.add(1, price)
			copy(price.y, point.y)
		}
		o.moveOrigin(1, point.x, price.y)
		if o.P != nil || o.Q != nil {
			primal, dual = max(primal, o.size(o.cones(point))), max(dual, o.size(o.cones(price)))
		}
		if !(primal < shrinks*before[0] && primal > rounding || dual < shrinks*before[1] && dual > rounding) {
			break
		}
	}
	// A side that is all rounding has no size of its own.
	if primal <= rounding {
		primal = modest
	}
	if dual <= rounding {
		dual = modest
	}
	return primal, dual
}

// begin moves the learner by the oracle's factors, and τ to tau. It makes that point,
// with its inverse, the start: the pair that meets the equations at σ = 1. balance is
// the size of x over that of s, and earlier holds the factors of any earlier move.
func (m *Method) begin(tau, balance float64, earlier []float64) error {
	o := m.oracle
	o.factors[len(o.factors)-1] = tau / o.roots[len(o.factors)-1]
	if err := m.learner.Reweight(o.spectrum, o.factors); err != nil {
		return err
	}
	for k, f := range o.factors {
		if o.factors[k] = o.roots[k] / f; earlier != nil {
			o.factors[k] /= earlier[k]
		}
	}
	x, s := o.work, o.d
	clear(x[:o.Free])
	clear(s[:o.Free])
	o.frame.Apply(x[o.Free:], o.unit)
	o.spectrum.Compose(s[o.Free:], o.factors)

	o.A.DotRows(o.team, o.r, x[:o.n])
	for i, b := range o.b {
		o.r[i] = tau*b - o.r[i]
	}
	for j, c := range o.c[:o.n] {
		o.d[j] = tau*c - s[j]
	}
	for j := o.Free; o.P != nil && j < o.P.Rows; j++ {
		addRow(o.d, x[j], o.P, j)
	}
	o.d[o.n] = -(o.degree + dense.Dot(o.d[:o.n], x[:o.n])) / tau
	o.sigma = 1
	o.regularise(balance)
	// A shift has cost the data some digits.
	m.residualGoal = max(m.residualGoal, min(1e-15/min(m.primalSize, m.dualSize), 1e-4))
	m.start = max(dense.MaxAbs(o.r)/min(1, 100*m.primalSize), dense.MaxAbs(o.d[:o.n])/min(1, 100*m.dualSize))
	m.prospect = prospect{
		tried: math.Inf(1), firstX: slices.Clone(o.originX), firstY: slices.Clone(o.originY), firstB: slices.Clone(o.b), firstC: slices.Clone(o.c[:o.n]),
	}
	m.setPoint(x, nil, tau)
	m.level, m.product = 1/tau, o.degree/(tau*tau)
	return nil
}
