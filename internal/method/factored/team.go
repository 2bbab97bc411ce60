package factored

import (
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/par"
)

// sums are what a pass adds up.
type sums [4]float64

// team shares passes among threads. How a pass is cut depends on its size alone,
// and its sums are added in order, so the number of threads changes no bit.
type team struct {
	threads int
	partial [maxParts]sums
}

const (
	maxParts = 128
	// partWork is the number of elements that repays a part of its own.
	partWork = 12_000
)

// sum calls do on ranges that cover n items, which hold work elements in all.
func (t *team) sum(n, work int, do func(lo, hi int) sums) (total sums) {
	parts := min(maxParts, n, work/partWork&^1)
	if parts <= 1 {
		return do(0, n)
	}
	par.Run(t.threads, parts, par.Func(func(part int) { t.partial[part] = do(par.Span(n, parts, part)) }))
	for _, s := range t.partial[:parts] {
		for k, v := range s {
			total[k] += v
		}
	}
	return total
}

// each is sum for a pass that adds nothing up.
func (t *team) each(n, work int, do func(lo, hi int)) {
	t.sum(n, work, func(lo, hi int) sums { do(lo, hi); return sums{} })
}

func (t *team) dot(a, b dense.Matrix) float64 {
	return t.sum(a.Rows, len(a.Data)/2, func(lo, hi int) sums { return sums{dense.Dot(span(a, lo, hi), span(b, lo, hi))} })[0]
}

// span returns the rows [lo, hi) of a matrix that has no gaps.
func span(a dense.Matrix, lo, hi int) []float64 { return a.Data[lo*a.Cols : hi*a.Cols] }
