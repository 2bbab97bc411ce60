//go:build !linux

package dense

// MakeLarge is make for an array that may be large, and is read across its rows or at random.
func MakeLarge[T float32 | float64](n int) []T { return make([]T, n) }
