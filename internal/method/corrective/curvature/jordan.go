package curvature

import (
	"context"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/prepare/standard"
)

// jordanBlock is the share of any matrix cone, through its Peirce decomposition
// alone. It serves the complex, quaternion and octonion cones.
type jordanBlock struct {
	part
	standard.Block
	first    int
	shared   *workspace
	spectrum *eja.Spectrum
	failed   bool      // the frame is undefined
	g, exact []float64 // W's weights, with and without the trust region
	weight   func(a, b int) float64
	element  []float64
	values   []float64
}

func newJordanBlock(a part, of standard.Block, first, threads int, shared *workspace) *jordanBlock {
	b := &jordanBlock{
		part: a, Block: of, first: first, shared: shared,
		spectrum: eja.NewSpectrum(cones.Algebra(of.Cone, of.Size), threads),
		g:        make([]float64, of.Size*of.Size),
		exact:    make([]float64, of.Size*of.Size),
		element:  make([]float64, of.Cone.Len(of.Size)),
		values:   make([]float64, len(a.entries)),
	}
	b.weight = func(i, j int) float64 { return b.g[i*b.Size+j] }
	return b
}

func (b *jordanBlock) set(ctx context.Context, p Point, rate float64) {
	b.failed = b.spectrum.DecomposeContext(ctx, b.Of(p.Learner.Exponent())) != nil
	t, logs := newTrust(p.Trust), p.Learner.LogWeights()[b.first:b.first+b.Size]
	for i, l := range logs {
		for j, k := range logs {
			b.exact[i*b.Size+j] = rate * divided(l, k, weight(l), weight(k))
			b.g[i*b.Size+j] = b.exact[i*b.Size+j] + rate*t.delta*t.slack(l)*t.slack(k)
		}
	}
}

// bend replaces the columns' coefficients with their entries under W.
func (b *jordanBlock) bend() {
	if b.failed {
		return
	}
	clear(b.element)
	for e, at := range b.entries {
		cones.AddCoef(b.element, b.Cone, b.Size, int(at), b.values[e])
	}
	b.spectrum.Peirce(b.element, b.element, b.weight)
	for e, at := range b.entries {
		b.values[e] = b.element[at]
	}
}

func (b *jordanBlock) apply(dst, v []float64) {
	b.gather(1, b.values, v)
	b.bend()
	b.scatter(1, dst, b.values)
}

func (b *jordanBlock) respond(dst, d []float64) {
	if b.failed {
		return
	}
	b.spectrum.Peirce(b.element, b.Of(d), func(i, j int) float64 { return b.exact[i*b.Size+j] })
	for e, at := range b.entries {
		b.values[e] = b.element[at]
	}
	b.scatter(1, dst, b.values)
}

// diagonal treats W as its mean.
func (b *jordanBlock) diagonal(dst []float64) {
	mean := 0.0
	for _, g := range b.g {
		mean += g / float64(len(b.g))
	}
	for e, at := range b.entries {
		if b.values[e] = mean / 2; int(at) < len(b.g) && int(at)%(b.Size+1) == 0 {
			b.values[e] = mean
		}
	}
	b.addSquares(dst, b.values)
}

func (b *jordanBlock) form(ctx context.Context) dense.Matrix {
	local := b.shared.local.matrix(len(b.touched), len(b.touched))
	for r := 0; r < local.Rows && ctx.Err() == nil; r++ {
		clear(b.values)
		index, value := b.a.Row(r)
		for k, e := range index {
			b.values[e] = value[k]
		}
		b.bend()
		for other := range r + 1 {
			local.Row(r)[other] = b.a.RowDot(other, b.values)
		}
	}
	return local
}

func (b *jordanBlock) costs() (apply, form float64) {
	n, parts := float64(b.Size), float64(b.Cone.Parts())
	apply = 4*parts*parts*n*n*n + scatterCost*4*parts*n*n + b.passCost() + 20000
	return apply, float64(len(b.touched)) * apply
}
