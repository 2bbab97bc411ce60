package curvature

import (
	"context"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// sparseFactor factors the short columns and the blocks under a fill-reducing
// order. The long columns are added in product form, so the sparse part alone may
// be nearly singular.
type sparseFactor struct {
	*System
	short    crossings
	long     []int
	lower    *sparse.Matrix
	cholesky *sparse.Cholesky
	work     []float64 // zero between uses
	extra    []float64 // the long columns' share of the diagonal
	rest     productForm
}

// newSparseFactor returns nil if the factor would hold more than room numbers.
func newSparseFactor(s *System, longest int, room float64) *sparseFactor {
	m := len(s.r)
	f := &sparseFactor{System: s, work: make([]float64, m), extra: make([]float64, m)}
	f.rest.middle = make([]float64, m)
	f.short, f.long = s.vectors.crossings(longest)
	if !f.findPattern(room / 2) {
		return nil
	}
	f.cholesky = sparse.Analyze(f.lower)
	if float64(f.cholesky.Nonzeros()+2*m*len(f.long)) > room {
		return nil
	}
	return f
}

func (f *sparseFactor) findPattern(room float64) bool {
	m := len(f.r)
	cliques := make([][][]int32, m) // for each row, the blocks' rows up to it
	for _, b := range f.blocks {
		rows := b.rows()
		for r, i := range rows {
			cliques[i] = append(cliques[i], rows[:r])
		}
	}
	lower := &sparse.Matrix{Rows: m, Cols: m, Start: make([]int, m+1)}
	seen := make([]int32, m) // the last row, plus one, in which each column came up
	for i := range m {
		add := func(columns []int32) {
			for _, j := range columns {
				if seen[j] != int32(i+1) {
					seen[j] = int32(i + 1)
					lower.Index = append(lower.Index, j)
				}
			}
		}
		for _, e := range f.short.of(i) {
			add(f.short.columns.Index[e.first:e.at])
		}
		for _, rows := range cliques[i] {
			add(rows)
		}
		slices.Sort(lower.Index[lower.Start[i]:])
		lower.Index = append(lower.Index, int32(i))
		if lower.Start[i+1] = len(lower.Index); float64(len(lower.Index)) > room {
			return false
		}
	}
	lower.Value = make([]float64, len(lower.Index))
	f.lower = lower
	return true
}

func (f *sparseFactor) costs() (update, solve float64) {
	m, long, nonzeros := float64(len(f.r)), float64(len(f.long)), float64(f.cholesky.Nonzeros())
	solve = scatterCost * (nonzeros + 10*m + long*m)
	update = f.cholesky.Flops() + scatterCost*(f.short.work+3*nonzeros+2*float64(len(f.lower.Index))+20*m)
	return update + long*solve/2, solve
}

func (f *sparseFactor) update(ctx context.Context) {
	for i := range f.work {
		f.short.addRow(f.work, i)
		index, value := f.lower.Row(i)
		for k, j := range index {
			value[k], f.work[j] = f.work[j], 0
		}
	}
	for _, b := range f.blocks {
		rows := b.rows()
		if len(rows) == 0 {
			continue
		}
		local := b.form(ctx)
		for r, i := range rows {
			index, value := f.lower.Row(int(i))
			at := 0
			for k, v := range local.Row(r)[:r+1] {
				for index[at] != rows[k] {
					at++
				}
				value[at] += v
			}
		}
	}
	clear(f.extra)
	for _, j := range f.long {
		index, value := f.vectors.columns.Row(j)
		for k, i := range index {
			f.extra[i] += math.Abs(f.vectors.weights[j]) * value[k] * value[k]
		}
	}
	for i, extra := range f.extra {
		diagonal := &f.lower.Value[f.lower.Start[i+1]-1]
		*diagonal += lift*(math.Abs(*diagonal)+extra) + f.ridge[i]
	}
	f.cholesky.Factor(f.threads, f.lower.Value, lostPivot)
	f.addLongColumns()
}

// addLongColumns adds those with positive weights first, so that every sum is definite.
func (f *sparseFactor) addLongColumns() {
	f.rest.reset()
	for _, sign := range [2]float64{1, -1} {
		for _, j := range f.long {
			size := sign * f.vectors.weights[j]
			if size <= 0 || math.IsNaN(size) {
				continue
			}
			f.rest.add(sign, func(p []float64) {
				index, value := f.vectors.columns.Row(j)
				scale := math.Sqrt(size)
				for k, i := range index {
					p[i] = scale * value[k]
				}
				f.cholesky.Forward(p)
			})
		}
	}
}

func (f *sparseFactor) solve(x []float64) {
	if len(f.long) == 0 {
		f.cholesky.Solve(x)
		return
	}
	f.cholesky.Forward(x)
	f.rest.solve(x)
	f.cholesky.Backward(x)
}
