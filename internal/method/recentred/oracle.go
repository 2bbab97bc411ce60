package recentred

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// oracle answers the learner's point with a pair, and the loss that leads to it.
type oracle struct {
	*refiner
	spectrum *eja.Spectrum // of g

	answer, ofSigma, ofTau *pair
	tauLength, tauPhi      float64   // ofTau's squared length, and its φ
	total, g, shift        []float64 // of the answer
	alpha                  float64
	sigma                  float64 // the last answer's, at α = 1

	keepsRay                               bool
	rayX, rayY                             []float64
	line                                   line
	boldness                               float64 // how far outside the cones a first answer may lie, against α
	passes, lost, factorisations, setbacks int
	tolerance                              float64 // for what a pair misses, against its σ
	careful                                bool    // the factor has begun to need refining
	factored                               bool    // the system is factored at the learner's point
	hf, hx                                 [][]float64
	factors                                []float64
}

func newOracle(e *embedding, cone eja.Cone, threads int) *oracle {
	o := &oracle{
		refiner: newRefiner(e), spectrum: eja.NewSpectrum(cone, threads),
		answer: e.newPair(), ofSigma: e.newPair(), ofTau: e.newPair(),
		total: make([]float64, cone.Dim()), g: make([]float64, cone.Dim()), shift: make([]float64, e.n+1),
		factors: make([]float64, cone.Rank()), passes: int(tune("PASSES", 2)),
	}
	o.line.far, o.line.near = make([]float64, cone.Rank()), make([]float64, cone.Rank())
	return o
}

// cones returns the part of a pair's x that lies in the cones.
func (o *oracle) cones(p *pair) []float64 { return p.x[o.Free:] }

func (o *oracle) setG() {
	o.team.Sum(o.g, o.cones(o.answer), -0.5, o.total)
}

// settleTau moves the answer along ofTau until the last equation holds. That is
// quadratic in τ, with x'Px + y'Qy for its value at zero.
func (o *oracle) settleTau() {
	p := o.answer
	o.setG()
	tau, along := p.x[o.n], dense.Dot(o.g, o.cones(o.ofTau))
	slope := -2*along - p.sigma*o.tauPhi
	change := tau + slope/o.tauLength // to the root that is not zero
	if o.P != nil || o.Q != nil {
		value := dense.Dot(o.total, o.total)/4 - dense.Dot(o.g, o.g) - p.sigma*o.phi(p)
		change = largerRoot(o.tauLength, slope, value)
	}
	p.add(change, o.ofTau)
	dense.Axpy(o.g, change, o.cones(o.ofTau))
	o.alpha = (dense.Dot(o.total, o.total)/4 - dense.Dot(o.g, o.g)) / o.degree
}

// largerRoot returns that of c + bx - ax², or where it comes nearest to one.
func largerRoot(a, b, c float64) float64 {
	root := math.Sqrt(max(b*b+4*a*c, 0))
	if b < 0 && root > 0 {
		return 2 * c / (root - b)
	}
	return (b + root) / (2 * a)
}

// moveTo sets the answer's σ, and keeps its total.
func (o *oracle) moveTo(sigma float64) {
	o.answer.add(sigma-o.answer.sigma, o.ofSigma)
	o.settleTau()
}

// refactor factors the system. After a lost pivot, every pair needs checking.
func (o *oracle) refactor(ctx context.Context) (err error) {
	o.lost, err = o.factor(ctx)
	o.factorisations++
	o.careful = o.careful || o.lost > 0
	return err
}

// span finds the basis, and leaves the answer at σ = 0. It returns how many times the
// tolerance the basis misses by, and the floor that is most to blame.
func (o *oracle) span() (excess float64, floor *float64) {
	o.basis(o.answer, o.ofSigma, o.ofTau)
	for careful, moved := o.careful || o.keepsRay, false; ; careful, moved = true, true {
		mend := func(p *pair, total []float64, sigma float64) {
			if o.refine(p, total, o.tolerance*sigma); !(o.excess <= excess) {
				if excess, floor = o.excess, &o.system.RowFloor; maxAbs(o.miss[len(o.B):]) > maxAbs(o.miss[:len(o.B)]) {
					floor = &o.system.ColumnFloor
				}
			}
		}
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
		if o.moveTo(0); careful || math.Abs(o.alpha) < tune("CHECK", 1e-3) {
			return excess, floor
		}
	}
}

