//go:build !linux

package sparse

// makeLarge is make for an array that is read at random.
func makeLarge[T float32 | float64](n int) []T { return make([]T, n) }
