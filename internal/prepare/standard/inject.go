package standard

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// Inject returns the form's x and y for an answer of the problem's shapes.
// tracePrice is the multiplier of the trace.
func (s *Problem) Inject(a judge.Answer, tracePrice float64) (x, y []float64) {
	g := s.program
	columns := make([]float64, len(g.cost))
	for k, v := range a.X {
		if of := &g.Variables[k]; of.Cone.Parts() > 1 {
			v = judge.Value{Data: v.Whole(of.Cone, of.Size)}
		}
		data := Expand(v, g.Variables[k].Size)
		if flat(g.Variables[k].Cone, g.Variables[k].Size) {
			data = data[:g.Variables[k].Size]
		}
		copy(columns[g.column[k]:], data)
	}
	rows, z := slices.Clone(a.Y), make([][]float64, len(a.Z))
	for k, v := range a.Z {
		c := &g.ConeConstraints[k]
		if z[k] = Expand(v, c.Size); flat(c.Cone, c.Size) {
			rows = append(rows, z[k]...)
		}
	}
	for _, r := range g.rotations {
		z[r.constraint] = slices.Clone(z[r.constraint])
		r.forth(z[r.constraint])
	}
	rows = append(rows, tracePrice)
	for _, t := range g.steps {
		if t.kind == merged {
			rows[t.into] += t.ratio * rows[t.row]
		}
	}

	f := s.base
	x, y = make([]float64, len(f.C)), make([]float64, len(f.B))
	s.orientation.inject(x, y, columns, rows, z, func() []float64 {
		reduced := make([]float64, len(x))
		f.Adjoint(1, reduced, y)
		for j := range reduced {
			if reduced[j] = f.C[j] - reduced[j]; f.P != nil && j < f.P.Rows {
				reduced[j] += f.P.RowDot(j, x)
			}
		}
		return reduced
	})
	s.orientation.fillSlacks(x, func(row int) float64 {
		residual := f.B[row] - f.A.RowDot(row, x)
		if f.Q != nil {
			residual -= f.Q.RowDot(row, y)
		}
		return residual
	})
	if d := s.folding; d != nil {
		x, y = d.reduce(x, y)
	}
	for j := range x {
		x[j] /= s.scaling.x[j]
	}
	for i := range y {
		y[i] /= s.scaling.y[i]
	}
	for _, r := range s.reductions {
		x, y = r.reduce(x, y)
	}
	if s.origin != nil {
		x = pick(x, s.origin)
	}
	return x, y
}

// Expand returns the entries of a value, multiplying out a factor.
func Expand(v judge.Value, size int) []float64 {
	if v.Factor == nil {
		return v.Data
	}
	product := dense.New(size, size)
	factor := dense.View(size, len(v.Factor)/size, v.Factor)
	dense.MulLower(1, product, 1, factor, dense.N, factor, dense.T, 0)
	dense.Mirror(product)
	return product.Data
}

// Factor returns V, of at most width columns, with VV' near the semidefinite x of
// order n, by Cholesky's method with pivoting. It is exact if what it leaves out is
// under tolerance times the largest entry. V is nil if x is zero.
func Factor(x []float64, n, width int, tolerance float64) (v []float64, exact bool) {
	left := make([]float64, n)
	for i := range left {
		left[i] = x[i*n+i]
	}
	floor := tolerance * slices.Max(left)
	var columns []float64
	for k := 0; k < width && slices.Max(left) > max(floor, 0); k++ {
		pivot := slices.Index(left, slices.Max(left))
		column := slices.Clone(x[pivot*n : (pivot+1)*n])
		for earlier := range slices.Chunk(columns, n) {
			dense.Axpy(column, -earlier[pivot], earlier)
		}
		dense.Scale(column, 1/math.Sqrt(left[pivot]), column)
		for i, v := range column {
			left[i] -= v * v
		}
		columns = append(columns, column...)
	}
	if columns == nil {
		return nil, false
	}
	factor := dense.New(n, len(columns)/n)
	dense.Transpose(factor, dense.View(factor.Cols, n, columns))
	return factor.Data, slices.Max(left) <= floor
}
