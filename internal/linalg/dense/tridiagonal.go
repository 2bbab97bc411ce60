package dense

import "math"

// qrOrder is the largest order whose eigenvectors come from QR iteration alone.
const qrOrder = 32

// negligible reports whether e is too small to couple the diagonal elements a
// and b of a tridiagonal matrix whose norm is about 1 or more.
func negligible(e, a, b float64) bool {
	return math.Abs(e) <= epsilon*(0.5*(math.Abs(a)+math.Abs(b))+0x1p-7)
}

// diagonalise overwrites d with the eigenvalues, in no order, of the symmetric
// tridiagonal matrix with diagonal d and off-diagonal e, by implicit QR steps.
// It destroys e. If z has rows, at most qrOrder, they receive the rotations.
func diagonalise(c control, d, e []float64, z Matrix) error {
	var cos, sin [qrOrder]float64
	budget := 40 * len(d)
	for hi := len(d) - 1; hi > 0; {
		lo := hi
		for lo > 0 && !negligible(e[lo-1], d[lo-1], d[lo]) {
			lo--
		}
		if lo > 0 {
			e[lo-1] = 0
		}
		if lo == hi {
			hi--
			continue
		}
		if budget--; budget < 0 {
			return errNoConvergence
		}
		if budget%pollRows == 0 && c.stopped() {
			return ErrStopped
		}
		if hi == lo+1 {
			cos[0], sin[0] = rotatePair(d[lo:], e[lo])
			e[lo] = 0
		} else {
			chase(d[lo:hi+1], e[lo:hi], &cos, &sin)
		}
		if z.Rows > 0 {
			rotateRows(z.Data[lo*z.Stride:], z.Stride, z.Cols, cos[:hi-lo], sin[:hi-lo])
		}
	}
	return nil
}

// rotatePair diagonalises a block of order 2, and returns the rotation.
func rotatePair(d []float64, e float64) (cos, sin float64) {
	tan := tangent(d[0], d[1], e)
	d[0], d[1] = d[0]+tan*e, d[1]-tan*e
	cos = 1 / math.Sqrt(1+tan*tan)
	return cos, tan * cos
}

// tangent returns the t for which a + t·e is the eigenvalue of [a e; e b] that
// is nearer to a, and (1, t) is its eigenvector.
func tangent(a, b, e float64) float64 {
	half := 0.5 * (a - b)
	return e / (half + math.Copysign(math.Sqrt(half*half+e*e), half))
}

// chase does one QR step with Wilkinson's shift on an unreduced block, and
// records the rotations, which wrap around if there are more than qrOrder.
func chase(d, e []float64, cos, sin *[qrOrder]float64) {
	last := len(e)
	shift := d[last] + e[last-1]*tangent(d[last], d[last-1], e[last-1])
	// Each rotation turns (x, bulge) into (r, 0), and moves the amount moved
	// from one diagonal element to the one before it. Its cosine and sine are
	// c·r and s·r, so that the square root and the division run side by side.
	x, c, s, r, moved := d[0]-shift, 1.0, 1.0, 1.0, 0.0
	for i, coupling := range e {
		bulge, kept := s*coupling*r, c*coupling*r
		here, square := d[i]-moved, x*x+bulge*bulge
		t, length := (d[i+1]-here)*bulge+2*kept*x, x
		if square > 0x1p-960 {
			inverse := 1 / square
			c, s, r = x*inverse, bulge*inverse, math.Sqrt(square)
			length = r
		} else {
			c, s, r, t = 1, 0, 1, 2*kept
		}
		if i > 0 {
			e[i-1] = length
		}
		moved = s * t
		d[i], x = here+moved, c*t-kept
		cos[uint(i)%qrOrder], sin[uint(i)%qrOrder] = c*r, s*r
	}
	d[last] -= moved
	e[last-1] = x
}

// bisectEnds returns the extreme eigenvalues of a tridiagonal matrix. x is below
// the spectrum if all pivots of T - x·I are positive, and above it if all are
// negative. The two searches share a loop, so that their divisions overlap.
func bisectEnds(d, e []float64) (least, greatest float64) {
	// The diagonal bounds the ends from inside, and Gershgorin's discs from outside.
	lowIn, lowOut, highIn, highOut := d[0], d[0], d[0], d[0]
	e = e[:len(d)-1]
	for i, x := range d {
		radius := 0.0
		for _, y := range e[max(i-1, 0):min(i+1, len(e))] {
			radius += math.Abs(y)
		}
		lowIn, lowOut = min(lowIn, x), min(lowOut, x-radius)
		highIn, highOut = max(highIn, x), max(highOut, x+radius)
	}
	for range 56 {
		low, high := 0.5*(lowIn+lowOut), 0.5*(highIn+highOut)
		p, q := d[0]-low, high-d[0]
		below, above := p > 0, q > 0
		for i, y := range e {
			p, q = (d[i+1]-low)-y*y/p, (high-d[i+1])-y*y/q
			below, above = below && p > 0, above && q > 0
		}
		if below {
			lowOut = low
		} else {
			lowIn = low
		}
		if above {
			highOut = high
		} else {
			highIn = high
		}
	}
	return lowIn, highIn
}