// survey factors the system, and finds the line of the answers of total 2e.
func (o *oracle) survey(ctx context.Context) error {
	if !o.factored {
		if err := o.refactor(ctx); err != nil {
			return err
		}
	}
	o.factored = false
	dense.Scale(o.total, 2, o.unit)
	excess, floor := o.span()
	// Regularisation rises when pivots are lost, and falls when it outweighs true ones.
	for s := o.system; excess > tune("EXCESS", 300) && o.setbacks < int(tune("SETB", 3)); {
		before, was := excess, s.Regularisation
		switch {
		case o.lost > 0:
			up := tune("FUP", 10)
			s.Ridge, s.RowFloor, s.ColumnFloor = s.Ridge*tune("RUP", 100), s.RowFloor*up, s.ColumnFloor*up
		case len(o.inexact) > 0 && (o.setbacks%2 == 0 || s.Ridge <= 1e-15):
			*floor *= tune("LOWER", 1e-3)
		case s.Ridge > 1e-15:
			s.Ridge /= tune("RDOWN", 30)
		}
		if s.Regularisation == was {
			break
		}
		if err := o.refactor(ctx); err != nil {
			return err
		}
		if excess, floor = o.span(); excess < before/2 || o.lost > 0 && s.Ridge > was.Ridge && s.Ridge < 1e-9 {
			continue
		}
		if o.setbacks++; !(excess < 2*before) {
			s.Regularisation = was
			if err := o.refactor(ctx); err != nil {
				return err
			}
			o.span()
		}
		break
	}
	l, far, lost := &o.line, o.shift[o.Free:], o.lost
	copy(far, o.g)
	l.farTau, l.farAlpha = o.tau(o.answer), o.alpha
	if err := o.spectrum.DecomposeValuesContext(ctx, far); err != nil {
		return err
	}
	for k, v := range o.spectrum.Values() {
		l.far[k] = v / o.roots[k]
	}

	// The near end is where g is shortest.
	o.moveTo(o.sigma)
	dense.Axpy(o.g, -1, far)
	share := -dense.Dot(far, o.g) / dense.Dot(o.g, o.g)
	if !(share > 0.1) {
		share = 0.1
	}
	o.moveTo(o.sigma * min(share, 10))
	l.sigma, l.tau, l.alpha, l.lost = o.answer.sigma, o.tau(o.answer), o.alpha, lost
	if err := o.spectrum.DecomposeValuesContext(ctx, o.g); err != nil {
		return err
	}
	for k, v := range o.spectrum.Values() {
		l.near[k] = v / o.roots[k]
	}
	return nil
}

// leastAlpha keeps a wild answer from passing for one that has gone far.
func (o *oracle) meanProduct() float64 {
	return max(o.alpha, o.answer.sigma/o.line.sigma*max(o.line.alpha, 0.1)*tune("AMIN", 0.5))
}

// pass asks again with the same factor, for the total 2√(α + g²) that would make the
// two sides each other's inverses. It returns the largest eigenvalue of g.
func (o *oracle) pass(ctx context.Context, k int) error {
	alpha, next := o.meanProduct(), o.shift[o.Free:]
	if err := o.spectrum.DecomposeContext(ctx, o.g); err != nil {
		return err
	}
	for k, v := range o.spectrum.Values() {
		o.factors[k] = 2 * math.Sqrt(alpha*o.roots[k]*o.roots[k]+v*v)
	}
	o.spectrum.Compose(next, o.factors)
	dense.Axpy(next, -1, o.total)
	dense.Scale(next[:o.Orthant], tune("DAMP", 0.85), next[:o.Orthant])
	dense.Scale(next[o.Orthant:], tune("CDAMP", 1), next[o.Orthant:])
	next[len(next)-1] *= tune("TDAMP", 0.85) / tune("CDAMP", 1)
	if depth := int(tune("AND", 3)); depth > 0 {
		if k == 0 {
			o.hf, o.hx = nil, nil
		}
		f := append([]float64(nil), next...)
		x := append([]float64(nil), o.total...)
		dense.Axpy(x, 1, f)
		var qs, xs [][]float64
		for i := len(o.hf) - 1; i >= max(0, len(o.hf)-depth); i-- {
			df, dx := append([]float64(nil), f...), append([]float64(nil), x...)
			dense.Axpy(df, -1, o.hf[i])
			dense.Axpy(dx, -1, o.hx[i])
			for j, q := range qs {
				a := dense.Dot(df, q)
				dense.Axpy(df, -a, q)
				dense.Axpy(dx, -a, xs[j])
			}
			n := 1 / math.Sqrt(dense.Dot(df, df)+tune("AREG", 1e-3)*dense.Dot(f, f)+1e-300)
			dense.Scale(df, n, df)
			dense.Scale(dx, n, dx)
			qs, xs = append(qs, df), append(xs, dx)
			dense.Axpy(next, -dense.Dot(df, f), dx)
		}
		o.hf, o.hx = append(o.hf, f), append(o.hx, x)
	}
	dense.Axpy(o.total, 1, next)
	o.repose(o.jobs[0], o.answer, o.shift, o.total)
	o.system.Solve(o.jobs[:1]...)
	o.take(o.answer, o.jobs[0])
	o.settleTau()
	return nil
}

// inside reports whether both sides of the answer lie in the cones.
func (o *oracle) inside(ctx context.Context) bool {
	other := o.shift[o.Free:]
	o.team.Sum(other, o.total, -1, o.cones(o.answer))
	for _, side := range [2][]float64{o.cones(o.answer), other} {
		if o.spectrum.DecomposeValuesContext(ctx, side) != nil {
			return false
		}
		if least, _ := o.spectrum.Extremes(); least < 0 {
			return false
		}
	}
	return true
}

// loss leaves the frame of the loss in spectrum, and exp(-loss) in factors.
func (o *oracle) loss(ctx context.Context) error {
	if err := o.spectrum.DecomposeContext(ctx, o.g); err != nil {
		return err
	}
	unit := 1 / math.Sqrt(o.meanProduct())
	for k, v := range o.spectrum.Values() {
		v *= unit / o.roots[k]
		if o.factors[k] = math.Abs(v) + math.Sqrt(1+v*v); v < 0 {
			o.factors[k] = 1 / o.factors[k]
		}
	}
	o.sigma = o.answer.sigma * unit
	return nil
}
