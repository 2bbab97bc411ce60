package recentred

import (
	"context"
	"math"
	"slices"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// oracle answers the learner's point with a pair, and the loss that leads to it.
type oracle struct {
	*refiner
	regulariser
	spectrum       *eja.Spectrum
	valuer         *valuer
	factors, spare []float64 // one for each eigenvalue
	ofG            bool      // spectrum holds g, with its frame

	answer, ofSigma, ofTau *pair
	tauLength, tauPhi      float64   // ofTau's squared length, and its φ
	total, g, shift        []float64 // of the answer
	alpha                  float64
	sigma                  float64 // the last answer's, at α = 1
	line                   line

	mixer  mixer
	passes int // in a round, at the most

	keepsRay   bool
	rayX, rayY []float64 // the pair of σ = τ = 0, if it is kept
}

func newOracle(e *embedding, cone eja.Cone, threads int) *oracle {
	o := &oracle{
		refiner: newRefiner(e), spectrum: eja.NewSpectrum(cone, threads), factors: make([]float64, cone.Rank()),
		answer: e.newPair(), ofSigma: e.newPair(), ofTau: e.newPair(),
		total: make([]float64, cone.Dim()), g: make([]float64, cone.Dim()), shift: make([]float64, e.n+1),
	}
	o.line.far, o.line.near = make([]float64, cone.Rank()), make([]float64, cone.Rank())
	o.valuer, o.spare = newValuer(o.spectrum, cone, e.Matrices, threads), make([]float64, cone.Rank())
	o.passes = o.passBudget()
	return o
}

// cones returns the part of a pair's x that lies in the cones.
func (o *oracle) cones(p *pair) []float64 { return p.x[o.Free:] }

func (o *oracle) setG() {
	o.team.Sum(o.g, o.cones(o.answer), -0.5, o.total)
	o.ofG = false
}

func (o *oracle) decomposeG(ctx context.Context) (err error) {
	if !o.ofG {
		err = o.spectrum.DecomposeContext(ctx, o.g)
		o.ofG = err == nil
	}
	return err
}

// settleTau moves the answer along ofTau until the last equation holds. That is
// quadratic in τ, with x'Px + y'Qy for its value at zero.
func (o *oracle) settleTau() {
	p := o.answer
	o.setG()
	tau, along, total := p.x[o.n], dense.Dot(o.g, o.cones(o.ofTau)), dense.Dot(o.total, o.total)/4
	slope := -2*along - p.sigma*o.tauPhi
	change := tau + slope/o.tauLength // to the root that is not zero
	if o.P != nil || o.Q != nil {
		change = largerRoot(o.tauLength, slope, total-dense.Dot(o.g, o.g)-p.sigma*o.phi(p))
	}
	p.add(change, o.ofTau)
	dense.Axpy(o.g, change, o.cones(o.ofTau))
	o.alpha = (total - dense.Dot(o.g, o.g)) / o.degree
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

// meanProduct is α, with a floor that keeps a wild answer from passing for one that has gone far.
func (o *oracle) meanProduct() float64 {
	return max(o.alpha, o.answer.sigma/o.line.sigma*o.line.centred()/2)
}

// inside reports whether both sides of the answer lie in the cones.
func (o *oracle) inside(ctx context.Context) bool {
	other := o.shift[o.Free:]
	o.team.Sum(other, o.total, -1, o.cones(o.answer))
	o.ofG = false
	values := [2][]float64{o.factors, o.spare}
	return o.valuer.find(ctx, values, [2][]float64{o.cones(o.answer), other}) == nil && slices.Min(values[0]) >= 0 && slices.Min(values[1]) >= 0
}

// loss leaves the frame of the loss in spectrum, and exp(-loss) in factors.
func (o *oracle) loss(ctx context.Context) error {
	if err := o.decomposeG(ctx); err != nil {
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
