package eja

import (
	"fmt"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// Orthant returns the cone of nonnegative vectors with n entries. The product
// is entrywise, and the eigenvalues are the entries, in their own order.
func Orthant(n int) Cone {
	if n < 0 {
		return refuse("Orthant", n, "the size is negative")
	}
	return orthant(n)
}

type orthant int

func (c orthant) Dim() int                      { return int(c) }
func (c orthant) Rank() int                     { return int(c) }
func (c orthant) String() string                { return fmt.Sprintf("Orthant(%d)", int(c)) }
func (c orthant) Inner(x, y []float64) float64  { return dense.Dot(x[:c], y[:c]) }
func (c orthant) runs() []run                   { return []run{{c, 1}} }
func (c orthant) newFrame(int, resources) frame { return unitFrame{} }

func (c orthant) Identity(dst []float64) {
	for i := range dst[:c] {
		dst[i] = 1
	}
}

func (c orthant) Product(dst, x, y []float64) {
	for i := range dst[:c] {
		dst[i] = x[i] * y[i]
	}
}

func (c orthant) Trace(x []float64) float64 { return total(x[:c]) }

// unitFrame is the orthant's only frame: the unit vectors.
type unitFrame struct{}

func (unitFrame) decompose(values, x []float64) error {
	copy(values, x)
	return nil
}

func (unitFrame) compose(dst, values []float64) { copy(dst, values) }

func (unitFrame) peirce(dst, d []float64, first int, weight func(i, j int) float64) {
	for i, v := range d {
		dst[i] = weight(first+i, first+i) * v
	}
}
