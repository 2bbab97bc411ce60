package eja

import (
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// matrix is the algebra of Hermitian matrices of order n over the division
// algebra with the given number of parts. Each matrix cone embeds it.
type matrix struct{ n, parts int }

// maxOrder keeps Dim within an int.
const maxOrder = min(1<<28, math.MaxInt>>18)

// checkOrder returns cone, or its refusal if its order is out of range.
func checkOrder(kind string, cone Cone) Cone {
	switch n := cone.Rank(); {
	case n < 0:
		return refuse(kind, n, "the order is negative")
	case n > maxOrder:
		return refuse(kind, n, "the order is too large")
	}
	return cone
}

func (m matrix) Dim() int                     { return m.parts * m.n * m.n }
func (m matrix) Rank() int                    { return m.n }
func (m matrix) Inner(x, y []float64) float64 { return dot(x[:m.Dim()], y[:m.Dim()]) }

func (m matrix) Identity(dst []float64) {
	clear(dst[:m.Dim()])
	m.shift(dst, 1)
}

func (m matrix) Trace(x []float64) float64 {
	trace := 0.0
	for i := range m.n {
		trace += x[i*m.n+i]
	}
	return trace
}

// Product uses (xy + yx)/2 = (xy + (xy)*)/2, which holds for octonions too.
func (m matrix) Product(dst, x, y []float64) {
	if m.n == 0 {
		return
	}
	m.multiply(1, dst, x, dense.N, y, dense.N)
	m.symmetrize(dst)
}

// shift adds t times the identity to x.
func (m matrix) shift(x []float64, t float64) {
	for i := range m.n {
		x[i*m.n+i] += t
	}
}

// part returns the leading rows of one part of x.
func (m matrix) part(x []float64, a, rows int) dense.Matrix {
	return dense.View(rows, m.n, x[a*m.n*m.n:][:rows*m.n])
}

// row returns the entries of row i of x from column j on.
func (m matrix) row(x []float64, i, j int) line {
	return line{data: x[i*m.n+j:], parts: m.parts, n: m.n - j, stride: m.n * m.n}
}

// multiply sets dst to the matrix product of x and y, where T stands for
// the conjugate transpose.
func (m matrix) multiply(threads int, dst, x []float64, opX dense.Op, y []float64, opY dense.Op) {
	m.multiplyRows(threads, m.n, dst, x, opX, y, opY)
}

// multiplyRows is multiply on the leading rows of x and y alone. With fewer
// than n rows, only the product x*y has the shape of dst.
func (m matrix) multiplyRows(threads, rows int, dst, x []float64, opX dense.Op, y []float64, opY dense.Op) {
	for a := range m.parts {
		for b := range m.parts {
			sign := unitSigns[a][b]
			if opX == dense.T {
				sign *= conjugateSign(a)
			}
			if opY == dense.T {
				sign *= conjugateSign(b)
			}
			keep := float64(min(a, 1)) // The first pass overwrites every part.
			dense.Mul(threads, m.part(dst, a^b, m.n), sign, m.part(x, a, rows), opX, m.part(y, b, rows), opY, keep)
		}
	}
}

// symmetrize replaces x by (x + x*)/2.
func (m matrix) symmetrize(x []float64) {
	n := m.n
	for a := range m.parts {
		p, sign := x[a*n*n:], conjugateSign(a)
		for i := range n {
			for j := range i + 1 {
				v := p[i*n+j]/2 + sign*p[j*n+i]/2
				p[j*n+i] = sign * v
				p[i*n+j] = v
			}
		}
	}
}

// basis is the frame of an associative matrix algebra: a unitary matrix W
// with x = W* diag(values) W.
type basis struct {
	matrix
	threads int
	rows    []float64 // W
	work    []float64 // free between calls
	spare   []float64 // a second work, allocated when first needed
}

func newBasis(m matrix, threads int) basis {
	return basis{matrix: m, threads: threads, rows: make([]float64, m.Dim()), work: make([]float64, m.Dim())}
}

func (b *basis) secondWork() []float64 {
	if b.spare == nil {
		b.spare = make([]float64, b.Dim())
	}
	return b.spare
}

// gather packs into dst the rows of W whose value is not zero, each times
// factor(value), and returns their number.
func (b *basis) gather(dst, values []float64, factor func(float64) float64) int {
	k := 0
	for i, v := range values {
		if v == 0 {
			continue
		}
		to, from := b.row(dst, k, 0), b.row(b.rows, i, 0)
		for a := range b.parts {
			scaleTo(to.part(a), factor(v), from.part(a))
		}
		k++
	}
	return k
}

func (b *basis) compose(dst, values []float64) {
	k := b.gather(b.work, values, func(v float64) float64 { return v })
	if k == 0 {
		clear(dst)
		return
	}
	plain := b.rows
	if k < b.n {
		plain = b.secondWork()
		b.gather(plain, values, func(float64) float64 { return 1 })
	}
	b.multiplyRows(b.threads, k, dst, plain, dense.T, b.work, dense.N)
	b.symmetrize(dst)
}

// peirce uses that the Peirce components of d are the entries of W d W*.
func (b *basis) peirce(dst, d []float64, first int, weight func(i, j int) float64) {
	n := b.n
	b.multiply(b.threads, b.work, b.rows, dense.N, d, dense.N)
	b.multiply(b.threads, dst, b.work, dense.N, b.rows, dense.T)
	for i := range n {
		for j := i; j < n; j++ {
			w := weight(first+i, first+j)
			for a := range b.parts {
				p := dst[a*n*n:]
				p[i*n+j], p[j*n+i] = w*p[i*n+j], w*p[j*n+i]
			}
		}
	}
	b.multiply(b.threads, b.work, dst, dense.N, b.rows, dense.N)
	b.multiply(b.threads, dst, b.rows, dense.T, b.work, dense.N)
	b.symmetrize(dst)
}
