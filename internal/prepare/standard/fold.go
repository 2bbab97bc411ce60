package standard

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/model"
)

// square is a rotated cone (p, q, u) that only states a sum of squares in the
// objective, as modelling tools do: p is in no row and has a cost, and a row of its
// own fixes q. Then p = |u|²/2q, and u is free with a quadratic cost.
type square struct {
	Block
	p, q int // places in x
	row  int
	coef float64 // of q in that row
}

// folding relates a form to the one that has its squares in the objective.
type folding struct {
	from    *Form
	squares []square
	kept
}

func findSquares(f *Form) (squares []square) {
	if !slices.ContainsFunc(f.SOCs, func(b Block) bool { return b.Cone == model.RotatedSOC }) {
		return nil
	}
	const shared = -1
	alone := make([]int32, f.Vectors()) // one more than the row that holds nothing but this column
	for i := range f.B {
		index, _ := f.A.Row(i)
		single := len(index) == 1 && (f.Q == nil || f.Q.Start[i] == f.Q.Start[i+1])
		for _, j := range index {
			if int(j) >= len(alone) {
				break
			}
			if alone[j] == 0 && single {
				alone[j] = int32(i + 1)
			} else {
				alone[j] = shared
			}
		}
	}
	for _, b := range f.SOCs {
		p, q := b.Start, b.Start+1
		if alone[p] != 0 {
			p, q = q, p
		}
		if b.Cone != model.RotatedSOC || alone[p] != 0 || alone[q] <= 0 {
			continue
		}
		s := square{Block: b, p: p, q: q, row: int(alone[q] - 1)}
		s.coef = f.A.Value[f.A.Start[s.row]]
		if k := s.curvature(f); f.C[p] > 0 && k > 0 && k < math.Inf(1) {
			squares = append(squares, s)
		}
	}
	return squares
}

func (s square) fixed(f *Form) float64     { return f.B[s.row] / s.coef }
func (s square) curvature(f *Form) float64 { return f.C[s.p] / s.fixed(f) }

// fold returns f with its squares in the objective, or f and nil if it has none.
func fold(f *Form) (*Form, *folding) {
	squares := findSquares(f)
	if squares == nil {
		return f, nil
	}
	d := &folding{from: f, squares: squares, kept: kept{columns: make([]int32, 0, len(f.C))}}
	keep := func(from, to int) int {
		for j := from; j < to; j++ {
			d.columns = append(d.columns, int32(j))
		}
		return len(d.columns) - (to - from)
	}
	keep(0, f.Free)
	rowOf := make([]int32, len(f.B))
	for _, s := range squares {
		keep(s.Start+2, s.Start+s.Size)
		rowOf[s.row] = -1
	}
	g := &Form{Free: len(d.columns), Orthant: f.Orthant}
	keep(f.Free, f.Free+f.Orthant)
	left := squares
	for _, b := range f.SOCs {
		if len(left) > 0 && left[0].Start == b.Start {
			left = left[1:]
		} else {
			g.SOCs = append(g.SOCs, Block{b.Cone, b.Size, keep(b.Start, b.Start+b.Size)})
		}
	}
	for _, b := range f.Matrices {
		g.Matrices = append(g.Matrices, Block{b.Cone, b.Size, keep(b.Start, b.Start+b.Cone.Len(b.Size))})
	}
	d.rows = number(rowOf)
	place := make([]int32, len(f.C))
	for j, old := range d.columns {
		place[old] = int32(j)
	}
	g.B, g.C = pick(f.B, d.rows), pick(f.C, d.columns)
	g.A = renumber(f.A, rowOf, place, len(g.B), len(g.C)).Matrix()
	if f.Q != nil {
		g.Q = renumber(f.Q, rowOf, rowOf, len(g.B), len(g.B)).Matrix()
	}
	p := renumber(f.P, place, place, g.Free+g.Orthant, g.Free+g.Orthant)
	for _, s := range squares {
		for _, j := range place[s.Start+2 : s.Start+s.Size] {
			p.Add(int(j), int(j), s.curvature(f))
		}
	}
	g.P = p.Matrix()
	return g, d
}

// offset is the constant that folding took out of the objective.
func (d *folding) offset() (sum float64) {
	for _, s := range d.squares {
		sum += d.from.C[s.q] * s.fixed(d.from)
	}
	return sum
}

// unfold returns the old form's x and y. If one is nil, the other is a ray, which leaves every square at zero.
func (d *folding) unfold(x, y []float64) (_, _ []float64) {
	f := d.from
	x, y = spread(x, d.columns, len(f.C)), spread(y, d.rows, len(f.B))
	for _, s := range d.squares {
		if x == nil {
			break
		}
		u, q := s.Of(x)[2:], s.fixed(f)
		if y == nil {
			clear(u)
			continue
		}
		x[s.p], x[s.q] = dense.Dot(u, u)/(2*q), q
		y[s.row] = (f.C[s.q] - f.C[s.p]*x[s.p]/q) / s.coef
	}
	return x, y
}
