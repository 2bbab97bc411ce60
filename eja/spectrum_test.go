package eja

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// checkFrame decomposes x and checks the result against the product alone.
func checkFrame(t *testing.T, c Cone, s *Spectrum, x []float64) {
	t.Helper()
	must(t, s.Decompose(x))
	zero := make([]float64, c.Dim())
	whole, rebuilt, previous := zero, zero, zero
	for i, v := range s.Values() {
		unit := make([]float64, c.Dim())
		s.Idempotent(unit, i)
		same(t, "idempotence", product(c, unit, unit), unit, 1e-13)
		same(t, "orthogonality", product(c, unit, previous), zero, 1e-13)
		near(t, "primitivity", c.Trace(unit), 1, 1e-13)
		whole, rebuilt, previous = plus(whole, 1, unit), plus(rebuilt, v, unit), unit
	}
	same(t, "completeness", whole, identity(c), 1e-13)
	same(t, "sum of idempotents", rebuilt, x, 1e-12)
	s.Compose(rebuilt, s.Values())
	same(t, "Compose", rebuilt, x, 1e-12)
}

func TestFrames(t *testing.T) {
	forCones(t, func(t *testing.T, c Cone, rng *rand.Rand) {
		s := NewSpectrum(c, 2)
		checkFrame(t, c, s, make([]float64, c.Dim()))
		checkFrame(t, c, s, identity(c))
		x := random(c, rng)
		checkFrame(t, c, s, x)
		least, greatest, err := Extremes(c, x)
		must(t, err)
		same(t, "extremes", []float64{least, greatest}, []float64{slices.Min(s.Values()), slices.Max(s.Values())}, 1e-12)
		values := slices.Clone(s.Values())
		must(t, s.DecomposeValues(x))
		same(t, "values alone", s.Values(), values, 1e-12)

		for i := range x { // Exact zeros, placed symmetrically.
			if math.Abs(x[i]) < 0.3 {
				x[i] = 0
			}
		}
		checkFrame(t, c, s, x)
	})
}

func TestClusteredEigenvalues(t *testing.T) {
	forCones(t, func(t *testing.T, c Cone, rng *rand.Rand) {
		s, trials := NewSpectrum(c, 1), 1
		if c == Octonion(3) {
			trials = 40
		}
		for _, gap := range slices.Repeat([]float64{0, 1e-16, 1e-15, 1e-14, 1e-12, 1e-8, 1e-4}, trials) {
			x, planted := random(c, rng), make([]float64, c.Rank())
			must(t, s.Decompose(x))
			for i := range planted {
				planted[i] = float64(rng.IntN(2)) + gap*rng.Float64()
			}
			s.Compose(x, planted)
			checkFrame(t, c, s, x)
			slices.Sort(planted)
			same(t, "eigenvalues", slices.Sorted(slices.Values(s.Values())), planted, 1e-13)
		}
	})
}

