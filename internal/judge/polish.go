package judge

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// polish makes the sums vanish that must, or that have the wrong sign, or nearly. It
// takes the least change of w, each entry against its own size, which keeps w in its
// cones if it is small. worst is the largest miss, against the sum's terms.
func (d *draft) polish(worst float64) {
	var active []int
	part, left := min(math.Sqrt(worst), 1e-2), slices.Clone(d.value)
	for i, s := range d.signs {
		if d.size[i] > 0 && (s.notBelow || s.notAbove) && math.Abs(d.value[i]) <= part*d.size[i] {
			active, left[i] = append(active, i), 0
		}
	}
	// An axis of a cone whose head vanishes takes its other entries with it.
	for _, s := range d.images {
		for index := 0; cones.Curved(s.cone) && index < s.cone.Len(s.size); index++ {
			i := s.start + index
			if first, second := s.heads(left, index); (first == 0 || second == 0) && d.size[i] > 0 && !d.signs[i].notBelow {
				active = append(active, i)
			}
		}
	}
	weights := make([]float64, len(d.w))
	for _, s := range d.parts {
		for index := range s.of(weights) {
			first, second := s.heads(d.w, index)
			weights[s.start+index] = math.Sqrt(first) * math.Sqrt(second)
		}
	}
	b, residual := sparse.NewBuilder(len(active), len(d.w)), make([]float64, len(active))
	for row, i := range active {
		index, coefs := d.a.Row(i)
		norm := 0.0
		for e, j := range index {
			norm += math.Abs(coefs[e]) * weights[j]
		}
		for e, j := range index {
			if weights[j] > 0 {
				b.Add(row, int(j), coefs[e]*weights[j]/norm)
			}
		}
		residual[row] = -d.value[i] / norm
	}
	for j, change := range leastNorm(b.Matrix(), residual) {
		if change *= weights[j]; math.Abs(change+d.w[j]) < 1e-3*math.Abs(d.w[j]) || change*d.w[j] < 0 && math.Abs(change) > weights[j] {
			d.w[j] = 0
		} else {
			d.w[j] += change
		}
	}
}

// leastNorm returns about the least x with Bx = r, for a B whose rows have sizes near one.
// It refines the solution of the quasi-definite system [I B'; B -δ], and returns nil if that is dear.
func leastNorm(b *sparse.Matrix, r []float64) []float64 {
	const delta, mostFlops = 1e-12, 3e9
	n, order := b.Cols, b.Cols+b.Rows
	lower, negative := sparse.NewBuilder(order, order), make([]bool, order)
	for j := range n {
		lower.Add(j, j, 1)
	}
	for i := range b.Rows {
		index, value := b.Row(i)
		for e, j := range index {
			lower.Add(n+i, int(j), value[e])
		}
		lower.Add(n+i, n+i, -delta)
		negative[n+i] = true
	}
	m := lower.Matrix()
	factor := sparse.AnalyzeSigned(m, sparse.Structure{Negative: negative, Threads: 1, Factorisations: 1})
	if factor.Flops() > mostFlops {
		return nil
	}
	factor.Factor(1, m.Value, 1e-30)
	x, step := make([]float64, n), make([]float64, order)
	for range 3 {
		clear(step)
		for i := range b.Rows {
			step[n+i] = r[i] - b.RowDot(i, x)
		}
		factor.Solve(step)
		for j := range x {
			x[j] += step[j]
		}
	}
	return x
}
