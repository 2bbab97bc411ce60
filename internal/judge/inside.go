package judge

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/model"
)

// inside reports whether x is in the cone to rounding, where size holds the
// magnitudes of the terms that were summed into each entry. doubt is 0 if x is
// inside beyond rounding, and otherwise how far outside it may be.
//
// x is first balanced by a map that keeps the cone, so that a huge entry cannot
// hide a small one that is truly outside. x and size are overwritten.
func (c *Checker) inside(ctx context.Context, cone model.Cone, n int, x, size []float64) (doubt float64, ok bool) {
	if cone == model.NonNeg {
		for i, v := range x {
			if v < -rounding*size[i] || math.IsNaN(v) {
				return 0, false
			}
			if v < rounding*size[i] {
				doubt = max(doubt, max(-v, 0)+unit*size[i])
			}
		}
		return doubt, true
	}
	largest := maxAbs(size)
	if largest == 0 {
		return 0, true
	}
	if !balance(cone, n, x, size) {
		return 0, false
	}
	least := math.Inf(1)
	for _, v := range c.eigenvalues(ctx, cone, n, x) {
		least = min(least, v)
	}
	noise := norm(size)
	if least > rounding*noise {
		return 0, true
	}
	return (max(-least, 0) + 2*unit*noise) * largest / maxAbs(size), least >= -rounding*noise
}

// outside returns how far a part of a proof, which has passed as a member of its
// cone, may yet lie outside it. Only the upper triangle counts, as in a term.
func (c *Checker) outside(ctx context.Context, cone model.Cone, n int, v Value) float64 {
	if cone <= model.NonNeg || v.Factor != nil || maxAbs(v.Data) == 0 {
		return 0
	}
	x, size := make([]float64, len(v.Data)), make([]float64, len(v.Data))
	for index, value := range v.Data {
		if other, sign := cones.Mirror(cone, n, index); other < index {
			value = sign * v.Data[other]
		}
		x[index], size[index] = value, math.Abs(value)
	}
	least := math.Inf(1)
	for _, value := range c.eigenvalues(ctx, cone, n, x) {
		least = min(least, value)
	}
	doubt := max(2*unit*norm(size)-least, 0)
	if doubt == 0 {
		return 0
	}
	if balanced, ok := c.inside(ctx, cone, n, x, size); ok {
		return min(doubt, balanced)
	}
	return doubt
}

// balance scales x and size so that the diagonal of size is one. A diagonal entry
// that no term reaches is exactly zero, so its row must vanish; if it does, the
// entry is set to one to take it out of the test.
func balance(cone model.Cone, n int, x, size []float64) bool {
	divide := func(index int, by float64) bool {
		if by == 0 {
			vanishes := math.Abs(x[index]) <= rounding*math.Abs(size[index])
			x[index], size[index] = 0, 0
			return vanishes
		}
		x[index], size[index] = x[index]/by, size[index]/by
		return true
	}
	var diagonal []int
	ok := true
	switch cone {
	case model.SOC:
	case model.RotatedSOC:
		diagonal = []int{0, 1}
		p, q := size[0], size[1]
		ok = divide(0, p) && divide(1, q)
		for i := 2; i < n; i++ {
			ok = ok && divide(i, math.Sqrt(p)*math.Sqrt(q))
		}
	default:
		roots := make([]float64, n)
		for i := range roots {
			diagonal = append(diagonal, i*n+i)
			roots[i] = math.Sqrt(size[i*n+i])
		}
		for index := range x {
			ok = ok && divide(index, roots[index/n%n]*roots[index%n])
		}
	}
	for _, index := range diagonal {
		if size[index] == 0 {
			x[index], size[index] = 1, 1
		}
	}
	return ok
}
