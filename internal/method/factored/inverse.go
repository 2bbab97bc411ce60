package factored

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// inverse is a sparse factorisation of the loss, made definite by a shift. On a long
// thin graph a step carries news one edge far, and the number of steps grows with
// the diameter. The inverse carries it all the way; such graphs are cheap to factor.
type inverse struct {
	factor *sparse.Cholesky
	lower  *sparse.Matrix
	slots  []int32 // in lower, of the entries of the loss in the order of eachEntry
	// shift is the share of the metric's reach that is added to the diagonal.
	shift, leastShift float64
	steps             int
	logs              float64 // of the lengths of the steps since the last factorisation
	columns           dense.Matrix
}

// newInverse returns nil if a factorisation would take more than so many flops.
func newInverse(ctx context.Context, s *loss, flops float64) *inverse {
	n := s.form.Order
	lower := &sparse.Matrix{Rows: n, Cols: n, Start: make([]int, n+1)}
	s.eachEntry(func(i, j int, _ float64) {
		if i != j {
			lower.Start[j+1]++
		}
	})
	for i := range n {
		lower.Start[i+1] += lower.Start[i] + 1
	}
	lower.Index, lower.Value = make([]int32, lower.Start[n]), make([]float64, lower.Start[n])
	v, used := &inverse{lower: lower, shift: 0.01, leastShift: 1}, make([]int, n)
	for i := range n {
		lower.Index[lower.Start[i]] = int32(i)
	}
	s.eachEntry(func(i, j int, _ float64) {
		at := lower.Start[j]
		if i != j {
			used[j]++
			at += used[j]
		}
		lower.Index[at], v.slots = int32(i), append(v.slots, int32(at))
	})
	if v.factor = sparse.AnalyzeWithin(ctx, lower, sparse.Structure{Threads: s.threads}, flops); v.factor == nil {
		return nil
	}
	return v
}

// renew factors the loss as it is now, with a shift that is safe. The shift rises
// if the steps have been short, and falls if they have been long.
func (v *inverse) renew(s *loss, m *metric, step float64) {
	definite := func(shift float64) bool {
		clear(v.lower.Value)
		for i, reach := range m.reach {
			v.lower.Value[v.lower.Start[i]] = shift * reach
		}
		k := 0
		s.eachEntry(func(_, _ int, value float64) {
			v.lower.Value[v.slots[k]] += value
			k++
		})
		return v.factor.Factor(s.threads, v.lower.Value, 1e-15) == 0
	}
	short := min(2, max(0.4/step, 0.5))
	v.shift = min(1, max(v.shift*short*short*short, 1e-13))
	for !definite(v.shift/2) && v.shift < 1e3 {
		v.shift *= 3
	}
	definite(v.shift)
	v.leastShift = min(v.leastShift, v.shift)
}

// lead sets the direction, and returns the step along it.
func (v *inverse) lead(l *lagrangian, m *metric, h *memory) float64 {
	const lifetime = 8 // of a factorisation, in steps
	if v.steps%lifetime == 0 {
		v.renew(l.loss, m, math.Exp(v.logs/lifetime))
		v.logs = 0
	}
	h.direct(l, m, func(d dense.Matrix) { v.precondition(l, m, d) })
	length := l.curve(m)
	q := l.trace()
	t := l.least(q)
	if far := firstMinimum(1, 1e-9, q.derivatives); l.rise(q, far) < l.rise(q, t) {
		t = far
	}
	v.steps, v.logs = v.steps+1, v.logs+math.Log(max(t*length, 0.01))
	return t
}

// solve applies the inverse to the columns of x.
func (v *inverse) solve(threads int, x dense.Matrix) {
	if v.columns.Rows != x.Cols {
		v.columns = dense.New(x.Cols, x.Rows)
	}
	columns := make([][]float64, x.Cols)
	for c := range columns {
		columns[c] = v.columns.Row(c)
	}
	dense.Team(threads).Transpose(v.columns, x)
	v.factor.SolveMany(threads, columns...)
	dense.Team(threads).Transpose(x, v.columns)
}

// precondition applies the inverse to the part of d that keeps the lengths of the
// rows that a penalty holds, and the metric's preconditioner to the rest.
func (v *inverse) precondition(l *lagrangian, m *metric, d dense.Matrix) {
	along := make([]float64, d.Rows)
	remove := func(i int) (share, square float64) {
		x, row := d.Row(i), l.v.Row(i)
		for c, value := range row {
			share, square = share+value*x[c], square+value*value
		}
		if !m.holds(i, square) {
			return 0, 0
		}
		share /= square
		for c, value := range row {
			x[c] -= share * value
		}
		return share, square
	}
	l.each(d.Rows, 4*len(d.Data), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			share, square := remove(i)
			along[i] = share / (m.stiffness[i] + m.radial[i]*square)
		}
	})
	v.solve(l.threads, d)
	l.each(d.Rows, 4*len(d.Data), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			remove(i)
			for c, x := 0, d.Row(i); c < len(x); c++ {
				x[c] += along[i] * l.v.Row(i)[c]
			}
		}
	})
}

// curve replaces the direction with the chord of a step along it that turns the
// rows which a penalty holds, and does not stretch them. A straight step would
// stretch them by the square of its length, and so be kept very short. curve
// returns the length of the step.
func (l *lagrangian) curve(m *metric) float64 {
	q, t := l.trace(), 1.0
	if q[1] > 0 {
		t = min(-q[0]/(2*q[1]), 2)
	}
	l.each(l.d.Rows, 4*len(l.d.Data), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			v, d := l.v.Row(i), l.d.Row(i)
			var vv, vd, dd float64
			for c := range v {
				vv, vd, dd = vv+v[c]*v[c], vd+t*v[c]*d[c], dd+t*t*d[c]*d[c]
			}
			by := 1.0
			if m.holds(i, vv) && vv+vd > 0 {
				by = (vv + vd) / math.Sqrt(vv*(vv+2*vd+dd))
			}
			for c := range v {
				d[c] = (by-1)*v[c] + by*t*d[c]
			}
		}
	})
	return t
}
