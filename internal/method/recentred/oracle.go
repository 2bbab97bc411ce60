package recentred

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// oracle answers the learner's point with a pair, and the loss that leads to it.
type oracle struct {
	*embedding
	spectrum *eja.Spectrum // of g

	answer, ofSigma, ofTau *pair
	tauLength, tauPhi      float64   // ofTau's squared length, and its φ
	total, g, shift        []float64 // of the answer
	alpha                  float64
	sigma                  float64 // the last answer's, at α = 1

	line     line
	boldness float64 // how far outside the cones a first answer may lie, against α
	passes   int
	factored bool // the system is factored at the learner's point
	factors  []float64
}

func newOracle(e *embedding, cone eja.Cone, threads int) *oracle {
	o := &oracle{
		embedding: e, spectrum: eja.NewSpectrum(cone, threads),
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

// survey factors the system, and finds the line of the answers of total 2e.
func (o *oracle) survey(ctx context.Context) error {
	lost := 0
	if !o.factored {
		var err error
		if lost, err = o.factor(ctx); err != nil {
			return err
		}
	}
	o.factored = false
	o.basis(o.answer, o.ofSigma, o.ofTau)
	o.tauLength, o.tauPhi = dense.Dot(o.cones(o.ofTau), o.cones(o.ofTau)), o.phi(o.ofTau)
	dense.Scale(o.total, 2, o.unit)

	l, far := &o.line, o.shift[o.Free:]
	o.moveTo(0)
	copy(far, o.g)
	l.farTau, l.farAlpha = o.tau(o.answer), o.alpha
	if err := o.spectrum.DecomposeValuesContext(ctx, far); err != nil {
		return err
	}
	copy(l.far, o.spectrum.Values())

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
	copy(l.near, o.spectrum.Values())
	return nil
}

// leastAlpha keeps a wild answer from passing for one that has gone far.
func (o *oracle) meanProduct() float64 {
	return max(o.alpha, o.answer.sigma/o.line.sigma*max(o.line.alpha, 0.1)*tune("AMIN", 0.5))
}

// pass asks again with the same factor, for the total 2√(α + g²) that would make the
// two sides each other's inverses. It returns the largest eigenvalue of g.
func (o *oracle) pass(ctx context.Context, damping float64) error {
	alpha, next := o.meanProduct(), o.shift[o.Free:]
	if o.Polyhedral() {
		for k, v := range o.g {
			next[k] = 2 * math.Sqrt(alpha+v*v)
		}
	} else {
		if err := o.spectrum.DecomposeContext(ctx, o.g); err != nil {
			return err
		}
		for k, v := range o.spectrum.Values() {
			o.factors[k] = 2 * math.Sqrt(alpha+v*v)
		}
		o.spectrum.Compose(next, o.factors)
	}
	dense.Axpy(next, -1, o.total)
	dense.Scale(next, damping, next)
	dense.Axpy(o.total, 1, next)
	o.refine(o.shift)
	o.settleTau()
	return nil
}

// refine restores the answer's equations after its total has grown by shift, which may be nil.
func (o *oracle) refine(shift []float64) {
	o.repose(o.jobs[0], o.answer, shift, o.total)
	o.system.Solve(o.jobs[:1]...)
	o.take(o.answer, o.jobs[0])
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
		v *= unit
		if o.factors[k] = math.Abs(v) + math.Sqrt(1+v*v); v < 0 {
			o.factors[k] = 1 / o.factors[k]
		}
	}
	o.sigma = o.answer.sigma * unit
	return nil
}
