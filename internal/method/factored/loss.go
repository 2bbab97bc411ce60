package factored

import (
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/internal/linalg/tall"
	"github.com/scsolve/scsolve/internal/prepare/gram"
)

// loss is the matrix S = C - Σ price_k A_k, in three parts: the entries that some
// row samples, the other entries of the cost, and the outer products.
type loss struct {
	*team
	form *gram.Form

	sampled *tall.Symmetric
	rest    *tall.Symmetric // nil if the rows sample every entry of the cost
	others  *sparse.Matrix  // the upper triangle of rest
	outer   []float64       // the weight of each outer product

	// For each sample, the matrix entries of the cost and of the rows that read it.
	cost    []float64
	readers *sparse.Matrix
	entries int // of the three parts together
}

func newLoss(f *gram.Form, t *team) *loss {
	pairs := len(f.Pairs.Index)
	s := &loss{team: t, form: f, sampled: tall.NewSymmetric(f.Pairs), readers: f.Rows.Transpose()}
	s.cost, s.outer = make([]float64, pairs+len(f.Outers)), make([]float64, len(f.Outers))
	s.others = &sparse.Matrix{Rows: f.Order, Cols: f.Order, Start: make([]int, f.Order+1)}
	for i := range f.Order {
		sampled := f.Pairs.Index[f.Pairs.Start[i]:f.Pairs.Start[i+1]]
		for k, j := range sampled {
			if int(j) != i {
				_, value := s.readers.Row(f.Pairs.Start[i] + k)
				for at := range value {
					value[at] /= 2
				}
			}
		}
		index, value := f.Cost.Row(i)
		for k, j := range index {
			if int(j) < i || value[k] == 0 {
				continue
			}
			if at, found := slices.BinarySearch(sampled, j); found {
				s.cost[f.Pairs.Start[i]+at] = value[k]
			} else {
				s.others.Index, s.others.Value = append(s.others.Index, j), append(s.others.Value, value[k])
			}
		}
		s.others.Start[i+1] = len(s.others.Index)
	}
	if len(s.others.Index) > 0 {
		s.rest = tall.NewSymmetric(s.others)
		s.rest.Value = s.others.Value
	}
	s.entries = f.Order + 2*(pairs+len(s.others.Index))
	for o, u := range f.Outers {
		s.cost[pairs+o] = u.Cost
		s.entries += 2 * len(u.Index)
	}
	return s
}

// setPrices makes S the loss of these weights on the rows.
func (s *loss) setPrices(price []float64) {
	r, value := s.readers, s.sampled.Value
	s.each(len(value), 2*len(r.Index), func(lo, hi int) {
		at := r.Start[lo]
		for p := lo; p < hi; p++ {
			sum := s.cost[p]
			for end := r.Start[p+1]; at < end; at++ {
				sum -= r.Value[at] * price[r.Index[at]]
			}
			value[p] = sum
		}
	})
	for o := range s.outer {
		s.outer[o] = s.cost[len(value)+o] - r.RowDot(len(value)+o, price)
	}
}

// eachEntry visits the upper triangle of S, without the outer products.
func (s *loss) eachEntry(visit func(i, j int, value float64)) {
	walk := func(m *sparse.Matrix, value []float64) {
		for i := range m.Rows {
			for k := m.Start[i]; k < m.Start[i+1]; k++ {
				visit(i, int(m.Index[k]), value[k])
			}
		}
	}
	walk(s.form.Pairs, s.sampled.Value)
	walk(s.others, s.others.Value)
}

// project returns u'x for each outer product's u, as rows.
func (s *loss) project(x dense.Matrix) dense.Matrix {
	ux := dense.New(len(s.outer), x.Cols)
	s.each(ux.Rows, s.entries*x.Cols, func(lo, hi int) {
		for o := lo; o < hi; o++ {
			u, sum := &s.form.Outers[o], ux.Row(o)
			for k, i := range u.Index {
				for c, v := range x.Row(int(i)) {
					sum[c] += u.Value[k] * v
				}
			}
		}
	})
	return ux
}

// addSampled adds the rows [lo, hi) of Sx to dst, but for the part of rest. ux is project(x).
func (s *loss) addSampled(dst, x, ux dense.Matrix, lo, hi int) {
	s.sampled.AddProduct(dst, x, lo, hi)
	for o, weight := range s.outer {
		u, in := &s.form.Outers[o], ux.Row(o)
		k, _ := slices.BinarySearch(u.Index, int32(lo))
		for ; k < len(u.Index) && int(u.Index[k]) < hi; k++ {
			out, by := dst.Row(int(u.Index[k])), weight*u.Value[k]
			for c, v := range in {
				out[c] += by * v
			}
		}
	}
}

// multiply sets dst to Sx, and calls then on each range of rows once it is done.
func (s *loss) multiply(dst, x dense.Matrix, then func(lo, hi int)) {
	ux := s.project(x)
	s.each(x.Rows, s.work(x), func(lo, hi int) {
		clear(span(dst, lo, hi))
		if s.addSampled(dst, x, ux, lo, hi); s.rest != nil {
			s.rest.AddProduct(dst, x, lo, hi)
		}
		then(lo, hi)
	})
}

// work is the size of a pass that multiplies S with x.
func (s *loss) work(x dense.Matrix) int { return s.entries*x.Cols/tall.Lanes + len(x.Data) }
