package chordal

import (
	"math"
	"math/cmplx"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/prepare/gram"
	"github.com/scsolve/scsolve/model"
)

// completion builds a factor V, a clique at a time from the roots down. It has as
// many columns as the largest clique has members.
type completion struct {
	*tree
	cone  model.Cone
	piece func(k int) *judge.Value
	width int
	v     []complex128

	lower, mirrors []complex128 // of the clique at hand, with rows of that width
	nodes          []int32
	largest        float64 // of the diagonal
}

// complete returns a semidefinite matrix that has the entries of the pieces. Where
// these disagree, each entry is that of its home, and the diagonal grows by the
// least share, in steps of four, that leaves every clique definite.
func (t *tree) complete(cone model.Cone, piece func(k int) *judge.Value) judge.Value {
	n := len(t.owner)
	c := &completion{tree: t, cone: cone, piece: piece}
	for k := range t.cliques {
		c.width = max(c.width, len(t.cliques[k].members))
	}
	for i := range int32(n) {
		c.largest = max(c.largest, real(c.entry(i, i)))
	}
	c.v, c.lower, c.mirrors = make([]complex128, n*c.width), make([]complex128, c.width*c.width), make([]complex128, c.width*c.width)
	const hopeless = 1e6
	growth := 1e-14
	for k := 0; k < len(t.cliques) && c.largest > 0; k++ {
		for c.arrange(k); !c.factor(0, growth) && growth < hopeless; {
			growth *= 4
		}
	}
	for k := len(t.cliques) - 1; k >= 0 && c.largest > 0; k-- {
		c.arrange(k)
		known := len(t.cliques[k].separator)
		c.triangulate(known)
		c.factor(known, 2*growth)
		c.extend(known)
	}
	value := judge.Value{Factor: make([]float64, cone.Parts()*len(c.v))}
	for k, z := range c.v {
		if value.Factor[k] = real(z); cone == model.Hermitian {
			value.Factor[len(c.v)+k] = imag(z)
		}
	}
	if n <= gram.WholeOrder {
		return judge.Value{Data: value.Whole(cone, n)}
	}
	return value
}

func (c *completion) entry(i, j int32) complex128 {
	k, a, b := c.home(int(i), int(j))
	size, x := len(c.cliques[k].members), c.piece(k)
	if c.cone == model.Hermitian {
		return complex(x.At(c.cone, size, a*size+b), x.At(c.cone, size, (size+a)*size+b))
	}
	return complex(x.At(c.cone, size, a*size+b), 0)
}

// arrange lists the members of clique k, with its separator first.
func (c *completion) arrange(k int) {
	c.nodes = append(c.nodes[:0], c.cliques[k].separator...)
	for _, node := range c.cliques[k].members {
		if int(c.owner[node]) == k {
			c.nodes = append(c.nodes, node)
		}
	}
}

func (c *completion) row(of []complex128, i int) []complex128 { return of[i*c.width:][:c.width] }

// dot returns the product of x with the conjugate of y.
func dot(x, y []complex128) (sum complex128) {
	for k, v := range x {
		sum += v * cmplx.Conj(y[k])
	}
	return sum
}

// factor continues the clique's Cholesky factor from a row on, and reports whether
// every pivot was positive. A column with another pivot is left zero.
func (c *completion) factor(from int, growth float64) (definite bool) {
	definite = true
	for i := from; i < len(c.nodes); i++ {
		row := c.row(c.lower, i)
		clear(row)
		for j := range i {
			if other := c.row(c.lower, j); other[j] != 0 {
				row[j] = (c.entry(c.nodes[i], c.nodes[j]) - dot(row[:j], other)) / cmplx.Conj(other[j])
			}
		}
		diagonal := real(c.entry(c.nodes[i], c.nodes[i]))
		// An entry that is all but zero grows by a share of the others.
		pivot := diagonal + growth*max(diagonal, 1e-4*c.largest) - real(dot(row[:i], row))
		if pivot > 0 {
			row[i] = complex(math.Sqrt(pivot), 0)
		} else {
			definite = false
		}
	}
	return definite
}

// reflect applies the k-th Householder reflection to x.
func (c *completion) reflect(x []complex128, k int) {
	u := c.row(c.mirrors, k)[k:]
	by := 2 * dot(x[k:], u)
	for j, v := range u {
		x[k+j] -= by * v
	}
}

// triangulate reflects the separator's rows of V, which are known, into the first
// rows of the clique's Cholesky factor.
func (c *completion) triangulate(known int) {
	for i := range known {
		row, u := c.row(c.lower, i), c.row(c.mirrors, i)[i:]
		copy(row, c.row(c.v, int(c.nodes[i])))
		for k := range i {
			c.reflect(row, k)
		}
		copy(u, row[i:])
		u[0] += cmplx.Rect(math.Sqrt(real(dot(u, u))), cmplx.Phase(u[0]))
		if norm := math.Sqrt(real(dot(u, u))); norm > 0 {
			for j := range u {
				u[j] *= complex(1/norm, 0)
			}
		}
		for j := 0; j < len(u) && c.cone == model.PSD; j++ {
			u[j] = complex(real(u[j]), 0)
		}
		c.reflect(row, i)
	}
}

// extend reflects the other rows of the clique's factor back, into V.
func (c *completion) extend(known int) {
	for i := known; i < len(c.nodes); i++ {
		row := c.row(c.v, int(c.nodes[i]))
		copy(row, c.row(c.lower, i))
		for k := known - 1; k >= 0; k-- {
			c.reflect(row, k)
		}
	}
}
