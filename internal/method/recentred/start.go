package recentred

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// coldStart sets the origin to the least-squares answers, and gives the uniform
// point their size.
func (m *Method) coldStart(ctx context.Context) error {
	o := m.oracle
	o.resetData()
	m.regularize(1)
	m.counts.Rounds++
	if _, err := o.factor(ctx); err != nil {
		return err
	}
	point, price := o.ofSigma, o.ofTau
	point.zero()
	price.zero()
	o.pose(o.jobs[0], point, nil, true)
	copy(o.jobs[0].Rows, o.b)
	dense.Scale(o.shift, -1, o.c)
	o.pose(o.jobs[1], price, o.shift, true)
	clear(o.shift)
	o.system.Solve(o.jobs[:2]...)
	o.take(point, o.jobs[0])
	o.take(price, o.jobs[1])
	size := func(p *pair) float64 {
		x := o.cones(p)
		largest, mean := maxAbs(x), math.Sqrt(dense.Dot(x, x)/o.degree)
		k := tune("MIX", 0.5)
		return max(math.Pow(largest, k)*math.Pow(mean, 1-k), tune("LEAST", 1e-3)) * tune("SIZE", 10)
	}
	primal, dual := size(point), size(price)
	if math.IsNaN(primal + dual) {
		return errOverflow
	}
	if o.P != nil || o.Q != nil {
		dual = max(dual, primal*quadratic(o.P, ones(o.Free+o.Orthant, o.Free))/o.degree)
		dense.Axpy(point.x[:o.Free], 1, price.x[:o.Free])
		dense.Axpy(price.y, 1, point.y)
	}
	o.moveOrigin(1, point.x, price.y)
	ratio := math.Sqrt(primal / dual)
	if near := tune("NEAR", 3); ratio < near && ratio > 1/near {
		ratio, o.factored = 1, true
		m.counts.Rounds--
	}
	for k := range o.factors {
		o.factors[k] = ratio
	}
	if err := o.spectrum.DecomposeContext(ctx, o.unit); err != nil {
		return err
	}
	return m.begin(1/math.Sqrt(primal*dual), ratio*ratio)
}

// warmStart centres the pair (x, s) at the product mu. Their difference keeps the
// frame that they share, and which of the two is large.
func (m *Method) warmStart(ctx context.Context, x, y []float64, mu float64) error {
	o := m.oracle
	copy(o.originX, x)
	copy(o.originY, y)
	o.resetData()
	s := o.work
	copy(s, o.c)
	for j := o.Free; o.P != nil && j < o.P.Rows; j++ {
		addRow(s, x[j], o.P, j)
	}
	o.team.Sum(o.g[:o.n-o.Free], x[o.Free:], -1, s[o.Free:o.n])
	o.g[o.n-o.Free] = 0
	if err := o.spectrum.DecomposeContext(ctx, o.g); err != nil {
		return err
	}
	for k, v := range o.spectrum.Values() {
		o.factors[k] = math.Exp(math.Asinh(v / (2 * o.roots[k] * math.Sqrt(mu))))
	}
	return m.begin(1/math.Sqrt(mu), 1)
}

// begin moves the learner by the oracle's factors, and τ to tau. It makes that point,
// with its inverse, the start: the pair that meets the equations at σ = 1. balance is
// the size of x over that of s.
func (m *Method) begin(tau, balance float64) error {
	o := m.oracle
	o.factors[len(o.factors)-1] = tau / o.roots[len(o.factors)-1]
	if err := m.learner.Reweight(o.spectrum, o.factors); err != nil {
		return err
	}
	for k, f := range o.factors {
		o.factors[k] = o.roots[k] / f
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
	m.regularize(balance)
	m.primalStart, m.dualStart = maxAbs(o.r), maxAbs(o.d[:o.n])
	o.tolerance = tune("TOL", 0.05) * min(1, max(m.primalStart, m.dualStart))
	m.setPoint(x, nil, tau)
	m.level, m.product = 1/tau, o.degree/(tau*tau)
	return nil
}

func (m *Method) regularize(balance float64) {
	s := m.oracle.system
	s.Ridge, s.ColumnFloor, s.RowFloor = tune("RIDGE", 1e-14), tune("CFLOOR", 1e-8)/balance, tune("RFLOOR", 1e-8)*balance
}

func ones(n, from int) []float64 {
	x := make([]float64, n)
	for j := from; j < n; j++ {
		x[j] = 1
	}
	return x
}
