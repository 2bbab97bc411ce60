package curvature

import (
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// These passes go between a real block's columns and its matrices. D is the
// symmetric matrix whose coefficients are the columns' values.

// pass is a block with the matrices that a pass over it works on.
type pass struct {
	*realBlock
	first, second dense.Matrix
}

// spread sets d to D.
func (b *realBlock) spread(d dense.Matrix) {
	clear(d.Data)
	for e, value := range b.values {
		if b.p[e] != b.q[e] {
			value /= 2
		}
		d.Data[b.lower[e]] = value
	}
	b.team().Mirror(d)
}

// spreadRow sets d to the matrix of one row, which has those values in those columns.
func (b *realBlock) spreadRow(team dense.Team, d dense.Matrix, index []int32, value []float64) {
	clear(d.Data)
	value = value[:len(index)]
	for k, e := range index {
		d.Data[b.lower[e]] = value[k] / 2
	}
	for i := range b.n {
		d.Data[i*b.n+i] *= 2
	}
	team.Mirror(d)
}

// collect sets the columns' values to their entries of M + M'.
func (b *realBlock) collect(m dense.Matrix) {
	dense.Rows(b.team(), len(b.values), 4, pass{realBlock: b, first: m}, func(b pass, lo, hi int) {
		for e := lo; e < hi; e++ {
			p, q := int(b.p[e]), int(b.q[e])
			b.values[e] = b.first.Data[p*b.n+q] + b.first.Data[q*b.n+p]
		}
	})
}

// neighbours returns the pattern of the columns that lie in each row of D.
func (b *realBlock) neighbours() *sparse.Matrix {
	if b.near == nil {
		near := sparse.NewBuilder(b.n, len(b.p))
		for e, p := range b.p {
			near.Add(int(p), e, 0)
			near.Add(int(b.q[e]), e, 0)
		}
		b.near = near.Matrix()
	}
	return b.near
}

// sparseProduct sets dst to DP.
func (b *realBlock) sparseProduct(dst dense.Matrix) {
	near := b.neighbours()
	dense.Rows(b.team(), b.n, b.k*(1+len(near.Index)/b.n), pass{realBlock: b, first: dst}, func(b pass, lo, hi int) {
		for p := lo; p < hi; p++ {
			row := b.first.Row(p)
			clear(row)
			columns, _ := b.near.Row(p)
			for _, e := range columns {
				q, value := int(b.p[e]+b.q[e])-p, b.values[e]
				if q != p {
					value /= 2
				}
				dense.Axpy(row, value, b.top.Row(q))
			}
		}
	})
}

// symmetricEntries sets the columns' values to their entries of UP' + PU'.
func (b *realBlock) symmetricEntries(u, top dense.Matrix) {
	dense.Rows(b.team(), len(b.values), 2*b.k, pass{b, u, top}, func(b pass, lo, hi int) {
		u, top := b.first, b.second
		for e := lo; e < hi; e++ {
			if p, q := int(b.p[e]), int(b.q[e]); p == q {
				b.values[e] = 2 * dense.Dot(u.Row(p), top.Row(p))
			} else {
				b.values[e] = dense.Dot(u.Row(p), top.Row(q)) + dense.Dot(u.Row(q), top.Row(p))
			}
		}
	})
}
