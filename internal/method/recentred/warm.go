package recentred

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// warmStart centres the pair (x, s) at a small product. Their difference keeps the
// frame that they share, and which of the two is large.
func (m *Method) warmStart(ctx context.Context, x, y []float64) error {
	o := m.oracle
	m.primalSize, m.dualSize = 1, 1
	copy(o.originX, x)
	copy(o.originY, y)
	o.resetData()
	s := o.work
	copy(s, o.c)
	for j := o.Free; o.P != nil && j < o.P.Rows; j++ {
		addRow(s, x[j], o.P, j)
	}
	// The further the pair is from its equations, the further it must be from the boundary.
	clear(o.d[:o.Free])
	copy(o.d[o.Free:], x[o.Free:])
	o.A.DotRows(o.team, o.r, o.d[:o.n])
	dense.Axpy(o.r, -1, o.b)
	miss := max(dense.MaxAbs(o.r), dense.MaxAbs(s[:o.Free]))
	for k, v := range s[o.Free : o.Free+o.Orthant] {
		miss = max(miss, -v, math.Abs(v*x[o.Free+k]))
	}
	mu := min(max(miss/100, 1e-8), 1)
	o.team.Sum(o.g[:o.n-o.Free], x[o.Free:], -1, s[o.Free:o.n])
	o.g[o.n-o.Free] = 0
	o.ofG = false
	if err := o.spectrum.DecomposeContext(ctx, o.g); err != nil {
		return err
	}
	for k, v := range o.spectrum.Values() {
		o.factors[k] = math.Exp(math.Asinh(v / (2 * o.roots[k] * math.Sqrt(mu))))
	}
	return m.begin(1/math.Sqrt(mu), 1, nil)
}
