package eja

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// forCones runs check on every kind of cone, and on random sums of them.
func forCones(t *testing.T, check func(t *testing.T, c Cone, rng *rand.Rand)) {
	cones := []Cone{
		Orthant(1), Orthant(7), SOC(2), SOC(3), SOC(40), RotatedSOC(2), RotatedSOC(6),
		PSD(1), PSD(2), PSD(9), Hermitian(1), Hermitian(2), Hermitian(7),
		Quaternion(1), Quaternion(2), Quaternion(6), Octonion(1), Octonion(2), Octonion(3),
	}
	rng := rand.New(rand.NewPCG(1, 1))
	kinds := len(cones)
	for range 5 {
		var summands []Cone
		for range 4 {
			summands = append(summands, slices.Repeat([]Cone{cones[rng.IntN(kinds)]}, 1+rng.IntN(2))...)
		}
		cones = append(cones, Sum(summands...))
	}
	for i, c := range cones {
		t.Run(c.String(), func(t *testing.T) { check(t, c, rand.New(rand.NewPCG(2, uint64(i)))) })
	}
}

// random returns a Gaussian element of about unit spectral radius.
func random(c Cone, rng *rand.Rand) []float64 {
	x := make([]float64, c.Dim())
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	for _, p := range cut(c) {
		if m, ok := p.cone.(interface{ symmetrize([]float64) }); ok {
			m.symmetrize(x[p.lo:p.hi])
		}
	}
	scaleTo(x, math.Sqrt(float64(c.Rank())/c.Inner(x, x)), x)
	return x
}

func product(c Cone, x, y []float64) []float64 {
	z := make([]float64, c.Dim())
	c.Product(z, x, y)
	return z
}

func identity(c Cone) []float64 {
	e := make([]float64, c.Dim())
	c.Identity(e)
	return e
}

func plus(x []float64, a float64, y []float64) []float64 {
	z := slices.Clone(x)
	addScaled(z, a, y)
	return z
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

func same(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance) {
			t.Fatalf("%s: entry %d is %v, want %v", what, i, got[i], want[i])
		}
	}
}

func TestAxioms(t *testing.T) {
	forCones(t, func(t *testing.T, c Cone, rng *rand.Rand) {
		x, y, z, e := random(c, rng), random(c, rng), random(c, rng), identity(c)
		xy, xx := product(c, x, y), product(c, x, x)
		same(t, "commutativity", xy, product(c, y, x), 1e-13)
		same(t, "identity", product(c, e, x), x, 1e-13)
		same(t, "Jordan identity", product(c, xx, xy), product(c, x, product(c, xx, y)), 1e-12)
		near(t, "trace of e", c.Trace(e), float64(c.Rank()), 1e-12)
		near(t, "inner product", c.Inner(x, y), c.Trace(xy), 1e-12)
		near(t, "associativity", c.Inner(xy, z), c.Inner(x, product(c, y, z)), 1e-12)
	})
}

func TestOctonionsAreNormed(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	var x, y, z [maxParts]float64
	for a := range x {
		x[a], y[a] = rng.NormFloat64(), rng.NormFloat64()
	}
	for a := range x {
		for b := range y {
			z[a^b] += unitSigns[a][b] * x[a] * y[b]
		}
	}
	near(t, "|xy|²", dot(z[:], z[:]), dot(x[:], x[:])*dot(y[:], y[:]), 1e-12)
	if k := (scalar{0, 1}).times(scalar{0, 0, 1}); k != (scalar{0, 0, 0, 1}) {
		t.Errorf("ij = %v", k)
	}
}

func TestExpAndLog(t *testing.T) {
	forCones(t, func(t *testing.T, c Cone, rng *rand.Rand) {
		x, y := random(c, rng), random(c, rng)
		exp := func(x []float64) []float64 {
			z := slices.Clone(x)
			must(t, Exp(c, z, z))
			return z
		}
		series, term := identity(c), identity(c)
		for k := 1.0; k < 40; k++ {
			term = product(c, term, x)
			scaleTo(term, 1/k, term)
			addScaled(series, 1, term)
		}
		same(t, "Taylor series", exp(x), series, 1e-11)
		must(t, Log(c, series, series))
		same(t, "ln exp x", series, x, 1e-10)
		if left, right := c.Trace(exp(plus(x, 1, y))), c.Inner(exp(x), exp(y)); left > right*(1+1e-13) {
			t.Errorf("Golden-Thompson: %v > %v", left, right)
		}
	})
}

func TestNormalizedExpNeverOverflows(t *testing.T) {
	forCones(t, func(t *testing.T, c Cone, rng *rand.Rand) {
		for _, scale := range []float64{0, 1e-310, 1e-160, 1, 1e6, 1e160, 1e300} {
			x := random(c, rng)
			scaleTo(x, scale, x)
			must(t, NormalizedExp(c, x, x))
			near(t, "trace", c.Trace(x), 1, 1e-12)
			least, _, err := Extremes(c, x)
			must(t, err)
			near(t, "negative part", min(least, 0), 0, 1e-13)
		}
	})
}

func TestEntropyAndDivergence(t *testing.T) {
	forCones(t, func(t *testing.T, c Cone, rng *rand.Rand) {
		a, b, rank := random(c, rng), random(c, rng), float64(c.Rank())
		x, y, centre := slices.Clone(a), slices.Clone(b), identity(c)
		must(t, Exp(c, x, a))
		must(t, Exp(c, y, b))
		entropy, err := Entropy(c, x)
		must(t, err)
		near(t, "entropy", entropy, -c.Inner(x, a), 1e-9)
		divergence, err := Divergence(c, x, y)
		must(t, err)
		near(t, "divergence", divergence, c.Inner(x, plus(a, -1, b))-c.Trace(x)+c.Trace(y), 1e-9)

		s := NewSpectrum(c, 1)
		must(t, s.Decompose(a))
		s.Idempotent(x, 0)
		scaleTo(centre, 1/rank, centre)
		divergence, err = Divergence(c, x, centre)
		must(t, err)
		near(t, "divergence of a vertex", divergence, math.Log(rank), 1e-11)
		divergence, err = Divergence(c, x, make([]float64, c.Dim()))
		must(t, err)
		if !math.IsInf(divergence, 1) {
			t.Errorf("divergence from 0 is %v", divergence)
		}
	})
}
