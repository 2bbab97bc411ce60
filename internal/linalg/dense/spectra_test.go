package dense

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// withSpectrum hides the given eigenvalues behind a few random reflections.
func withSpectrum(rng *rand.Rand, n int, value func(i int) float64) Matrix {
	a := tridiagonalOf(n, value, func(int) float64 { return 0 })
	for range 3 {
		v := randomVector(rng, n)
		floats.Scale(math.Sqrt2/floats.Norm(v, 2), v)
		w := reference(a, N, View(n, 1, v), N).Data
		floats.AddScaled(w, -0.5*floats.Dot(w, v), v)
		old := a
		a = symmetric(n, func(i, j int) float64 { return old.Row(i)[j] - v[i]*w[j] - w[i]*v[j] })
	}
	return a
}

func tridiagonalOf(n int, diag, off func(i int) float64) Matrix {
	return symmetric(n, func(i, j int) float64 {
		switch i - j {
		case 0:
			return diag(i)
		case 1:
			return off(j)
		}
		return 0
	})
}

type family struct {
	name string
	a    Matrix
}

// families returns matrices of order n that are hard on one phase or another.
func families(rng *rand.Rand, n int) []family {
	constant := func(x float64) func(int) float64 { return func(int) float64 { return x } }
	scaled := func(s float64) Matrix { return symmetric(n, func(_, _ int) float64 { return s * rng.NormFloat64() }) }
	decay := func(i int) float64 { return math.Pow(1e-20, float64(i)/float64(n)) }
	wild := func(int) float64 { return rng.NormFloat64() * math.Pow(10, -18*rng.Float64()) }
	glued := func(glue float64) Matrix {
		return tridiagonalOf(n, func(i int) float64 { return math.Abs(float64(i%21 - 10)) }, func(i int) float64 {
			if i%21 == 20 {
				return glue
			}
			return 1
		})
	}
	thin := random(rng, n, 3)
	return []family{
		{"random", scaled(1)},
		{"huge", scaled(1e300)},
		{"tiny", scaled(1e-300)},
		{"zero", New(n, n)},
		{"identity", tridiagonalOf(n, constant(1), constant(0))},
		{"diagonal", tridiagonalOf(n, wild, constant(0))},
		{"ones", symmetric(n, func(_, _ int) float64 { return 1 })},
		{"low rank", reference(thin, N, thin, T)},
		{"Laplacian", tridiagonalOf(n, constant(2), constant(-1))},
		{"Clement", tridiagonalOf(n, constant(0), func(i int) float64 { return math.Sqrt(float64((i + 1) * (n - 1 - i))) })},
		{"Wilkinson", tridiagonalOf(n, func(i int) float64 { return math.Abs(float64(i - n/2)) }, constant(1))},
		{"glued", glued(1e-8)},
		{"barely glued", glued(1e-14)},
		{"wild", tridiagonalOf(n, wild, wild)},
		{"hollow", tridiagonalOf(n, constant(0), wild)},
		{"graded down", symmetric(n, func(i, j int) float64 { return decay(i) * decay(j) * rng.NormFloat64() })},
		{"graded up", symmetric(n, func(i, j int) float64 { return decay(n-1-i) * decay(n-1-j) * rng.NormFloat64() })},
		{"geometric", withSpectrum(rng, n, decay)},
		{"repeated", withSpectrum(rng, n, func(i int) float64 { return float64(i%3 - 1) })},
		{"clustered", withSpectrum(rng, n, func(i int) float64 { return float64(i%2) + 1e-13*rng.Float64() })},
		{"blocks", symmetric(n, func(i, j int) float64 { return float64(max(0, 1+j/7-i/7)) * rng.NormFloat64() })},
	}
}
