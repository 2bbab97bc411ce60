package dense

import "github.com/scsolve/scsolve/internal/linalg/par"

const (
	// backBlock is the most reflectors that are applied as one.
	backBlock = 48
	// directRows is the most vectors for which forming the blocks does not pay.
	directRows = 12
	// directOrder is the largest order for which it never does.
	directOrder = 40
	// backRows is the most vectors in one part: enough to repay packing a block.
	backRows = 192
)

// backTransform turns eigenvectors z of T, as rows, into those of A, which are
// z·H(2)···H(n-1). With their vectors as the rows of V, a block of reflectors is
// I - Vᵀ·U for a matrix U of the same shape, and takes two products to apply.
type backTransform struct {
	reduction *reduction
	vectors   Matrix
	u         Matrix
	width     int // reflectors in a block
	from, to  int // the reflectors in progress
	parts     int
}

// run fills vectors with the eigenvectors of the largest values.
func (b *backTransform) run(c control, r *reduction, t *tree, vectors Matrix) error {
	n, k := vectors.Cols, vectors.Rows
	if k == 0 {
		return nil
	}
	if n <= qrOrder {
		// The rows of z are padded, so here the reflectors need no partial vectors.
		r.reflect(t.z, 0, n, lanes())
	}
	for i, row := range t.order[n-k:] {
		if i%pollRows == pollRows-1 && c.stopped() {
			return ErrStopped
		}
		copy(vectors.Row(i), t.z.Row(row))
	}
	if n <= qrOrder {
		return nil
	}
	*b = backTransform{reduction: r, vectors: vectors, u: t.gathered, width: backBlock}
	defer func() { b.vectors = Matrix{} }()
	if n < 8*backBlock {
		b.width /= 2
	}
	// The parts depend on the shape alone, since a product's rounding may.
	direct := k <= directRows || n <= directOrder
	b.parts = 1
	if k > 1 && k*n >= parallelWork/n {
		b.parts = 2 * ceilDiv(k, 2*backRows)
	}
	batch := roundUp(max(1, pollWork()/n/(2*k+backBlock)), b.width)
	for b.from = 0; b.from < n; b.from = b.to {
		if c.stopped() {
			return ErrStopped
		}
		b.to = min(b.from+batch, n)
		if direct {
			par.Run(c.threads, b.parts, (*directJob)(b))
			continue
		}
		par.Run(min(c.threads, b.parts), ceilDiv(b.to-b.from, b.width), (*blockJob)(b))
		par.Run(c.threads, b.parts, (*applyJob)(b))
	}
	return nil
}

// reflect applies reflectors [from, to) to the rows of z, one at a time, with
// their lengths rounded up to a multiple of unit.
func (r *reduction) reflect(z Matrix, from, to, unit int) {
	for i := from; i < to; i++ {
		if r.tau[i] != 0 {
			reflectRows(z.Data, z.Stride, z.Rows, r.a.Row(i)[:roundUp(i, unit)], r.tau[i])
		}
	}
}

func (b *backTransform) share(part, unit int) Matrix {
	lo, hi := alignedSpan(b.vectors.Rows, unit, b.parts, part)
	return b.vectors.Slice(lo, hi, 0, b.vectors.Cols)
}

// block returns V and U for the block that starts at reflector lo. They are
// empty if it is the identity, as for a matrix that was tridiagonal.
func (b *backTransform) block(lo int) (v, u Matrix) {
	hi := min(lo+b.width, b.to)
	for _, tau := range b.reduction.tau[lo:hi] {
		if tau != 0 {
			return b.reduction.a.Slice(lo, hi, 0, hi), b.u.Slice(lo, hi, 0, hi)
		}
	}
	return Matrix{}, Matrix{}
}

type directJob backTransform

// Do applies the reflectors one by one to a share of the vectors.
func (j *directJob) Do(part int) {
	j.reduction.reflect((*backTransform)(j).share(part, 1), j.from, j.to, 1)
}

type blockJob backTransform

// Do forms U = S·V for one block, the longest first. S is upper triangular, and
// its row i is tau[i]·(e(i) - Σ (v(i)·v(p))·(row p)), over p > i.
func (j *blockJob) Do(part int) {
	lo := j.from + (ceilDiv(j.to-j.from, j.width)-1-part)*j.width
	v, u := (*backTransform)(j).block(lo)
	w := v.Rows
	if w == 0 {
		return
	}
	scratch := buffers.get()
	both := scratch.matrix(2*w, w)
	gram, s := both.Slice(0, w, 0, w), both.Slice(w, 2*w, 0, w)
	MulLower(1, gram, 1, v, N, v, T, 0)
	for i := w - 1; i >= 0; i-- {
		row, tau := s.Row(i), j.reduction.tau[lo+i]
		clear(row)
		if i+1 < w {
			combineRows(row, s.from(i+1, 0), s.Stride, w-1-i, gram.from(i+1, i), gram.Stride, -tau, 1)
		}
		row[i] = tau
	}
	Mul(1, u, 1, s, N, v, N, 0)
	buffers.put(scratch)
}

type applyJob backTransform

// Do applies the blocks to a share of the vectors.
func (j *applyJob) Do(part int) {
	b := (*backTransform)(j)
	z := b.share(part, line)
	scratch := buffers.get()
	for lo := b.from; lo < b.to; lo += b.width {
		v, u := b.block(lo)
		head, y := z.Slice(0, z.Rows, 0, v.Cols), scratch.matrix(z.Rows, v.Rows)
		Mul(1, y, 1, head, N, v, T, 0)
		Mul(1, head, -1, y, N, u, N, 1)
	}
	buffers.put(scratch)
}
