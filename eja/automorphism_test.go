package eja

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// wander moves t to T·exp(d) for a random d, and returns exp(d).
func wander(t *testing.T, a *Automorphism, c Cone, rng *rand.Rand) []float64 {
	s := NewSpectrum(c, 1)
	must(t, s.Decompose(random(c, rng)))
	factors, v := slices.Clone(s.Values()), make([]float64, c.Dim())
	for i, d := range factors {
		factors[i] = math.Exp(d / 2)
	}
	s.Compose(v, factors)
	must(t, a.Move(s, factors))
	return v
}

func TestAutomorphismIdentities(t *testing.T) {
	forCones(t, func(t *testing.T, c Cone, rng *rand.Rand) {
		a, err := NewAutomorphism(c, 2)
		must(t, err)
		apply := func(f func(dst, x []float64), x []float64) []float64 {
			dst := make([]float64, len(x))
			f(dst, x)
			return dst
		}
		for range 3 {
			wander(t, a, c, rng)
		}
		w, x, y := a.Point(), random(c, rng), random(c, rng)
		same(t, "Te", apply(a.Apply, identity(c)), w, 1e-11)
		near(t, "the adjoint", c.Inner(apply(a.Adjoint, x), y), c.Inner(x, apply(a.Apply, y)), 1e-10)
		wwx := product(c, w, product(c, w, x))
		same(t, "TT* = P(w)", apply(a.Apply, apply(a.Adjoint, x)), plus(plus(wwx, 1, wwx), -1, product(c, product(c, w, w), x)), 1e-9)
		least, _, err := Extremes(c, apply(a.Apply, product(c, x, x)))
		if must(t, err); least < -1e-10 {
			t.Errorf("a square is carried out of the cone, to an eigenvalue of %g", least)
		}
	})
}

func TestMoveGoesToTheImageOfItsTarget(t *testing.T) {
	forCones(t, func(t *testing.T, c Cone, rng *rand.Rand) {
		a, _ := NewAutomorphism(c, 1)
		twin, _ := NewAutomorphism(c, 1)
		wander(t, a, c, rand.New(rand.NewPCG(5, 5)))
		wander(t, twin, c, rand.New(rand.NewPCG(5, 5)))
		want := make([]float64, c.Dim())
		twin.Apply(want, wander(t, a, c, rng))
		same(t, "the new point", a.Point(), want, 1e-11)
	})
}

func TestLogDeterminantsOutliveThePointsDigits(t *testing.T) {
	for _, c := range []Cone{SOC(4), RotatedSOC(4), PSD(2), Hermitian(2)} {
		a, _ := NewAutomorphism(c, 1)
		s := NewSpectrum(c, 1)
		must(t, s.Decompose(random(c, rand.New(rand.NewPCG(6, 6)))))
		for range 10 {
			must(t, a.Move(s, []float64{1e-3, 10}))
		}
		near(t, c.String(), a.LogDeterminants()[0], 10*math.Log(1e-2), 1e-12)
	}
}

func TestMoveRefusesAndChangesNothing(t *testing.T) {
	a, _ := NewAutomorphism(SOC(3), 1)
	own, other := NewSpectrum(SOC(3), 1), NewSpectrum(PSD(2), 1)
	must(t, own.Decompose([]float64{1, 2, 3}))
	for _, bad := range [][]float64{{1}, {1, 0}, {-1, 1}, {1, math.NaN()}, {math.Inf(1), 1}} {
		if a.Move(own, bad) == nil {
			t.Errorf("the factors %v are taken", bad)
		}
	}
	if a.Move(other, []float64{1, 2}) == nil {
		t.Error("the spectrum of another cone is taken")
	}
	same(t, "the point", a.Point(), identity(SOC(3)), 0)
}
