package cones

import (
	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/model"
)

// matrices is the cone of semidefinite matrices over the reals or a larger division algebra.
type matrices struct {
	kind    model.Cone
	algebra func(order int) eja.Cone
}

func (m matrices) Algebra(size int) eja.Cone          { return m.algebra(size) }
func (m matrices) Summand(size int) (model.Cone, int) { return m.kind, size }
func (matrices) Axes(size int) int                    { return size }
func (matrices) Head(size, axis int) (int, float64)   { return axis * (size + 1), 1 }
func (matrices) Place(size, index int) (i, j int)     { return index / size % size, index % size }
func (matrices) Weight() float64                      { return 1 }
func (matrices) Least(x []float64) (float64, bool)    { return x[0], len(x) == 1 }

func stretchMatrix(dst, x, factors []float64) {
	n := len(factors)
	for row := range len(x) / n {
		f, from, to := factors[row%n], x[row*n:][:n], dst[row*n:][:n]
		for j, g := range factors {
			to[j] = from[j] * f * g
		}
	}
}

// Mirror returns the position of the entry that the one at index determines, and
// the sign between them. For a vector or a diagonal entry that is index itself.
func Mirror(c model.Cone, size, index int) (other int, sign float64) {
	if c.Parts() == 0 {
		return index, 1
	}
	row, j := index/size, index%size
	if row < size {
		return j*size + row, 1
	}
	i := row % size
	return (row-i+j)*size + i, -1
}

// AddCoef adds to a coefficient, held whole, the term coef times the entry at index.
func AddCoef(dst []float64, c model.Cone, size, index int, coef float64) {
	other, sign := Mirror(c, size, index)
	if other == index {
		dst[index] += coef
		return
	}
	dst[index] += coef / 2
	dst[other] += sign * coef / 2
}

// Complete multiplies the entries above the diagonal of a matrix by factor, and
// mirrors them. A vector stays as it is.
func Complete(x []float64, c model.Cone, size int, factor float64) {
	sign := 1.0
	for part := range c.Parts() {
		m := x[part*size*size:]
		for i := range size {
			for j := i + 1; j < size; j++ {
				m[i*size+j] *= factor
				m[j*size+i] = sign * m[i*size+j]
			}
		}
		sign = -1
	}
}
