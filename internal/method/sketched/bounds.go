package sketched

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/par"
)

// singleNoise is the size of the rounding in a scaled multiplier.
const singleNoise = 3e-8

// dual is the best lower bound so far, with its scaled multipliers.
type dual struct {
	y      []float64
	value  float64
	proved bool
}

// primal is a feasible point in the original units and in double precision.
type primal struct {
	factor       []float64
	columns      int
	value        float64
	exponentials int // when it was taken
}

func threads(settings Settings) int { return par.Threads(settings.Threads) }

// dominantDual returns the multipliers that make the slack diagonally dominant,
// in the scaling in which the diagonal of X is one.
func (p *scaled) dominantDual() dual {
	y, root := make([]float64, len(p.target)), make([]float64, len(p.target))
	for k, b := range p.target {
		root[k] = math.Sqrt(b)
	}
	for k := range y {
		index, value := p.slack.Row(k)
		for at := 1; at < len(index); at++ {
			y[k] -= math.Abs(value[at]) * root[index[at]]
		}
		y[k] *= (1 + 0x1p-52*float64(len(index)+8)) / root[k]
	}
	return dual{y: y, value: p.value(y), proved: true}
}

// allowedShift returns how far all multipliers may fall from a point of the
// given value while Done still accepts the two bounds.
func (s *solver) allowedShift(upper float64) float64 {
	accepts := func(shift float64) bool { return s.settings.Done(upper-shift*s.perShift(), upper) }
	lo, hi := 1e-12, 4.0
	if !accepts(lo) {
		return 0
	}
	for hi > 1.01*lo {
		if mid := math.Sqrt(lo * hi); accepts(mid) {
			lo = mid
		} else {
			hi = mid
		}
	}
	return lo
}

// offer keeps y + shift as the dual point if it is the best so far.
func (s *solver) offer(y []float64, value, shift float64, proved bool) {
	if value += shift * s.perShift(); value > s.dual.value {
		for k, v := range y {
			s.dual.y[k] = v + shift
		}
		s.dual.value, s.dual.proved = value, proved
	}
}

// reaches tries to show that the oracle's last answer needs a shift of no more
// than the given one, and keeps the bound that it finds.
func (s *solver) reaches(ctx context.Context, o outlook, shift float64) bool {
	s.setMultipliers(s.y)
	if s.bounder.CanProve(ctx) {
		bound, proved := s.bounder.Prove(ctx, -0.98*shift)
		if proved {
			s.offer(s.y, o.upper, bound, true)
		}
		return proved
	}
	// An eigenvalue just above -shift would take very long to tell from one below.
	bound, _ := s.bounder.Estimate(ctx, shift/4, func(lo, hi float64) bool { return lo >= -shift || hi < -0.9*shift })
	s.offer(s.y, o.upper, bound, false)
	return bound >= -shift
}

// certify takes whatever bound y yields, to within tol or a third of its
// shift. It returns the estimate of the loss's least eigenvalue.
func (s *solver) certify(ctx context.Context, y []float64, value, tol float64) float64 {
	s.setMultipliers(y)
	bound, _ := s.bounder.Estimate(ctx, tol/2, func(lo, hi float64) bool { return hi-lo <= max(tol/2, math.Abs(hi)/3) })
	switch {
	case value+bound*s.perShift() <= s.dual.value:
	case ctx.Err() == nil && s.bounder.CanProve(ctx):
		if proven, proved := s.bounder.Prove(ctx, bound-tol/16); proved {
			s.offer(y, value, proven, true)
		}
	default:
		s.offer(y, value, bound, false)
	}
	return bound
}

// roundOff scales the rows of the played factor so that it is exactly feasible,
// and prices it with the original data.
func (s *solver) roundOff() {
	p, k, n := &s.primal, s.learner.Columns(), len(s.order)
	if p.factor != nil && p.exponentials == s.exponentials {
		return
	}
	if p.columns != k {
		p.factor = make([]float64, n*k)
	}
	p.columns, p.exponentials = k, s.exponentials
	factor, parts := dense.View(n, k, p.factor), min(64, 1+len(s.slack.Index)/8192)
	par.Run(threads(s.settings), parts, par.Func(func(part int) {
		for at, hi := par.Span(n, parts, part); at < hi; at++ {
			i := int(s.order[at])
			row := factor.Row(i)
			s.learner.Row(row, at)
			norm := math.Sqrt(dense.Dot(row, row))
			if norm == 0 {
				row[0], norm = 1, 1
			}
			dense.Scale(row, math.Sqrt(s.problem.Diagonal[i])/norm, row)
		}
	}))
	sums := make([]float64, parts)
	par.Run(threads(s.settings), parts, par.Func(func(part int) {
		sum := 0.0
		for i, hi := par.Span(n, parts, part); i < hi; i++ {
			index, value := s.problem.Cost.Row(i)
			for at, j := range index {
				if int(j) < i {
					sum += 2 * value[at] * dense.Dot(factor.Row(i), factor.Row(int(j)))
				}
			}
		}
		sums[part] = sum
	}))
	p.value = s.constant
	for _, sum := range sums {
		p.value += sum
	}
}
