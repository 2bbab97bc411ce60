package entropic

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// rowWriter sums the terms of one row after another into a matrix.
type rowWriter struct {
	*sparse.Matrix
	sum     []float64
	touched []int32
}

func (w *rowWriter) add(j int, coef float64) {
	w.sum[j] += coef
	w.touched = append(w.touched, int32(j))
}

func (w *rowWriter) endRow(scale float64) {
	const sortCost = 16 // of one index, in zeros passed over
	if sortCost*len(w.touched) > len(w.sum) && !slices.IsSorted(w.touched) {
		w.touched = w.touched[:0]
		for j, v := range w.sum {
			if v != 0 {
				w.touched = append(w.touched, int32(j))
			}
		}
	} else {
		slices.Sort(w.touched)
	}
	index, value, sum := w.Index, w.Value, w.sum
	for _, j := range w.touched {
		if sum[j] != 0 {
			index, value, sum[j] = append(index, j), append(value, scale*sum[j]), 0
		}
	}
	w.Index, w.Value = index, value
	w.touched, w.Start = w.touched[:0], append(w.Start, len(w.Index))
	w.Rows++
}

// entries returns a bound on the nonzeros of A.
func (f *form) entries() (count int) {
	for _, r := range f.rows {
		count += len(r.terms) + 3
		for _, t := range r.terms {
			if f.p.Variables[t.Variable].Cone.Parts() > 0 {
				count++
			}
		}
	}
	return count
}

// fillRows sets A and b. Row i of A is f.rows[i], and after those come the rows
// s + s' = upper - lower of the ones with two limits.
func (f *form) fillRows() {
	count := f.entries()
	f.A = &sparse.Matrix{Cols: len(f.C), Start: []int{0}, Index: make([]int32, 0, count), Value: make([]float64, 0, count)}
	w := &rowWriter{Matrix: f.A, sum: make([]float64, len(f.C))}
	add := w.add
	var ranged []slack
	for i := range f.rows {
		r := &f.rows[i]
		b := r.limit()
		if math.IsInf(b, 0) {
			w.endRow(0)
			f.B = append(f.B, 0)
			continue
		}
		for _, t := range r.terms {
			b -= f.spread(t, add)
		}
		if r.curved {
			c := &f.p.ConeConstraints[r.constraint-1]
			spreadEntry(c.Cone, c.Size, f.slacks[r.constraint-1], r.entry, -1/r.scale, func(j int, coef float64) {
				add(j, coef)
				f.defined = append(f.defined, slack{i, j, -1})
			})
		} else if r.slacks() > 0 {
			s := slack{i, f.scalar, 1}
			if r.limit() == r.lower {
				s.coef = -1
			}
			add(s.index, s.coef/r.scale)
			f.defined, f.scalar = append(f.defined, s), f.scalar+r.slacks()
			if r.slacks() == 2 {
				ranged = append(ranged, s)
			}
		}
		w.endRow(r.scale)
		f.B = append(f.B, b*r.scale)
	}
	for _, s := range ranged {
		// A wide range is stated in its own unit, so that its second slack is no larger than one.
		r := &f.rows[s.row]
		width := r.width()
		r.second = w.Rows
		add(s.index, 1/max(width, 1))
		add(s.index+1, 1)
		f.defined = append(f.defined, slack{w.Rows, s.index + 1, 1})
		w.endRow(1)
		f.B = append(f.B, min(width, 1))
	}
}
