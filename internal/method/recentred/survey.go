package recentred

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// survey factors the system, and finds the line of the answers of total 2e.
func (o *oracle) survey(ctx context.Context) error {
	dense.Scale(o.total, 2, o.unit)
	if err := o.spanWell(ctx); err != nil {
		return err
	}
	l, far := &o.line, o.shift[o.Free:]
	copy(far, o.g)
	l.farTau = o.tau(o.answer)

	// The near end is where g is shortest.
	o.moveTo(o.sigma)
	dense.Axpy(o.g, -1, far)
	share := -dense.Dot(far, o.g) / dense.Dot(o.g, o.g)
	if !(share > 0.1) {
		share = 0.1
	}
	o.moveTo(o.sigma * min(share, 10))
	l.sigma, l.tau, l.alpha = o.answer.sigma, o.tau(o.answer), o.alpha
	err := o.valuer.find(ctx, [2][]float64{l.far, l.near}, [2][]float64{far, o.g})
	for k, root := range o.roots {
		l.far[k], l.near[k] = l.far[k]/root, l.near[k]/root
	}
	return err
}

// span finds the basis, and leaves the answer at σ = 0. It returns the worst that a
// pair of the basis misses, if they had to be refined.
func (o *oracle) span() (worst shortfall) {
	o.basis(o.answer, o.ofSigma, o.ofTau)
	mend := func(p *pair, total []float64, sigma float64) {
		if s := o.refine(p, total, o.tolerance*sigma, false); !(s.excess <= worst.excess) {
			worst = s
		}
	}
	for careful, moved := o.careful || o.keepsRay, false; ; careful, moved = true, true {
		if careful {
			mend(o.answer, o.total, o.sigma)
			mend(o.ofSigma, nil, 1)
			mend(o.ofTau, nil, o.sigma)
		}
		if o.rayX, o.rayY = o.rayX[:0], o.rayY[:0]; o.keepsRay && !moved {
			o.apply(o.work, o.answer.x)
			o.rayX, o.rayY = append(o.rayX, o.work[:o.n]...), append(o.rayY, o.answer.y...)
		}
		o.tauLength, o.tauPhi = dense.Dot(o.cones(o.ofTau), o.cones(o.ofTau)), o.phi(o.ofTau)
		// Where σ is zero, so is α, if the equations hold.
		if o.moveTo(0); careful || math.Abs(o.alpha) < 1e-3 {
			return worst
		}
	}
}
