package judge

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// thin is a real or complex block that is held as a sparse matrix plus terms of rank
// one, in memory in proportion to its data. A + iB is held as [A -B; B A], which has
// the same eigenvalues.
type thin struct {
	shape
	builder *sparse.Builder
	matrix  *sparse.Matrix // once complete
	outer   []sparse.Outer

	diagonal, sizes []float64 // the diagonal's values and sizes
	largest         float64   // of the terms
}

func newThin(s shape) *thin {
	n := s.cone.Parts() * s.size
	return &thin{shape: s, builder: sparse.NewBuilder(n, n), diagonal: make([]float64, s.size), sizes: make([]float64, s.size)}
}

func (t *thin) noteDiagonal(i int, v float64) {
	t.diagonal[i] += v
	t.sizes[i] += math.Abs(v)
	t.largest = max(t.largest, t.sizes[i])
}

func (t *thin) add(index int, v float64) {
	n, i, k := t.size, index/t.size, index%t.size
	both := func(i, k int, v float64) {
		if t.builder.Add(i, k, v); i != k {
			t.builder.Add(k, i, v)
		}
	}
	if t.largest = max(t.largest, math.Abs(v)); i == k {
		t.noteDiagonal(i, v)
	}
	both(i, k, v)
	if i >= n {
		both(n+k, i-n, -v)
	} else if t.cone.Parts() == 2 {
		both(n+i, n+k, v)
	}
}

func (t *thin) addOuter(coef float64, u []float64) {
	t.outer = append(t.outer, sparse.Outer{Coef: coef, Vector: u})
	for i, a := range u {
		t.noteDiagonal(i, coef*a*a)
	}
}

func (t *thin) complete(factor float64) {
	t.matrix, t.builder = t.builder.Matrix(), nil
	t.multiply(func(i, k int) float64 {
		if i == k {
			return 1
		}
		return factor
	})
}

func (t *thin) multiply(by func(i, k int) float64) {
	for i := range t.matrix.Rows {
		index, value := t.matrix.Row(i)
		for e, k := range index {
			value[e] *= by(i, int(k))
		}
	}
}

func (t *thin) stretch(factors []float64) {
	t.multiply(func(i, k int) float64 { return factors[i%t.size] * factors[k%t.size] })
	for l, o := range t.outer {
		t.outer[l].Vector = make([]float64, t.size)
		dense.MulElem(t.outer[l].Vector, o.Vector, factors)
	}
}

// thinLeast returns a lower bound on the least eigenvalue, within about tolerance of it.
func (j *job) thinLeast(t *thin, tolerance float64) float64 {
	least, proved := sparse.MinEigenvalue(j.ctx, t.matrix, tolerance, j.threads, t.outer...)
	j.Estimated = j.Estimated || !proved
	return least
}

// thinTolerance returns the error in an eigenvalue that is worth j.slack beside the factor.
func (j *job) thinTolerance(partner *Value) float64 {
	return j.slack / max(dense.Dot(partner.Factor, partner.Factor), 1e-300)
}

// thinDepth is depthOf for a thin block. Only the least eigenvalue is at hand, so
// the worth is that of a block which is as deep in every direction.
func (j *job) thinDepth(b *block, scales, factors []float64, partner *Value) (d depth) {
	least, trace := slices.Min(scales), dense.Dot(partner.Factor, partner.Factor)
	for i, size := range b.thin.sizes {
		d.size = math.Hypot(d.size, size/scales[i])
	}
	even := slices.Max(scales) <= 2*least
	tolerance := j.thinTolerance(partner)
	if even || tolerance > least {
		tolerance = min(tolerance, j.eps/20*least)
	}
	d.plain = max(-j.thinLeast(b.thin, tolerance), 0)
	d.balanced, d.worth = d.plain/least, d.plain*trace
	if !even && max(d.balanced, d.worth/j.slack*j.eps/20) > j.eps {
		b.thin.stretch(factors)
		trace = partner.weighted(b.cone, b.size, scales)
		d.balanced = min(d.balanced, max(-j.thinLeast(b.thin, min(j.eps/20, j.slack/trace)), 0))
		d.worth = min(d.worth, d.balanced*trace)
	}
	return d
}
