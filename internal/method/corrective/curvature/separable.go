package curvature

import (
	"context"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/par"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// separable stands in for a large real block's share when the rows are sparse. A
// weight x_a meets one that lies d under it with the curvature x_a/d, so G is close
// to x h' + h x', with h = 1/(2 + depth). That makes W the map D → XDH + HDX for two
// matrices, and each entry of the share a few products of their entries. As a
// preconditioner it leaves a handful of iterations.
type separable struct {
	*realBlock
	light *sparse.Matrix // the rows with few entries, on their own columns; the others are empty
	lp    []int32        // those columns' rows and columns in the matrix
	lq    []int32
	heavy []int // the other rows

	xMatrix, hMatrix, inner dense.Matrix
}

func newSeparable(b *realBlock) *separable {
	s := &separable{realBlock: b, light: &sparse.Matrix{Rows: b.a.Rows, Start: []int{0}}}
	for r := range b.touched {
		if index, value := b.a.Row(r); len(index) > 4*b.n {
			s.heavy = append(s.heavy, r)
		} else {
			s.light.Index, s.light.Value = append(s.light.Index, index...), append(s.light.Value, value...)
		}
		s.light.Start = append(s.light.Start, len(s.light.Index))
	}
	position := make([]int32, len(b.p))
	for _, e := range sortedUnion(nil, s.light.Index, position) {
		s.lp, s.lq = append(s.lp, b.p[e]), append(s.lq, b.q[e])
	}
	for k, e := range s.light.Index {
		s.light.Index[k] = position[e] - 1
	}
	return s
}

func (s *separable) cost() float64 {
	n, rows, entries := float64(s.n), float64(len(s.touched)), float64(len(s.lp))
	heavy := float64(len(s.heavy)) * (2*n*n*n + scatterCost*(n*n+float64(len(s.a.Index))))
	return n*n*(n+float64(s.k))/2 + 2*scatterCost*entries*entries + float64(len(s.light.Index))*(400+10*(entries+rows)) + heavy
}

func (s *separable) form(ctx context.Context, local dense.Matrix) {
	w := s.shared
	s.setMatrices()
	s.inner = w.inner.matrix(len(s.lp), len(s.lp))
	par.Run(s.threads, separableParts, s)
	w.sandwich(s.team(), local, s.light, s.inner)
	for _, r := range s.heavy {
		if ctx.Err() != nil {
			return
		}
		d, half := w.whole.matrix(s.n, s.n), w.first.matrix(s.n, s.n)
		index, value := s.a.Row(r)
		s.spreadRow(s.team(), d, index, value)
		dense.Mul(s.threads, half, 1, s.xMatrix, dense.N, d, dense.N, 0)
		dense.Mul(s.threads, d, 1, half, dense.N, s.hMatrix, dense.N, 0)
		s.collect(d)
		for other := range s.touched {
			local.Row(max(r, other))[min(r, other)] = s.a.RowDot(other, s.values)
		}
	}
}

// setMatrices computes X and H. Depth is measured from the weights' mean logarithm.
func (s *separable) setMatrices() {
	n, w := s.n, s.shared
	var sum, mean float64
	for a, x := range s.x {
		sum, mean = sum+x, mean+x*s.logs[a]
	}
	if mean /= sum; sum == 0 {
		mean = s.logs[n-1]
	}
	product := func(dst dense.Matrix, from int, weight func(a int) float64) {
		scaled := w.first.matrix(n-from, n)
		par.Split(s.threads, n-from, func(lo, hi int) {
			for r := lo; r < hi; r++ {
				dense.Scale(scaled.Row(r), weight(from+r), s.v.Row(from+r))
			}
		})
		dense.MulLower(s.threads, dst, 1, scaled, dense.T, s.v.Slice(from, n, 0, n), dense.N, 0)
		s.team().Mirror(dst)
	}
	s.xMatrix, s.hMatrix = w.images.matrix(n, n), w.second.matrix(n, n)
	product(s.xMatrix, n-s.k, func(a int) float64 { return s.x[a] + s.delta*s.room[a] })
	product(s.hMatrix, 0, func(a int) float64 { return 1 / (2 + max(mean-s.logs[a], 0)) })
}

const separableParts = 16

// Do fills one share of the rows of the columns' lower triangle.
func (s *separable) Do(part int) {
	for e := part; e < len(s.lp); e += separableParts {
		xp, xq := s.xMatrix.Row(int(s.lp[e])), s.xMatrix.Row(int(s.lq[e]))
		hp, hq := s.hMatrix.Row(int(s.lp[e])), s.hMatrix.Row(int(s.lq[e]))
		row := s.inner.Row(e)[:e+1]
		for f := range row {
			p, q := s.lp[f], s.lq[f]
			row[f] = (xq[p]*hp[q] + xq[q]*hp[p] + xp[p]*hq[q] + xp[q]*hq[p]) / 2
		}
	}
}