func TestHermitianMatchesRealEmbedding(t *testing.T) {
	const n = 60
	x, embedding := random(Hermitian(n), rand.New(rand.NewPCG(4, 4))), mat.NewSymDense(2*n, nil)
	for i := range n {
		for j := range n {
			embedding.SetSym(i, j, x[i*n+j])
			embedding.SetSym(n+i, n+j, x[i*n+j])
			embedding.SetSym(n+i, j, x[n*n+i*n+j])
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(embedding, false) {
		t.Fatal("gonum did not converge")
	}
	s, want := NewSpectrum(Hermitian(n), 2), eigen.Values(nil)
	must(t, s.Decompose(x))
	for i, v := range s.Values() {
		near(t, "eigenvalue", v, want[2*i], 1e-12)
	}
}

func TestPeirceDifferentiatesTheCube(t *testing.T) {
	forCones(t, func(t *testing.T, c Cone, rng *rand.Rand) {
		x, d, s := random(c, rng), random(c, rng), NewSpectrum(c, 1)
		must(t, s.Decompose(x))
		want := plus(product(c, product(c, x, x), d), 2, product(c, x, product(c, x, d)))
		v := s.Values()
		s.Peirce(d, d, func(i, j int) float64 { return v[i]*v[i] + v[i]*v[j] + v[j]*v[j] })
		same(t, "derivative", d, want, 1e-11)
	})
}

func TestHalfLine(t *testing.T) {
	s, x := NewSpectrum(Sum(SOC(1), SOC(1)), 1), []float64{0, math.Log(3)}
	must(t, s.Decompose(x))
	near(t, "ln tr exp", s.NormalizedExp(x), math.Log(8), 1e-15)
	same(t, "point", x, []float64{0.125, 0.375}, 1e-15)
	s.Peirce(x, x, func(int, int) float64 { return 8 })
	same(t, "Peirce", x, []float64{1, 3}, 1e-14)
}

func TestLargeSumOnThreads(t *testing.T) {
	c := Sum(Orthant(40000), Sum(slices.Repeat([]Cone{SOC(3)}, 20000)...), PSD(0), PSD(90), Hermitian(20), PSD(3))
	x := random(c, rand.New(rand.NewPCG(5, 5)))
	var results [2][]float64
	for i := range results {
		s := NewSpectrum(c, i+1)
		results[i] = make([]float64, c.Dim())
		must(t, s.Decompose(x))
		s.Compose(results[i], s.Values())
		same(t, "Compose", results[i], x, 1e-11)
		for summand, want := range map[int]int{-1: 0, 0: 0, 7: 0, 20001: 0, 20002: 90 * 90, 20003: 0, 20004: 9, 20005: 0} {
			if got := len(s.Vectors(summand)); got != want {
				t.Errorf("summand %d has %d vector entries, want %d", summand, got, want)
			}
		}
	}
	same(t, "one thread against two", results[0], results[1], 0)
}

func TestVectorsAreRows(t *testing.T) {
	x, s := random(PSD(5), rand.New(rand.NewPCG(6, 6))), NewSpectrum(PSD(5), 1)
	must(t, s.Decompose(x))
	for k, value := range s.Values() {
		v := s.Vectors(0)[5*k:][:5]
		near(t, "length", dot(v, v), 1, 1e-14)
		for i := range v {
			near(t, "Xv", dot(x[5*i:][:5], v), value*v[i], 1e-13)
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	forCones(t, func(t *testing.T, c Cone, rng *rand.Rand) {
		s, x := NewSpectrum(c, 2), random(c, rng)
		if err := s.DecomposeContext(ctx, x); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
		must(t, s.Decompose(x))
	})
}

func TestBadInput(t *testing.T) {
	decompose := func(c Cone, x ...float64) error { return NewSpectrum(c, 1).Decompose(x) }
	_, outside := Entropy(SOC(2), []float64{1, 2})
	for want, err := range map[string]error{
		"cone is nil":      decompose(nil),
		"summand 1 is nil": decompose(Sum(SOC(2), nil)),
		"Orthant(-1)":      decompose(Orthant(-1)),
		"SOC(0)":           decompose(Sum(PSD(1), SOC(0))),
		"RotatedSOC(1)":    Validate(RotatedSOC(1)),
		"Octonion(4)":      Validate(Octonion(4)),
		"too large":        Validate(PSD(math.MaxInt)),
		"4 entries, not 1": decompose(PSD(2), 1),
		"entry 2 is NaN":   decompose(Sum(Orthant(1), SOC(2)), 1, 1, math.NaN()),
		"overflows":        decompose(SOC(2), 1e308, 1e308),
		"eigenvalue 0":     Log(SOC(2), make([]float64, 2), []float64{1, 1}),
		"outside the cone": outside,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func BenchmarkNormalizedExp(b *testing.B) {
	million := Sum(slices.Repeat([]Cone{SOC(3)}, 1_000_000)...)
	for _, c := range []Cone{Orthant(1000), SOC(10), million, PSD(10), PSD(200), PSD(800), Hermitian(50), Quaternion(20), Octonion(3)} {
		b.Run(c.String(), func(b *testing.B) {
			x, dst, s := random(c, rand.New(rand.NewPCG(7, 7))), make([]float64, c.Dim()), NewSpectrum(c, 0)
			b.ReportAllocs()
			for b.Loop() {
				must(b, s.Decompose(x))
				s.NormalizedExp(dst)
			}
		})
	}
}
