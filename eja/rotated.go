package eja

import (
	"fmt"
	"math"
)

// RotatedSOC returns the cone of vectors (p, q, u) with n entries in all,
// p, q ≥ 0 and 2pq ≥ |u|². It is [SOC] in the coordinates
// ((p+q)/√2, (p−q)/√2, u), so its trace is √2(p+q).
func RotatedSOC(n int) Cone {
	if n < 2 {
		return refuse("RotatedSOC", n, "the size must be at least 2")
	}
	return rotatedSOC(n)
}

type rotatedSOC int

// rotate maps (p, q) to the first two coordinates of SOC, and back.
func rotate(p, q float64) (float64, float64) {
	return (p + q) * (1 / math.Sqrt2), (p - q) * (1 / math.Sqrt2)
}

func (c rotatedSOC) Dim() int                     { return int(c) }
func (c rotatedSOC) Rank() int                    { return 2 }
func (c rotatedSOC) String() string               { return fmt.Sprintf("RotatedSOC(%d)", int(c)) }
func (c rotatedSOC) Trace(x []float64) float64    { return math.Sqrt2 * (x[0] + x[1]) }
func (c rotatedSOC) Inner(x, y []float64) float64 { return soc(c).Inner(x, y) }
func (c rotatedSOC) runs() []run                  { return []run{{c, 1}} }

func (c rotatedSOC) Identity(dst []float64) {
	clear(dst[:c])
	dst[0], dst[1] = rotate(1, 0)
}

func (c rotatedSOC) Product(dst, x, y []float64) {
	t, u := rotate(x[0], x[1])
	s, v := rotate(y[0], y[1])
	dst[0], dst[1] = rotate(dot(x[:c], y[:c]), t*v+s*u)
	for i := 2; i < int(c); i++ {
		dst[i] = t*y[i] + s*x[i]
	}
}

func (c rotatedSOC) newFrame(count int, _ resources) frame { return newAxisFrame(int(c), count, true) }
