package curvature

import (
	"context"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// denseFactor holds the whole system. Long columns enter through dense products.
type denseFactor struct {
	*System
	short           crossings
	long            []int
	h               dense.Matrix
	floor           []float64
	panel, weighted buffer
}

// panelRows is the number of long columns multiplied at once.
const panelRows = 192

func newDenseFactor(s *System) *denseFactor {
	f := &denseFactor{System: s}
	f.short, f.long = s.vectors.crossings(len(s.r)/6 + 4)
	return f
}

// denseCost is the work of clearing and factoring a matrix of order m.
func denseCost(m float64) float64 { return m*m*m/5 + 30*m*m }

func (f *denseFactor) costs() (update, solve float64) {
	m := float64(len(f.r))
	return denseCost(m) + scatterCost*f.short.work + float64(len(f.long))*(m*m/2+2*scatterCost*m), 10 * m * m
}

func (f *denseFactor) update(ctx context.Context) {
	m := len(f.r)
	if f.floor == nil {
		f.h, f.floor = dense.New(m, m), make([]float64, m)
	}
	dense.Rows(dense.Team(f.threads), m, m/2+int(f.short.work)/max(m, 1), f, func(f *denseFactor, lo, hi int) {
		for i := lo; i < hi; i++ {
			row := f.h.Row(i)[:i+1]
			clear(row)
			f.short.addRow(row, i)
		}
	})
	for from := 0; from < len(f.long) && ctx.Err() == nil; from += panelRows {
		f.addLong(f.long[from:min(from+panelRows, len(f.long))])
	}
	for _, b := range f.blocks {
		if rows := b.rows(); len(rows) > 0 {
			f.addBlock(rows, b.form(ctx))
		}
	}
	for i := range m {
		diagonal := &f.h.Data[i*m+i]
		*diagonal += lift**diagonal + f.ridge[i]
		f.floor[i] = lostPivot * *diagonal
	}
	f.factorize(ctx)
}

// factorize works through a large matrix in panels, so that it can stop between them.
func (f *denseFactor) factorize(ctx context.Context) {
	const atOnce = 2500
	m, from := f.h.Rows, 0
	for ; m-from > atOnce && ctx.Err() == nil; from += 2 * panelRows {
		to := from + 2*panelRows
		dense.CholeskyGuarded(f.threads, f.h.Slice(from, m, from, to), f.floor[from:to])
		below := f.h.Slice(to, m, from, to)
		dense.MulLower(f.threads, f.h.Slice(to, m, to, m), -1, below, dense.N, below, dense.T, 1)
	}
	if ctx.Err() == nil {
		dense.CholeskyGuarded(f.threads, f.h.Slice(from, m, from, m), f.floor[from:])
	}
}

func (f *denseFactor) addLong(columns []int) {
	panel, weighted := f.panel.matrix(len(columns), f.h.Rows), f.weighted.matrix(len(columns), f.h.Rows)
	for r, j := range columns {
		row := panel.Row(r)
		if index, value := f.vectors.columns.Row(j); len(index) == len(row) {
			copy(row, value)
		} else {
			clear(row)
			for k, i := range index {
				row[i] = value[k]
			}
		}
		dense.Scale(weighted.Row(r), f.vectors.weights[j], row)
	}
	dense.MulLower(f.threads, f.h, 1, panel, dense.T, weighted, dense.N, 1)
}

func (f *denseFactor) addBlock(rows []int32, local dense.Matrix) {
	type share struct {
		h, local dense.Matrix
		rows     []int32
	}
	dense.Rows(dense.Team(f.threads), len(rows), len(rows)/2, share{f.h, local, rows}, func(s share, lo, hi int) {
		rows := s.rows
		adjacent := int(rows[len(rows)-1]-rows[0]) == len(rows)-1
		for r := lo; r < hi; r++ {
			dst, source := s.h.Row(int(rows[r])), s.local.Row(r)[:r+1]
			if adjacent {
				dense.Axpy(dst[rows[0]:rows[r]+1], 1, source)
				continue
			}
			for k, v := range source {
				dst[rows[k]] += v
			}
		}
	})
}

func (f *denseFactor) solve(x []float64) { dense.CholeskySolve(f.h, x) }
