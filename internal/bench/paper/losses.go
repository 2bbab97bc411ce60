package paper

import (
	"fmt"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/mwu"
)

// arena is a strategy set, with a learner on it and a source of random losses.
type arena struct {
	name string
	rank int
	// start returns a new learner, and a function that draws the next loss.
	start func(settings mwu.Settings, rng *rand.Rand) (mwu.Learner, func() ([]float64, error), error)
}

// block is a summand of one of the paper's cones.
type block struct {
	cone      eja.Cone
	symmetric bool // whether an element is a matrix
}

func orthant(n int) block { return block{cone: eja.Orthant(n)} }
func psd(n int) block     { return block{cone: eja.PSD(n), symmetric: true} }

// soc is the paper's SOC_d, whose vector part has d entries.
func soc(d int) block { return block{cone: eja.SOC(d + 1)} }

func paperCones() []arena {
	return []arena{
		coneArena("SOC2 + SOC3 + SOC4 + SOC5 + SOC6", soc(2), soc(3), soc(4), soc(5), soc(6)),
		coneArena("R5 + SOC5", orthant(5), soc(5)),
		coneArena("PSD3 + SOC5", psd(3), soc(5)),
		coneArena("R3 + PSD2 + PSD3 + SOC2 + SOC3", orthant(3), psd(2), psd(3), soc(2), soc(3)),
	}
}

func paperBalls() []arena {
	var balls []arena
	for _, dim := range dimensions {
		balls = append(balls, ballArena(dim))
	}
	return balls
}

// coneArena draws Gaussian elements, scaled to spectral norm one.
func coneArena(name string, blocks ...block) arena {
	cones := make([]eja.Cone, len(blocks))
	for i, b := range blocks {
		cones[i] = b.cone
	}
	cone := eja.Sum(cones...)
	return arena{name, cone.Rank(), func(settings mwu.Settings, rng *rand.Rand) (mwu.Learner, func() ([]float64, error), error) {
		learner, err := mwu.New(cone, settings)
		loss, spectrum := make([]float64, cone.Dim()), eja.NewSpectrum(cone, 1)
		return learner, func() ([]float64, error) {
			rest := loss
			for _, b := range blocks {
				b.fill(rest[:b.cone.Dim()], rng)
				rest = rest[b.cone.Dim():]
			}
			err := spectrum.DecomposeValues(loss)
			least, greatest := spectrum.Extremes()
			return floats.ScaleTo(loss, 1/max(-least, greatest), loss), err
		}, err
	}}
}

func (b block) fill(x []float64, rng *rand.Rand) {
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	if n := b.cone.Rank(); b.symmetric {
		for i := range n {
			for j := range i {
				x[i*n+j] = x[j*n+i]
			}
		}
	}
}

// ballArena draws losses uniformly from the unit sphere.
func ballArena(dim int) arena {
	name := fmt.Sprintf("Ball, d = %d", dim)
	return arena{name, 2, func(settings mwu.Settings, rng *rand.Rand) (mwu.Learner, func() ([]float64, error), error) {
		learner, err := mwu.NewBall(dim, settings)
		loss := make([]float64, dim)
		return learner, func() ([]float64, error) { return onSphere(loss, rng), nil }, err
	}}
}

// onSphere sets x to a uniform unit vector, and returns it.
func onSphere(x []float64, rng *rand.Rand) []float64 {
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return floats.ScaleTo(x, 1/floats.Norm(x, 2), x)
}
