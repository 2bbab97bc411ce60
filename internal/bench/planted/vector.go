package planted

import (
	"math/rand/v2"

	"github.com/scsolve/scsolve/model"
	"gonum.org/v1/gonum/floats"
)

func scale(x []float64, by float64) { floats.Scale(by, x) }

func addScaled(dst []float64, by float64, x []float64) { floats.AddScaled(dst, by, x) }

func uniform(rng *rand.Rand, low, high float64) float64 { return low + (high-low)*rng.Float64() }

func uniformVector(rng *rand.Rand, n int, low, high float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = uniform(rng, low, high)
	}
	return x
}

func normalVector(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

func unitVector(rng *rand.Rand, n int) []float64 {
	x := normalVector(rng, n)
	scale(x, 1/floats.Norm(x, 2))
	return x
}

// blocks holds a slice for each variable: a point, or the coefficients of a linear form.
type blocks [][]float64

func zeroBlocks(variables []model.Variable) blocks {
	b := make(blocks, len(variables))
	for k, v := range variables {
		b[k] = make([]float64, v.Cone.Len(v.Size))
	}
	return b
}

func (b blocks) addScaled(by float64, other blocks) {
	for k := range b {
		addScaled(b[k], by, other[k])
	}
}

// terms returns the form's non-zero coefficients, times by.
func (b blocks) terms(by float64) []model.Term {
	var terms []model.Term
	for k, block := range b {
		for i, coef := range block {
			if coef != 0 {
				terms = append(terms, model.Term{Variable: k, Index: i, Coef: by * coef})
			}
		}
	}
	return terms
}

// Evaluate returns the sum of the terms at a point, which holds a slice for each variable.
func Evaluate(terms []model.Term, point [][]float64) float64 {
	sum := 0.0
	for _, t := range terms {
		sum += t.Coef * point[t.Variable][t.Index]
	}
	return sum
}
