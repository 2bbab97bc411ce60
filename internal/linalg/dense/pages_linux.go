package dense

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// hugeBytes is the size from which an array outruns the processor's table of small pages.
const hugeBytes = 4 << 20

// MakeLarge is make for an array that may be large, and is read across its rows or at random. It asks for huge pages.
func MakeLarge[T float32 | float64](n int) []T {
	s := make([]T, n)
	if size := n * int(unsafe.Sizeof(T(0))); size >= hugeBytes {
		// A refusal costs only speed.
		_ = unix.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size), unix.MADV_HUGEPAGE)
	}
	return s
}
