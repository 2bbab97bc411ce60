package standard

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/model"
)

// face is a row a'Xa = 0, which leaves no feasible X inside its cone: a violation v is
// then worth √v of the objective. But it says that Xa = 0, so row and column p of X
// follow from the others. With aₚ = 1, X = VZV' for the V that is the identity but
// for its row p, which is -a.
type face struct {
	kept
	from  *Form
	block Block
	row   int
	p     int
	a     []float64
	coef  float64 // the row is coef·aa'

	factors []float64 // that bring the other rows back to about unit length
}

// findFace returns the first such row of f, or nil.
func findFace(f *Form) *face {
	for i, b := range f.B {
		index, value := f.A.Row(i)
		if b != 0 || len(index) == 0 || int(index[0]) < f.Vectors() || f.Q != nil && f.Q.Start[i] < f.Q.Start[i+1] {
			continue
		}
		block := f.Matrices[f.MatrixOf(int(index[0]))]
		n, k := block.Size, int(math.Sqrt(float64(len(index))))
		if block.Cone != model.PSD || n < 3 || k*k != len(index) || int(index[len(index)-1]) >= block.Start+n*n {
			continue
		}
		top := 0 // the entries are k rows of k, if they are of rank one
		for r := range k {
			if math.Abs(value[r*(k+1)]) > math.Abs(value[top*(k+1)]) {
				top = r
			}
		}
		c := &face{from: f, block: block, row: i, p: (int(index[top*k]) - block.Start) / n, a: make([]float64, n), coef: value[top*(k+1)]}
		for e := top * k; e < (top+1)*k; e++ {
			c.a[(int(index[e])-block.Start)%n] = value[e] / c.coef
		}
		matches := true
		for e := 0; matches && e < len(index); e++ {
			at := int(index[e]) - block.Start
			matches = difference(value[e], c.coef*c.a[at/n]*c.a[at%n]) == 0
		}
		if matches {
			return c
		}
	}
	return nil
}

// restrict returns the form in Z, or nil if that would be much denser or lose a row.
func (c *face) restrict() *Form {
	f, n := c.from, c.block.Size
	place, rowOf := make([]int32, len(f.C)), make([]int32, len(f.B))
	inBlock := place[c.block.Start:]
	for j := range n {
		inBlock[c.p*n+j], inBlock[j*n+c.p] = -1, -1
	}
	rowOf[c.row] = -1
	c.kept = kept{number(place), number(rowOf)}
	k := f.MatrixOf(c.block.Start)
	g := &Form{Free: f.Free, Orthant: f.Orthant, SOCs: f.SOCs, P: f.P, B: pick(f.B, c.rows), C: pick(f.C, c.columns)}
	g.Matrices = slices.Concat(f.Matrices[:k], []Block{{model.PSD, n - 1, c.block.Start}}, moved(f.Matrices[k+1:], 1-2*n))
	c.spill(c.block.Of(f.C)[c.p*n:][:n], func(at int, v float64) { g.C[inBlock[at]] += v })

	a, room, line := sparse.NewBuilder(len(g.B), len(g.C)), 2*len(f.A.Index)+2*n*n, make([]float64, n)
	a.Grow(len(f.A.Index))
	for r, i := range c.rows {
		index, value := f.A.Row(int(i))
		touches := false
		for e, j := range index {
			if at := int(j) - c.block.Start - c.p*n; at >= 0 && at < n {
				line[at], touches = value[e], true
			} else if place[j] >= 0 {
				a.Add(r, int(place[j]), value[e])
			}
		}
		if touches {
			c.spill(line, func(at int, v float64) { a.Add(r, int(inBlock[at]), v); room-- })
			clear(line)
		}
		if room < 0 {
			return nil
		}
	}
	g.A = withoutZeros(a.Matrix())
	c.factors = ones(len(g.B))
	for i := range g.B {
		_, value := g.A.Row(i)
		if len(value) == 0 {
			return nil
		}
		if length := math.Sqrt(dense.Dot(value, value)); length > 4 && f.Q == nil {
			c.factors[i] = 1 / powerOfTwo(length)
			dense.Scale(value, c.factors[i], value)
			g.B[i] *= c.factors[i]
		}
	}
	if f.Q != nil {
		g.Q = renumber(f.Q, rowOf, rowOf, len(g.B), len(g.B)).Matrix()
	}
	return g
}

