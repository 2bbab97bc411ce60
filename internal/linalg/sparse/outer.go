package sparse

import (
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// Outer is the matrix Coef·vv', which a Bounder adds to a sparse one.
type Outer struct {
	Coef   float64
	Vector []float64
}

// eigenvalue returns the one that need not be zero.
func (o Outer) eigenvalue() float64 { return o.Coef * dense.Dot(o.Vector, o.Vector) }

// widen turns bounds on the least eigenvalue of the sparse matrix into ones for the sum.
func (b *Bounder) widen(lo, hi float64) (float64, float64) {
	for _, o := range b.lanczos.outer {
		v := o.eigenvalue()
		if math.IsInf(v, 0) {
			return math.NaN(), math.NaN()
		}
		lo, hi = lo+min(v, 0)*(1+float64(len(o.Vector))*roundoff), hi+max(v, 0)
	}
	return lo, hi
}

// A + c·vv', for c < 0, is definite if and only if [A w; w' t] is, with t = |c|v'v and
// w = √(|c|t)·v. A term with c > 0 has no such border, and leaves the bound an estimate.

// borderPattern adds those rows to a lower triangle, or reports that there is no border.
func (b *Bounder) borderPattern(lower *Matrix) bool {
	for _, o := range b.lanczos.outer {
		if o.eigenvalue() >= 0 {
			return false
		}
		for j := range o.Vector {
			lower.Index = append(lower.Index, int32(j))
		}
		lower.Index = append(lower.Index, int32(lower.Rows))
		lower.Start = append(lower.Start, len(lower.Index))
		lower.Rows++
		lower.Cols++
	}
	return true
}

func (b *Bounder) appendBorder(values []float64) []float64 {
	for _, o := range b.lanczos.outer {
		t := -o.eigenvalue()
		root := math.Sqrt(-o.Coef * t)
		for _, v := range o.Vector {
			values = append(values, root*v)
		}
		values = append(values, t)
	}
	return values
}
