package quadratic

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// gram returns B'B for a random B of that rank, with that share of nonzero entries.
func gram(rng *rand.Rand, n, rank int, density float64) *mat.SymDense {
	b := mat.NewDense(n, rank, nil)
	b.Apply(func(_, _ int, _ float64) float64 {
		if rng.Float64() < density {
			return rng.NormFloat64()
		}
		return 0
	}, b)
	var p mat.SymDense
	p.SymOuterK(1, b)
	return &p
}

// formOf returns x'Px in random units, with coefficients of that many digits.
func formOf(rng *rand.Rand, p *mat.SymDense, digits int) (f *Form[int], units []float64) {
	f, units = new(Form[int]), make([]float64, p.SymmetricDim())
	for i := range units {
		units[i] = math.Pow(10, 40*rng.Float64()-20)
		for j := range i + 1 {
			v, _ := strconv.ParseFloat(strconv.FormatFloat(p.At(i, j)*units[i]*units[j], 'g', digits, 64), 64)
			if i != j {
				v *= 2
			}
			f.Add(i, j, v)
		}
	}
	return f, units
}

func TestRoundedSingularFormsAreConvexInAnyUnits(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for k := range 300 {
		n := 1 + rng.IntN(40)
		f, _ := formOf(rng, gram(rng, n, 1+rng.IntN(n), rng.Float64()), 7+rng.IntN(11))
		if got := f.Nonconvex(); got != nil {
			t.Fatalf("case %d: not convex in %v", k, got)
		}
	}
}

func TestCulpritsAreNotConvexAlone(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for k := range 300 {
		n := 2 + rng.IntN(30)
		p := gram(rng, n, 1+rng.IntN(n-1), 0.1+rng.Float64())
		for i := range n {
			p.SetSym(i, i, p.At(i, i)*0.999-1e-9)
		}
		f, _ := formOf(rng, p, 17)
		culprits := f.Nonconvex()
		if culprits == nil {
			t.Fatalf("case %d: taken for convex", k)
		}
		var part mat.SymDense
		part.SubsetSym(p, culprits)
		if new(mat.Cholesky).Factorize(&part) {
			t.Fatalf("case %d: the form is convex in %v", k, culprits)
		}
	}
}

func TestSmallForms(t *testing.T) {
	type term struct {
		i, j string
		coef float64
	}
	for name, c := range map[string]struct {
		terms []term
		want  []string
	}{
		"empty":         {},
		"tiny negative": {[]term{{"a", "a", 1e9}, {"b", "b", -1e-30}}, []string{"b"}},
		"bilinear":      {[]term{{"c", "c", 1}, {"a", "b", 1e-30}}, []string{"a", "b"}},
		"cancelling":    {[]term{{"a", "a", 0.3}, {"a", "a", -0.1}, {"a", "a", -0.2}, {"a", "b", 1}, {"b", "a", -1}}, nil},
		"overflowing":   {[]term{{"a", "a", 1e308}, {"a", "a", 1e308}}, []string{"a"}},
		"one component of two": {[]term{
			{"a", "a", 1}, {"b", "b", 1}, {"c", "c", 1}, {"a", "b", -1.6}, {"b", "c", -1.6},
			{"x", "x", 1}, {"y", "y", 1}, {"z", "z", 1}, {"x", "y", 1.6}, {"y", "z", 1.6}, {"x", "z", 1.6},
		}, []string{"a", "b", "c"}},
	} {
		var f Form[string]
		for _, t := range c.terms {
			f.Add(t.i, t.j, t.coef)
		}
		if got := f.Nonconvex(); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