// Lean returns what the faces make of the identity as a cost, or nil if there are none.
// Its inverse is the point to start from, being the uniform one on the user's matrices.
func (s *Problem) Lean() []float64 {
	var lean, rows []float64
	for _, r := range s.reductions {
		if c, ok := r.(*face); ok {
			if lean == nil {
				lean, rows = make([]float64, len(c.from.C)), make([]float64, len(c.from.B))
				eja.Sum(c.from.Summands()...).Identity(lean[c.from.Free:])
			}
			whole := c.block.Of(lean)
			c.spill(slices.Clone(whole[c.p*c.block.Size:][:c.block.Size]), func(at int, v float64) { whole[at] += v })
		}
		if lean != nil {
			lean, rows = r.reduce(lean, rows)
		}
	}
	if lean != nil && s.origin != nil {
		lean = pick(lean, s.origin)
	}
	return lean
}

// spill calls add with what row and column p of a matrix M, given as line, add to V'MV.
func (c *face) spill(line []float64, add func(at int, v float64)) {
	n, u := len(line), slices.Clone(line)
	dense.Axpy(u, -line[c.p]/2, c.a)
	for i := range n {
		for j := 0; j < n && i != c.p && (u[i] != 0 || c.a[i] != 0); j++ {
			if v := u[min(i, j)]*c.a[max(i, j)] + u[max(i, j)]*c.a[min(i, j)]; v != 0 && j != c.p {
				add(i*n+j, -v)
			}
		}
	}
}

// reduce implements reduction.
func (c *face) reduce(x, y []float64) (_, _ []float64) {
	x, y = c.kept.reduce(x, y)
	for i, factor := range c.factors {
		y[i] /= factor
	}
	return x, y
}

// restore implements reduction.
func (c *face) restore(x, y []float64) (_, _ []float64) {
	n := c.block.Size
	for i := range y {
		y[i] *= c.factors[i]
	}
	x, y = spread(x, c.columns, len(c.from.C)), spread(y, c.rows, len(c.from.B))
	if x != nil {
		whole, line := dense.View(n, n, c.block.Of(x)), make([]float64, n)
		dense.MulVec(line, whole, dense.N, c.a)
		for j, v := range line {
			whole.Row(j)[c.p], whole.Row(c.p)[j] = -v, -v
		}
		whole.Row(c.p)[c.p] = dense.Dot(line, c.a)
	}
	if y != nil {
		s := make([]float64, len(c.from.C))
		c.from.Adjoint(1, s, y)
		if dense.Scale(s, -1, s); x != nil {
			dense.Axpy(s, 1, c.from.C)
		}
		y[c.row] = -c.price(c.block.Of(s)) / c.coef
	}
	return x, y
}

// price returns about the least t for which S + t·aa' is semidefinite, given that V'SV
// nearly is. That is the Schur complement of V'SV, with a ridge that keeps t in bounds.
func (c *face) price(s []float64) float64 {
	n := c.block.Size
	line, size := slices.Clone(s[c.p*n:][:n]), dense.MaxAbs(s)
	c.spill(line, func(at int, v float64) { s[at] += v })
	corner, root := line[c.p], dense.New(n, n)
	dense.Axpy(line, -corner, c.a)
	for j := range n {
		s[c.p*n+j], s[j*n+c.p] = 0, 0
	}
	for ridge := 1e-10 * size; ridge < size; ridge *= 10 {
		copy(root.Data, s)
		for j := range n {
			root.Row(j)[j] += ridge
		}
		if dense.Cholesky(1, root) {
			dense.Forward(root, line)
			return max(2*dense.Dot(line, line)-corner, 0)
		}
	}
	return 0
}
