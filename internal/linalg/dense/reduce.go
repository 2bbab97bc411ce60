package dense

import (
	"math"

	"github.com/scsolve/scsolve/internal/linalg/par"
)

const (
	// reducePanel is the number of reflectors whose updates are applied together.
	// Each step rereads the pending ones three times, so it is kept small.
	reducePanel = 16
	// scalarOrder is the largest order that is reduced by plain loops.
	scalarOrder = 10
	// maxBands bounds the parallelism of the reduction.
	maxBands = 8
	// negligibleSquare is the squared norm, in a matrix scaled to norm 1 or more,
	// below which a row needs no reflector.
	negligibleSquare = 0x1p-200
)

// reduction brings a symmetric matrix, scaled by a power of two, to tridiagonal
// form T = Qᵀ·A·Q, with Q = H(n-1)···H(2) and H(i) = I - tau[i]·v·vᵀ.
//
// It works on the lower triangle from the last row up, so that the vector v of
// H(i) is contiguous and what remains is a leading block with aligned rows. v
// replaces row i, followed by zeros for at least backBlock columns.
type reduction struct {
	a              Matrix
	diag, off, tau []float64 // off[i] joins i and i+1
	unit           float64   // undoes the scaling

	// A step turns A into A - v·wᵀ - w·vᵀ. Within a panel that is put off: the
	// rows of pairs hold v, w, v, w, ... and those of swapped w, v, w, v, ...
	pairs, swapped Matrix
	pending        int // steps put off
	active         int // order of the block that remains

	// The triangle is cut into bands of equal area, which depend on its order
	// alone. Each has its own partial sum, and tends to stay in one core's cache.
	bands   int
	bounds  [maxBands + 1]int
	partial Matrix
	serial  bool

	storage [5]buffer
}

func (r *reduction) run(c control, a Matrix) error {
	if err := r.load(c, a); err != nil {
		return err
	}
	n := a.Rows
	if n <= scalarOrder {
		r.reduceScalar()
		return nil
	}
	r.pairs = r.storage[2].matrix(2*reducePanel, r.a.Cols)
	r.swapped = r.storage[3].matrix(2*reducePanel, r.a.Cols)
	r.partial = r.storage[4].matrix(bandCount(n)-1, r.a.Cols)
	r.serial = c.threads <= 1
	for r.active = n; r.active > 0; {
		r.cutBands()
		for r.pending = 0; r.pending == 0 || r.active%reducePanel != 0; r.pending++ {
			if r.bands > 2 && c.stopped() {
				return ErrStopped
			}
			r.step(c.threads)
		}
		if r.active > 0 {
			par.Run(c.threads, r.bands, (*bandUpdate)(r))
			if c.stopped() {
				return ErrStopped
			}
		}
	}
	return nil
}

// load copies the lower triangle, scaled so that its largest element is about 1.
// No square can then overflow, and one that underflows does not matter.
func (r *reduction) load(c control, a Matrix) error {
	const bias, notFinite = 1023, 2047
	n, top := a.Rows, 1
	if a.Stride == n && n <= pollRows {
		top = max(top, topExponent(a.Data[:n*n]))
	} else {
		for i := range n {
			top = max(top, topExponent(a.Row(i)))
		}
	}
	if top == notFinite {
		return errNotFinite
	}
	r.unit = math.Float64frombits(uint64(min(top, 2*bias-1)) << 52)
	padded := roundUp(n, line)
	r.a = r.storage[0].matrix(padded, padded)
	all := r.storage[1].floats(3 * n)
	r.diag, r.off, r.tau = all[:n], all[n:2*n], all[2*n:]
	factor := 1 / r.unit
	for i := range n {
		if i%pollRows == 0 && c.stopped() {
			return ErrStopped
		}
		if from, to := a.Row(i)[:i+1], r.a.Row(i); i < line {
			for j, x := range from {
				to[j] = x * factor
			}
		} else {
			scale(to[:i+1], from, factor)
		}
	}
	if n > scalarOrder {
		clear(r.a.Data[n*r.a.Stride:])
	}
	return nil
}

// unscale turns eigenvalues of T into those of the caller's matrix.
func (r *reduction) unscale(values []float64) error {
	for i := range values {
		if values[i] *= r.unit; math.IsInf(values[i], 0) {
			return errOverflow
		}
	}
	return nil
}

// bandCount gives each band enough work to repay a fork and join at every step.
func bandCount(order int) int {
	switch {
	case order < 224:
		return 1
	case order < 1024:
		return 2
	case order < 2048:
		return 4
	default:
		return maxBands
	}
}

func (r *reduction) cutBands() {
	r.bands = bandCount(r.active)
	for b := range r.bands + 1 {
		r.bounds[b] = roundUp(int(float64(r.active)*math.Sqrt(float64(b)/float64(r.bands))), line)
	}
}

