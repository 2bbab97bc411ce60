package eja

import (
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// congruence is the automorphism X ↦ R*XR of an associative matrix algebra.
type congruence struct {
	matrix
	threads int
	r, work []float64
}

func (m matrix) newMapping(point []float64, threads int) mapping {
	return &congruence{matrix: m, threads: threads, r: append([]float64(nil), point...), work: make([]float64, m.Dim())}
}

func (c *congruence) apply(dst, x []float64) {
	c.multiply(c.threads, c.work, x, dense.N, c.r, dense.N)
	c.finish(dst, dense.T, c.work)
}

func (c *congruence) adjoint(dst, x []float64) {
	c.multiply(c.threads, c.work, x, dense.N, c.r, dense.T)
	c.finish(dst, dense.N, c.work)
}

// finish sets dst to op(R)·y, which is known to be Hermitian.
func (c *congruence) finish(dst []float64, op dense.Op, y []float64) {
	if c.parts > 1 {
		c.multiply(c.threads, dst, c.r, op, y, dense.N)
		c.symmetrize(dst)
		return
	}
	product := c.part(dst, 0, c.n)
	dense.MulLower(c.threads, product, 1, c.part(c.r, 0, c.n), op, c.part(y, 0, c.n), dense.N, 0)
	dense.Team(c.threads).Mirror(product)
}

// move takes R to diag(√factors)·W·R, for the frame W.
func (c *congruence) move(point []float64, f frame, factors []float64) {
	c.multiply(c.threads, c.work, f.(interface{ unitary() []float64 }).unitary(), dense.N, c.r, dense.N)
	for i, factor := range factors {
		to, from := c.row(c.r, i, 0), c.row(c.work, i, 0)
		for a := range c.parts {
			scaleTo(to.part(a), math.Sqrt(factor), from.part(a))
		}
	}
	c.finish(point, dense.T, c.r)
}

func (b *basis) unitary() []float64 { return b.rows }

// albertMap is an automorphism of octonion matrices. These are not associative, so no
// matrix R stands for it, and it is kept whole: row k is the image of coordinate k.
type albertMap struct {
	octonion
	images, next dense.Matrix
	unit, turned []float64
}

func (c octonion) newMapping([]float64, int) mapping {
	n := c.Dim()
	m := &albertMap{octonion: c, images: dense.New(n, n), next: dense.New(n, n), unit: make([]float64, n), turned: make([]float64, n)}
	for k := range n {
		m.setUnit(m.images.Row(k), k)
	}
	return m
}

func (m *albertMap) setUnit(dst []float64, k int) {
	clear(dst)
	dst[k] = 1
	m.symmetrize(dst)
}

func (m *albertMap) apply(dst, x []float64) {
	dense.MulVec(dst, m.images, dense.T, x)
	m.symmetrize(dst)
}

func (m *albertMap) adjoint(dst, x []float64) {
	dense.MulVec(dst, m.images, dense.N, x)
	m.symmetrize(dst)
}

// move uses that P(√v) scales the Peirce component (i, j) by √(vᵢvⱼ).
func (m *albertMap) move(point []float64, f frame, factors []float64) {
	root := func(i, j int) float64 { return math.Sqrt(factors[i]) * math.Sqrt(factors[j]) }
	for k := range m.Dim() {
		m.setUnit(m.unit, k)
		f.(*albertFrame).peirce(m.turned, m.unit, 0, root)
		m.apply(m.next.Row(k), m.turned)
	}
	m.images, m.next = m.next, m.images
	m.Identity(m.unit)
	m.apply(point, m.unit)
}
