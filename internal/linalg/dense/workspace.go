package dense

import (
	"sync"
	"unsafe"
)

// line is the number of elements in a cache line, and in the widest vector.
const line = 8

func ceilDiv(n, unit int) int { return (n + unit - 1) / unit }
func roundUp(n, unit int) int { return ceilDiv(n, unit) * unit }

// buffer is scratch memory that starts on a cache line and only grows.
type buffer []float64

// floats returns n elements, with stale contents.
func (b *buffer) floats(n int) []float64 {
	if len(*b) < n {
		s := MakeLarge[float64](n + line)
		*b = s[-uintptr(unsafe.Pointer(&s[0]))/8%line:]
	}
	return (*b)[:n]
}

// matrix returns a matrix with stale contents whose rows start on cache lines.
// Long rows take an odd number of lines, which spreads a column over all sets.
func (b *buffer) matrix(rows, cols int) Matrix {
	stride := roundUp(cols, line)
	if stride > 4*line {
		stride |= line
	}
	return Matrix{Rows: rows, Cols: cols, Stride: stride, Data: b.floats(rows * stride)}
}

// resize returns s with length n and stale contents.
func resize[E any](s []E, n int) []E {
	if cap(s) < n {
		return make([]E, n)
	}
	return s[:n]
}

// recycler is a typed sync.Pool.
type recycler[E any] struct{ pool sync.Pool }

func (r *recycler[E]) get() *E {
	if e, ok := r.pool.Get().(*E); ok {
		return e
	}
	return new(E)
}

func (r *recycler[E]) put(e *E) { r.pool.Put(e) }

var buffers recycler[buffer]
