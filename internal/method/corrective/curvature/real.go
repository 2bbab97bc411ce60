package curvature

import (
	"context"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/internal/prepare/standard"
)

// realBlock is the share of a real PSD cone of order n. With the point's
// eigenvectors as the columns of Q, W maps D to Q (G∘Q'DQ) Q'. Only the k top
// eigenvectors, P, have weights that matter, so a product costs O(n²k). The trust
// region among the others is left out too.
type realBlock struct {
	part
	of             standard.Block
	n, k           int
	delta          float64
	summand, first int // the block's place among the learner's summands and eigenvalues
	threads        int
	shared         *workspace
	p, q           []int32 // each column's row and column in the matrix
	lower          []int32 // and its index in the lower triangle
	support        float64 // the summed orders of the rows' matrices, without their zero rows

	v       dense.Matrix   // Q', the learner's
	near    *sparse.Matrix // for each matrix row, the columns that lie in it; see neighbours
	top     dense.Matrix   // P, n×k
	g       dense.Matrix   // G's last k columns, halved in the last k rows
	x, room []float64      // each eigenvalue's weight, and its g
	values  []float64      // one for each column

	topData, gData buffer
	imager         imager
	separable      *separable // nil for a small block
	careful        bool
	logs           []float64
}

// wholeOrder is the order up to which no eigenvector is left out.
const wholeOrder = 40

func newRealBlock(a part, of standard.Block, summand, first, threads int, shared *workspace) *realBlock {
	n := of.Size
	b := &realBlock{
		part: a, of: of, n: n, summand: summand, first: first, threads: threads, shared: shared,
		x: make([]float64, n), room: make([]float64, n), values: make([]float64, len(a.entries)),
	}
	for _, at := range a.entries {
		b.p, b.q = append(b.p, at/int32(n)), append(b.q, at%int32(n))
		b.lower = append(b.lower, at%int32(n)*int32(n)+at/int32(n))
	}
	for r := range a.touched {
		b.support += float64(min(2*(a.a.Start[r+1]-a.a.Start[r]), n))
	}
	b.imager.realBlock = b
	if n > wholeOrder {
		b.separable = newSeparable(b)
	}
	return b
}

func (b *realBlock) set(_ context.Context, p Point, rate float64) {
	n, t := b.n, newTrust(p.Trust)
	logs := p.Learner.LogWeights()[b.first : b.first+n]
	b.v = dense.View(n, n, p.Learner.Frame().Vectors(b.summand))
	b.k, b.delta, b.logs, b.careful = 0, rate*t.delta, logs, p.Careful
	for a, l := range logs {
		b.x[a], b.room[a] = rate*weight(l), t.slack(l)
		if b.x[a] > rate*p.Floor {
			b.k++
		}
	}
	const lanes = 8 // the kernels work on this many columns at once
	if b.k = min(b.k/lanes*lanes+lanes, n); n <= wholeOrder {
		b.k = n
	}
	deep := n - b.k
	b.top, b.g = b.topData.matrix(n, b.k), b.gData.matrix(n, b.k)
	b.team().Transpose(b.top, b.v.Slice(deep, n, 0, n))
	dense.Rows(b.team(), n, 8*b.k, b, func(b *realBlock, lo, hi int) {
		deep, logs := b.n-b.k, b.logs
		for a := lo; a < hi; a++ {
			share, row := 1.0, b.g.Row(a)
			if a >= deep {
				share = 0.5
			}
			for c := range row {
				row[c] = share * (divided(logs[deep+c], logs[a], b.x[deep+c], b.x[a]) + b.delta*b.room[a]*b.room[deep+c])
			}
		}
	})
}

func (b *realBlock) team() dense.Team { return dense.Team(b.threads) }

// sparseCost is the work of one sparse product with P, to set against n²k.
func (b *realBlock) sparseCost() float64 { return 2 * float64(len(b.p)) * (200 + 5*float64(b.k)) }

func (b *realBlock) apply(dst, v []float64) {
	n, k, w := b.n, b.k, b.shared
	b.gather(b.team(), b.values, v)
	first, second := w.first.matrix(n, k), w.second.matrix(n, k)
	whole := b.sparseCost() > float64(n*n*k)
	var d dense.Matrix
	if whole {
		d = w.whole.matrix(n, n)
		b.spread(d)
		dense.Mul(b.threads, first, 1, d, dense.N, b.top, dense.N, 0)
	} else {
		b.sparseProduct(first)
	}
	dense.Mul(b.threads, second, 1, b.v, dense.N, first, dense.N, 0)
	b.team().MulElem(second.Data, second.Data, b.g.Data)
	dense.Mul(b.threads, first, 1, b.v, dense.T, second, dense.N, 0)
	if whole {
		dense.Mul(b.threads, d, 1, first, dense.N, b.top, dense.T, 0)
		b.collect(d)
	} else {
		b.symmetricEntries(first, b.top)
	}
	b.scatter(b.team(), dst, b.values)
}

func (b *realBlock) respond(dst, d []float64) {
	n, k, w := b.n, b.k, b.shared
	first, second := w.first.matrix(n, k), w.second.matrix(n, k)
	dense.Mul(b.threads, first, 1, dense.View(n, n, b.of.Of(d)), dense.N, b.top, dense.N, 0)
	dense.Mul(b.threads, second, 1, b.v, dense.N, first, dense.N, 0)
	dense.Rows(b.team(), n, k, pass{b, first, second}, func(p pass, lo, hi int) {
		b, first, second, n, k := p.realBlock, p.first, p.second, p.n, p.k
		for a := lo; a < hi; a++ {
			share := b.delta * b.room[a]
			if a >= n-k {
				share /= 2
			}
			exact := first.Row(a)
			copy(exact, b.g.Row(a))
			dense.Axpy(exact, -share, b.room[n-k:])
			dense.MulElem(second.Row(a), second.Row(a), exact)
		}
	})
	dense.Mul(b.threads, first, 1, b.v, dense.T, second, dense.N, 0)
	b.symmetricEntries(first, b.top)
	b.scatter(b.team(), dst, b.values)
}

// diagonal is exact for a row that reads one diagonal entry. It leaves out what
// different entries of a row, and the two triangles, share.
func (b *realBlock) diagonal(dst []float64) {
	n, k, w := b.n, b.k, b.shared
	squares, mixed, top := w.whole.matrix(n, n), w.first.matrix(n, k), w.second.matrix(n, k)
	b.team().MulElem(squares.Data, b.v.Data, b.v.Data)
	b.team().MulElem(top.Data, b.top.Data, b.top.Data)
	dense.Mul(b.threads, mixed, 1, squares, dense.T, b.g, dense.N, 0)
	b.symmetricEntries(mixed, top)
	for e, p := range b.p {
		if p != b.q[e] {
			b.values[e] /= 2
		}
	}
	b.addSquares(dst, b.values)
}

func (b *realBlock) costs() (apply, form float64) {
	n, k := float64(b.n), float64(b.k)
	const calls = 20000 // the fixed cost of a product's calls
	apply = 2*n*n*k + 2*min(b.sparseCost(), n*n*k) + b.passCost() + 20*n*k + calls
	if b.approximates(apply) {
		return apply, b.separable.cost()
	}
	return apply, min(b.formCosts())
}

// approximates reports whether the separable form pays for the products that it adds.
func (b *realBlock) approximates(apply float64) bool {
	products := 4.0
	if b.careful {
		products = 32
	}
	return b.separable != nil && b.separable.cost()+products*apply < min(b.formCosts())
}
