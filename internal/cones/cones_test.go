package cones

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/model"
)

func TestConesAgreeWithTheirAlgebras(t *testing.T) {
	const size = 3
	rng := rand.New(rand.NewPCG(1, 1))
	for _, c := range All()[1:] {
		algebra := Algebra(c, size)
		x, square := make([]float64, c.Len(size)), make([]float64, algebra.Dim())
		for index := range x {
			if other, sign := Mirror(c, size, index); other > index || other == index && sign > 0 {
				AddCoef(x, c, size, index, rng.NormFloat64())
			}
		}
		algebra.Product(square, x, x)
		trace := 0.0
		TraceTerms(c, size, func(index int, coef float64) { trace += coef * square[index] })
		if want := Weight(c) * floats.Dot(x, x); math.Abs(trace-want) > 1e-12 || math.Abs(algebra.Trace(square)-want) > 1e-12 {
			t.Errorf("%v: tr x² is %v by terms and %v by the algebra, want %v", c, trace, algebra.Trace(square), want)
		}
		least, _, err := eja.Extremes(algebra, x)
		if got, ok := Of(c).Least(x); err != nil || ok && math.Abs(got-least) > 1e-12 {
			t.Errorf("%v: the least eigenvalue is %v, want %v (%v)", c, got, least, err)
		}
		stretched := make([]float64, len(x))
		Stretch(stretched, square, c, size, []float64{30, 0.02, 1}[:Of(c).Axes(size)])
		if least, _, _ = eja.Extremes(algebra, stretched); least < 0 {
			t.Errorf("%v: a stretched member has the eigenvalue %v", c, least)
		}
		for index := range square {
			coef := make([]float64, len(x))
			if other, sign := Mirror(c, size, index); math.Abs(square[index]-sign*square[other]) > 1e-12 {
				t.Errorf("%v: entry %d is not mirrored at %d", c, index, other)
			}
			if AddCoef(coef, c, size, index, 2); math.Abs(floats.Dot(coef, square)-2*square[index]) > 1e-12 {
				t.Errorf("%v: the coefficient of entry %d does not pick it", c, index)
			}
		}
	}
}

func TestBounds(t *testing.T) {
	lower, upper := []float64{-model.NoBound, -2, 1}, []float64{model.NoBound, 3, 1e19}
	for cone, want := range map[model.Cone][3][2]float64{
		model.Free:   {{-infinity, infinity}, {-2, 3}, {1, 1e19}},
		model.NonNeg: {{0, infinity}, {0, 3}, {1, 1e19}},
	} {
		for i := range want {
			if l, u := Bounds(&model.Variable{Cone: cone, Lower: lower, Upper: upper}, i); [2]float64{l, u} != want[i] {
				t.Errorf("%v entry %d: [%v, %v], want %v", cone, i, l, u, want[i])
			}
		}
	}
}
