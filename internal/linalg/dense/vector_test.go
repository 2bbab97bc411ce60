package dense

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestElementwise(t *testing.T) {
	cases := map[string]struct {
		run  func(dst, x, y []float64)
		want func(dst, x, y float64) float64
	}{
		"Axpy":     {func(d, x, _ []float64) { Axpy(d, 3, x) }, func(d, x, _ float64) float64 { return d + 3*x }},
		"Scale":    {func(d, x, _ []float64) { Scale(d, 3, x) }, func(_, x, _ float64) float64 { return 3 * x }},
		"in place": {func(d, _, _ []float64) { Scale(d, 3, d) }, func(d, _, _ float64) float64 { return 3 * d }},
		"MulElem":  {MulElem, func(_, x, y float64) float64 { return x * y }},
		"Exp":      {func(d, x, _ []float64) { Exp(d, x, 0.5) }, func(_, x, _ float64) float64 { return math.Exp(x - 0.5) }},
	}
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for n := range 80 {
			x, y := random(rng, 1, n).Row(0), random(rng, 1, n).Row(0)
			near(t, "Dot", []float64{Dot(x, y)}, []float64{floats.Dot(x, y)}, 1e-14)
			for name, c := range cases {
				dst, intact := fenced(rng, 1, n)
				want := slices.Clone(dst.Row(0))
				for i := range want {
					want[i] = c.want(want[i], x[i], y[i])
				}
				c.run(dst.Row(0), x, y)
				near(t, name, dst.Row(0), want, 1e-15)
				if !intact() {
					t.Fatalf("%s wrote outside %d elements", name, n)
				}
			}
		}
	})
}

// exactExp squares a short series many times, in high precision.
func exactExp(x float64) float64 {
	const halvings = 100
	y := new(big.Float).SetPrec(256).SetFloat64(math.Ldexp(x, -halvings))
	y.Add(y, big.NewFloat(1))
	for range halvings {
		y.Mul(y, y)
	}
	result, _ := y.Float64()
	return result
}

func TestExpOverItsRange(t *testing.T) {
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		x, got := randomVector(rng, 2000), make([]float64, 2000)
		for i := range x {
			x[i] = 727*x[i] - 18
		}
		Exp(got, x, 0)
		for i := range x {
			want := exactExp(x[i])
			near(t, fmt.Sprint("exp ", x[i]), got[i:], []float64{want}, 2*(math.Nextafter(want, math.Inf(1))-want))
		}
		inf := math.Inf(1)
		special := []float64{math.NaN(), 0, -inf, -1e300, -746, 710, 1e300, inf}
		Exp(special, special, 0)
		if !math.IsNaN(special[0]) || !slices.Equal(special[1:], []float64{1, 0, 0, 0, inf, inf, inf}) {
			t.Errorf("special values give %v", special)
		}
	})
}

func TestMulVecAndTranspose(t *testing.T) {
	sizes := []int{0, 1, 3, 4, 7, 9, 17, 24, 31, 37, 45, 50, 63, 64, 131}
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, m := range sizes {
			for _, n := range sizes {
				a, x := random(rng, m, n), randomVector(rng, n)
				at, intact := fenced(rng, n, m)
				Transpose(at, a)
				for i := range m * n {
					near(t, "Transpose", at.Row(i % n)[i/n:], a.Row(i / n)[i%n:][:1], 0)
				}
				want := reference(a, N, View(n, 1, x), N).Data
				y, yIntact := fenced(rng, 1, m)
				MulVec(y.Row(0), a, N, x)
				near(t, "MulVec N", y.Row(0), want, 1e-13)
				MulVec(y.Row(0), at, T, x)
				near(t, "MulVec T", y.Row(0), want, 1e-13)
				if !intact() || !yIntact() {
					t.Fatalf("%d×%d: wrote outside the destination", m, n)
				}
			}
			a, intact := fenced(rng, m, m)
			want := symmetric(m, func(i, j int) float64 { return a.Row(i)[j] })
			if Mirror(a); !identical(a, want, false) || !intact() {
				t.Fatalf("Mirror is wrong at order %d", m)
			}
		}
	})
}

func TestCapLevel(t *testing.T) {
	for name, want := range map[string]instructionSet{"": vector, "portable": portable, " Portable": portable, vectorName: vector, "avx512": vector, "sse": vector} {
		if got := capLevel(vector, name); got != want {
			t.Errorf("%q caps the level at %s", name, levelNames[got])
		}
	}
}
