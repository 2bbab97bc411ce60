package dense

import "math"

// MaxAbs returns the largest magnitude in x. It passes over a NaN.
func MaxAbs(x []float64) (largest float64) {
	for _, v := range x {
		if v = math.Abs(v); v > largest {
			largest = v
		}
	}
	return largest
}
