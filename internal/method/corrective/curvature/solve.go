package curvature

import (
	"context"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/iterate"
)

const (
	// share is the part of a new factor's cost that the cheaper ways may use first.
	share = 0.5
	// They are tried only if that buys fewestProducts or, when care is asked for, carefulProducts.
	fewestProducts, carefulProducts = 12, 300
	// refinements bounds the products that follow a new factor.
	refinements = 8
)

// Solve sets dst to a solution whose residual is about tolerance times that of
// guess, which may be nil, or to the best that it found. Without a guess, dst'rhs
// is positive unless rhs is zero or ctx ended.
func (s *System) Solve(ctx context.Context, dst, rhs, guess []float64, tolerance float64) {
	if guess != nil {
		s.apply(dst, guess)
		dense.Team(1).Sum(s.r, rhs, -1, dst)
	}
	if guess == nil || !(dense.Dot(s.r, s.r) < dense.Dot(rhs, rhs)) {
		guess = nil
		copy(s.r, rhs)
	}
	if s.careful {
		tolerance /= 3
	}
	clear(dst)
	s.d, s.enough = dst, iterate.Within(tolerance*tolerance*dense.Dot(s.r, s.r))
	s.newton.Step(ctx, s)
	if guess != nil {
		dense.Axpy(dst, 1, guess)
	}
}

// Budget implements iterate.System.
func (s *System) Budget() int {
	product, form := s.vectors.productCost()+10*float64(len(s.r)), 0.0
	for _, b := range s.blocks {
		apply, whole := b.costs()
		product, form = product+apply, form+whole
	}
	if share*form/product >= iterate.MostProducts {
		return iterate.MostProducts
	}
	if s.plan(); s.factor == nil {
		return iterate.MostProducts
	}
	update, solve := s.factor.costs()
	if s.factored {
		product += solve
	}
	budget := int(min(share*(form+update)/product, iterate.MostProducts))
	if budget < fewestProducts || s.careful && budget <= carefulProducts {
		return 0
	}
	return budget
}

// Iterate implements iterate.System. It preconditions with the last factor, or else the diagonal.
func (s *System) Iterate(ctx context.Context, limit int) bool {
	precondition := s.applyFactor
	if !s.factored {
		s.invertDiagonal()
		precondition = s.applyDiagonal
	}
	_, reached := s.cg.Solve(ctx, s.d, s.r, s.apply, precondition, s.enough, limit)
	return reached
}

// Factor implements iterate.System.
func (s *System) Factor(ctx context.Context) bool {
	if s.plan(); s.factor == nil {
		return false
	}
	s.factor.update(ctx)
	s.factored = true
	limit := refinements
	if len(s.blocks) > 0 {
		limit *= 5 // a block may have given only an approximation
	}
	s.Iterate(ctx, limit)
	return true
}
