package eja

import "fmt"

// SOC returns the second-order cone of vectors (t, u) with n entries in all
// and t ≥ |u|. The product is (t, u)∘(s, v) = (ts + u·v, tv + su), the trace
// is 2t, and the eigenvalues are t − |u| and t + |u|, in that order.
//
// SOC(1) is the half-line with the trace 2t. It counts its one eigenvalue
// twice, and each "idempotent" is half of the identity.
func SOC(n int) Cone {
	if n < 1 {
		return refuse("SOC", n, "the size must be at least 1")
	}
	return soc(n)
}

type soc int

func (c soc) Dim() int                     { return int(c) }
func (c soc) Rank() int                    { return 2 }
func (c soc) String() string               { return fmt.Sprintf("SOC(%d)", int(c)) }
func (c soc) Trace(x []float64) float64    { return 2 * x[0] }
func (c soc) Inner(x, y []float64) float64 { return 2 * dot(x[:c], y[:c]) }
func (c soc) runs() []run                  { return []run{{c, 1}} }

func (c soc) Identity(dst []float64) {
	clear(dst[:c])
	dst[0] = 1
}

func (c soc) Product(dst, x, y []float64) {
	dst[0] = dot(x[:c], y[:c])
	for i := 1; i < int(c); i++ {
		dst[i] = x[0]*y[i] + y[0]*x[i]
	}
}

func (c soc) newFrame(count int, _ resources) frame { return newAxisFrame(int(c), count, false) }

// axisFrame holds the frames of a batch of equal second-order cones. A unit
// axis w stands for the idempotents (1, −w)/2 and (1, w)/2.
type axisFrame struct {
	n, count int
	rotated  bool
	axes     []float64 // count axes of n−1 entries
}

func newAxisFrame(n, count int, rotated bool) *axisFrame {
	return &axisFrame{n: n, count: count, rotated: rotated, axes: make([]float64, (n-1)*count)}
}

func (f *axisFrame) axis(k int) []float64 { return f.axes[k*(f.n-1) : (k+1)*(f.n-1)] }

func (f *axisFrame) decompose(values, x []float64) error {
	for k := range f.count {
		block, w := x[k*f.n:(k+1)*f.n], f.axis(k)
		t := block[0]
		copy(w, block[1:])
		if f.rotated {
			t, w[0] = rotate(t, w[0])
		}
		length := normalize(w)
		if length == 0 && len(w) > 0 {
			w[0] = 1 // Any axis serves a multiple of the identity.
		}
		values[2*k], values[2*k+1] = t-length, t+length
	}
	return nil
}

func (f *axisFrame) compose(dst, values []float64) {
	for k := range f.count {
		block := dst[k*f.n : (k+1)*f.n]
		low, high := values[2*k]/2, values[2*k+1]/2
		block[0] = high + low
		scaleTo(block[1:], high-low, f.axis(k))
		if f.rotated {
			block[0], block[1] = rotate(block[0], block[1])
		}
	}
}

func (f *axisFrame) peirce(dst, d []float64, first int, weight func(i, j int) float64) {
	copy(dst, d)
	for k := range f.count {
		block, w, i := dst[k*f.n:(k+1)*f.n], f.axis(k), first+2*k
		if f.rotated {
			block[0], block[1] = rotate(block[0], block[1])
		}
		u := block[1:]
		along, across := dot(w, u), weight(i, i+1)
		low := weight(i, i) * (block[0] - along) / 2
		high := weight(i+1, i+1) * (block[0] + along) / 2
		block[0] = high + low
		scaleTo(u, across, u)
		addScaled(u, high-low-across*along, w)
		if f.rotated {
			block[0], block[1] = rotate(block[0], block[1])
		}
	}
}
