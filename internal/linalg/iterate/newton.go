package iterate

import "context"

// MostProducts bounds the products spent on a system that cannot be factored.
const MostProducts = 1000

// System is a Newton system that can be solved by products alone, or with a factor.
type System interface {
	// Budget returns how many products are worth trying before a new factor: 0 to
	// factor at once, and MostProducts or more never to.
	Budget() int
	// Iterate solves with at most limit products and no new factor, and reports whether it succeeded.
	Iterate(ctx context.Context, limit int) bool
	// Factor solves with a new factor. It reports false if there can be none.
	Factor(ctx context.Context) bool
}

// Newton finds the steps of one run of Newton's method, each in the cheaper way. Its zero value works.
type Newton struct {
	wait, backoff int // the steps to factor outright before products are tried again
}

// Step solves the system. After products have failed, they are tried less and less often.
func (n *Newton) Step(ctx context.Context, s System) {
	const longestWait = 7
	if budget := min(s.Budget(), MostProducts); n.wait > 0 {
		n.wait--
	} else if budget > 0 {
		if s.Iterate(ctx, budget) || budget == MostProducts {
			n.backoff = 0
			return
		}
		n.wait, n.backoff = n.backoff, min(2*n.backoff+1, longestWait)
	}
	if ctx.Err() == nil && !s.Factor(ctx) {
		s.Iterate(ctx, MostProducts)
	}
}
