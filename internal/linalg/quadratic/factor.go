package quadratic

import (
	"math"
	"math/rand/v2"

	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

const (
	// nullPivot is the size, beside a diagonal of ones, under which a pivot is taken for zero.
	nullPivot = 1e-11
	// faithful is the error up to which a factor without those pivots is accepted.
	faithful = 1e-10
	// leastShift is the first shift that is tried otherwise.
	leastShift = 1e-14
)

// Factor returns F such that |Fx|² is the form, which must be convex. A singular
// form gets a row for each unit of its rank. One that is convex only to Rounding, or
// whose rank is unclear, has its diagonal raised by about the least that makes it definite.
func (f *Form[K]) Factor() *sparse.Matrix {
	u := newUnit(f.lower())
	factor := &sparse.Matrix{Cols: len(f.Keys), Start: []int{0}}
	endRow := func() { factor.Rows, factor.Start = factor.Rows+1, append(factor.Start, len(factor.Index)) }
	for _, set := range components(u.lower) {
		if i := set[0]; len(set) == 1 {
			if u.root[i] > 0 {
				factor.Index, factor.Value = append(factor.Index, int32(i)), append(factor.Value, u.root[i])
				endRow()
			}
			continue
		}
		part := root(u.block(set, func(int) float64 { return 0 }))
		for r := range part.Rows {
			index, value := part.Row(r)
			for k, j := range index {
				factor.Index, factor.Value = append(factor.Index, int32(set[j])), append(factor.Value, value[k]*u.root[set[j]])
			}
			endRow()
		}
	}
	return factor
}

// root factors a matrix with a diagonal of ones, and may overwrite it.
func root(s *sparse.Matrix) *sparse.Matrix {
	c := sparse.Analyze(s)
	dropped := c.Factor(1, s.Value, nullPivot)
	if f := c.Root(); dropped == 0 || reproduces(f, s) {
		return f
	}
	factorShifted(c, s, leastShift)
	return c.Root()
}

// factorShifted raises the diagonal of ones of s, by shift or as much more as it takes.
func factorShifted(c *sparse.Cholesky, s *sparse.Matrix, shift float64) {
	for ; shift < float64(s.Rows); shift *= 4 {
		for i := range s.Rows {
			s.Value[s.Start[i+1]-1] = 1 + shift
		}
		if c.Factor(1, s.Value, 0) == 0 {
			return
		}
	}
}

// reproduces compares F'F with the matrix whose lower triangle is s, on a random vector.
func reproduces(f, s *sparse.Matrix) bool {
	rng := rand.New(rand.NewPCG(1, 1))
	x, fx, difference := make([]float64, s.Rows), make([]float64, f.Rows), make([]float64, s.Rows)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	f.MulVec(fx, x)
	f.Transpose().MulVec(difference, fx)
	subtractProduct(difference, s, x)
	for _, d := range difference {
		if !(math.Abs(d) <= faithful) {
			return false
		}
	}
	return true
}

// subtractProduct takes from dst the product with x of the matrix that has that lower triangle.
func subtractProduct(dst []float64, lower *sparse.Matrix, x []float64) {
	for i, d := range diagonal(lower) {
		dst[i] -= d * x[i]
	}
	offDiagonal(lower, func(i, j int, v float64) {
		dst[i] -= v * x[j]
		dst[j] -= v * x[i]
	})
}

// Solve returns an x with Px = b, for a convex form and a b in the range of P.
func (f *Form[K]) Solve(b []float64) []float64 {
	// A shift makes the matrix definite, and refinement takes its effect away again.
	const shift, refinements = 1e-11, 6
	u := newUnit(f.lower())
	var set []int
	for i, r := range u.root {
		if r > 0 {
			set = append(set, i)
		}
	}
	x, residual, step := make([]float64, len(b)), make([]float64, len(b)), make([]float64, len(set))
	if set == nil {
		return x
	}
	s := u.block(set, func(int) float64 { return 0 })
	c := sparse.Analyze(s)
	factorShifted(c, s, shift)
	for range refinements {
		copy(residual, b)
		subtractProduct(residual, u.lower, x)
		for k, i := range set {
			step[k] = residual[i] / u.root[i]
		}
		c.Solve(step)
		for k, i := range set {
			x[i] += step[k] / u.root[i]
		}
	}
	return x
}
