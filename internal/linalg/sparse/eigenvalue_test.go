package sparse

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func spectrum(t *testing.T, s *Matrix) []float64 {
	whole := mat.NewSymDense(s.Rows, nil)
	for i := range s.Rows {
		index, value := s.Row(i)
		for k, j := range index {
			whole.SetSym(i, int(j), value[k])
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(whole, false) {
		t.Fatal("gonum found no eigenvalues")
	}
	return eigen.Values(nil)
}

func TestMinEigenvalueIsAProvedBoundWithinTolerance(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 200 {
		n, size := 1+rng.IntN(60), math.Pow(10, float64(rng.IntN(13)-6))
		p := newPair(n)
		for range rng.IntN(4 * n) {
			p.add(rng.IntN(n), rng.IntN(n), size*float64(rng.IntN(5)-2))
		}
		s, tol := p.full.Matrix(), size*math.Pow(10, -float64(1+rng.IntN(9)))
		want := spectrum(t, s)[0]
		got, proved := MinEigenvalue(t.Context(), s, tol, 2)
		if !proved || got > want+1e-13*size || got < want-1.1*tol {
			t.Fatalf("trial %d: bound %g (proved %v) for %g within %g", trial, got, proved, want, tol)
		}
	}
}

// The Laplacian of a frustrated ring has eigenvalues 2 - 2 cos((2k+1)π/n), which
// crowd at the bottom. Its diagonal is not dominant by any margin.
func frustratedRing(n int, shift float64) (s *Matrix, least float64) {
	p := newPair(n)
	for i := range n {
		p.spring(i, (i+1)%n, math.Copysign(1, 0.5-float64(i)))
		p.add(i, i, shift)
	}
	return p.full.Matrix(), 2 - 2*math.Cos(math.Pi/float64(n)) + shift
}

func TestEstimateBracketsACrowdedSpectrum(t *testing.T) {
	const tol = 1e-4
	s := grid(30, -0.5).full.Matrix()
	s.Value[0] -= 0.3 // loosens Gershgorin's bound
	want := spectrum(t, s)[0]
	b := NewBounder(s, 1, 0)
	for range 20 {
		lo, hi := b.Estimate(t.Context(), tol, func(lo, hi float64) bool { return hi-lo <= tol })
		if lo > want || hi < want-1e-12 || hi-lo > tol {
			t.Fatalf("[%g, %g] for %g", lo, hi, want)
		}
	}
	if least, greatest := b.Extent(30); least < want-1e-3 || least > want+0.1 || greatest < 7.3 || greatest > 7.5 {
		t.Errorf("extent [%g, %g]", least, greatest)
	}
}

func TestProveTellsTheTwoSidesOfTheEigenvalue(t *testing.T) {
	s, least := frustratedRing(100, -3)
	b := NewBounder(s, 1, 0)
	if _, proved := b.Prove(t.Context(), least+1e-9); proved {
		t.Error("proved a bound above the eigenvalue")
	}
	if bound, proved := b.Prove(t.Context(), least-1e-9); !proved || bound > least || bound < least-2e-9 {
		t.Errorf("bound %g (proved %v) for %g", bound, proved, least)
	}
}

func TestMatrixTooLargeToFactorGetsAnEstimate(t *testing.T) {
	const n = proofRows + 2
	p := newPair(n)
	for i := 0; i < n; i += 2 {
		p.add(i, i, 3)
		p.add(i, i+1, 2) // eigenvalues -1 and 4
	}
	if got, proved := MinEigenvalue(t.Context(), p.full.Matrix(), 1e-6, 2); proved || got > -1 || got < -1-1e-6 {
		t.Errorf("bound %g, proved %v", got, proved)
	}
}

func TestMinEigenvalueOnCancellationAndNaN(t *testing.T) {
	s, least := frustratedRing(50, 1)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got, _ := MinEigenvalue(ctx, s, 1e-9, 1); !(got <= least) {
		t.Errorf("cancelled bound %g is above %g", got, least)
	}
	s.Value[7] = math.NaN()
	if got, proved := MinEigenvalue(t.Context(), s, 1e-9, 1); proved || !math.IsNaN(got) {
		t.Errorf("bound %g, proved %v", got, proved)
	}
}

// The least eigenvalues of a long path's Laplacian are 0 and about 10/n².
func TestLongPathIsBoundedCloserThanLanczosCould(t *testing.T) {
	const n, tol = 10_000, 1e-9
	for _, least := range []float64{-3e-7, 0, 0.25} {
		b := NewBuilder(n, n)
		for i := range n {
			if b.Add(i, i, least); i > 0 {
				// Uneven weights on the nodes keep Gershgorin's discs from the answer.
				u, v := 1+float64(i%3), 1+float64((i-1)%3)
				b.Add(i, i, v/u)
				b.Add(i-1, i-1, u/v)
				b.Add(i, i-1, -1)
				b.Add(i-1, i, -1)
			}
		}
		if bound, proved := MinEigenvalue(t.Context(), b.Matrix(), tol, 1); !proved || bound > least+1e-14 || bound < least-2*tol {
			t.Errorf("the bound on %g is %g, proved: %v", least, bound, proved)
		}
	}
}