// reflector records row i of T, given the squared norm of the elements to be
// annihilated, and returns the factor that turns those into v's. It returns 0
// if no reflector is needed.
func (r *reduction) reflector(i int, row []float64, square float64) float64 {
	r.diag[i], r.tau[i] = row[i], 0
	if i == 0 {
		return 0
	}
	alpha := row[i-1]
	r.off[i-1] = alpha
	if square < negligibleSquare {
		return 0
	}
	beta := -math.Copysign(math.Sqrt(alpha*alpha+square), alpha)
	r.off[i-1], r.tau[i] = beta, (beta-alpha)/beta
	return 1 / (alpha - beta)
}

// step eliminates the last active row.
func (r *reduction) step(threads int) {
	r.active--
	i, p := r.active, 2*r.pending
	row, padded := r.a.Row(i), roundUp(i+1, line)
	combineRows(row[:i+1], r.pairs.Data, r.pairs.Stride, p, r.swapped.Data[i:], r.swapped.Stride, -1, 1)
	head := row[:max(i-1, 0)]
	factor := r.reflector(i, row, dot(head, head))
	clear(row[i:min(len(row), i+backBlock)])
	v, w := r.pairs.Row(p)[:padded], r.pairs.Row(p + 1)[:padded]
	if factor == 0 {
		clear(row[:i])
		clear(v)
		clear(w)
	} else {
		scale(head, head, factor)
		row[i-1] = 1
		copy(v, row)
		par.Run(threads, r.bands, (*bandProduct)(r))
		for b := range r.bands - 1 {
			axpy(w, r.partial.Row(b), 1)
		}
		// With y = A·v, w = tau·y - (tau²/2)·(y·v)·v.
		tau := r.tau[i]
		combineRows(w, v, 0, 1, r.tau[i:], 0, -0.5*tau*dot(w, v), tau)
	}
	copy(r.swapped.Row(p), w)
	copy(r.swapped.Row(p+1), v)
}

// bandProduct computes y = A·v, as one partial sum for each band.
type bandProduct reduction

// Do sweeps up and down on alternate steps, so that it starts with the rows
// that are still in cache.
func (r *bandProduct) Do(band int) {
	i, upward := r.active, r.active%2 == 1
	if upward && r.serial {
		band = r.bands - 1 - band
	}
	padded := roundUp(i+1, line)
	v, y := r.pairs.Row(2 * r.pending)[:padded], r.pairs.Row(2*r.pending + 1)[:padded]
	if band > 0 {
		y = r.partial.Row(band - 1)[:padded]
	}
	clear(y)
	height := lanes()
	lo, hi := r.bounds[band], min(r.bounds[band+1], roundUp(i, height))
	for row := lo; row < hi; row += height {
		first := row
		if upward {
			first = lo + hi - height - row
		}
		symvRows(y, r.a.Data[first*r.a.Stride:], r.a.Stride, first, v)
	}
	// Each band also accounts for a share of the steps put off.
	if lo, hi = par.Span(r.pending, r.bands, band); lo < hi {
		var storage [2 * reducePanel]float64
		dots, share := storage[:2*(hi-lo)], r.pairs.from(2*lo, 0)
		dotRows(dots, share, r.pairs.Stride, v)
		for j := 0; j < len(dots); j += 2 {
			dots[j], dots[j+1] = dots[j+1], dots[j]
		}
		combineRows(y, share, r.pairs.Stride, len(dots), dots, 1, -1, 1)
	}
	clear(y[i:])
}

// bandUpdate applies the steps put off.
type bandUpdate reduction

// Do updates one band.
func (r *bandUpdate) Do(band int) {
	p := product{
		c: r.a, a: r.swapped, b: r.pairs, opA: T, opB: N, alpha: -1, beta: 1, lower: true,
		inner: 2 * r.pending, depth: 2 * r.pending, inPlace: true,
	}
	p.block(r.bounds[band], min(r.bounds[band+1], r.active), 0, r.active)
}

// reduceScalar is the whole reduction for a tiny matrix.
func (r *reduction) reduceScalar() {
	for i := len(r.diag) - 1; i >= 0; i-- {
		row, square := r.a.Row(i), 0.0
		for _, x := range row[:max(i-1, 0)] {
			square += x * x
		}
		factor := r.reflector(i, row, square)
		if factor == 0 {
			continue
		}
		clear(row[i:])
		v := row[:i]
		for j := range v {
			v[j] *= factor
		}
		v[i-1] = 1
		reflectSymmetric(r.a.Data, r.a.Stride, v, r.tau[i])
	}
}

// reflectSymmetric turns the lower triangle of A into that of H·A·H.
func reflectSymmetric(a []float64, lda int, v []float64, tau float64) {
	var storage [scalarOrder]float64
	w, along := storage[:len(v)], 0.0
	for i, vi := range v {
		row := a[i*lda:][:i+1]
		sum := row[i] * vi
		for j, x := range row[:i] {
			sum += x * v[j]
			w[j] += x * vi
		}
		w[i] = sum
	}
	for i, vi := range v {
		along += w[i] * vi
	}
	for i, vi := range v {
		w[i] = tau * (w[i] - 0.5*tau*along*vi)
		row := a[i*lda:][:i+1]
		for j := range row {
			row[j] -= vi*w[j] + w[i]*v[j]
		}
	}
}
