package factored

import (
	"fmt"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/tall"
	"github.com/scsolve/scsolve/internal/prepare/gram"
)

// bytes returns about how much memory a solve takes with so many columns.
func bytes(s gram.Size, width int) float64 {
	const arrays = 20 // of the factor's shape, at the peak
	return s.Order*(200+8*arrays*float64(width)) + 130*s.Rows + 110*s.Entries
}

// Fits returns an error if even the narrowest factor would pass the memory limit.
func Fits(s gram.Size, limit int64) error {
	const mebibyte, most = 1 << 20, math.MaxInt32 / 4
	if need := bytes(s, tall.Lanes); need > float64(limit) {
		return fmt.Errorf("the solve needs about %.0f MiB even with its matrices held as a factor, above the memory limit of %d MiB",
			math.Ceil(need/mebibyte), limit/mebibyte)
	}
	if total := s.Entries + s.Order + s.Rows; total > most {
		return fmt.Errorf("the problem has %.3g rows and entries, above the limit of %d", total, most)
	}
	return nil
}

// StepFlops returns about what a step with so many columns costs, in flops of the
// dense kernels that would take as long.
func StepFlops(s gram.Size, width int) float64 {
	return float64(width)*(200*s.Order+15*s.Entries) + 150*s.Rows + 60*s.Entries + 1e5
}
