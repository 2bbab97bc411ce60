package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// eachLevel runs a test on every instruction set that the processor has.
func eachLevel(t *testing.T, test func(t *testing.T, rng *rand.Rand)) {
	t.Helper()
	defer func(old instructionSet) { level = old }(level)
	for level = portable; level <= bestLevel(); level++ {
		t.Run(Level(), func(t *testing.T) { test(t, seeded()) })
	}
}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func randomVector(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = 2*rng.Float64() - 1
	}
	return x
}

// fenced returns a random matrix with NaN before, between and after its rows,
// and a function that reports whether those are still there.
func fenced(rng *rand.Rand, rows, cols int) (a Matrix, intact func() bool) {
	left := rng.IntN(4)
	whole := New(rows+2, cols+left+rng.IntN(3))
	for i := range whole.Data {
		whole.Data[i] = math.NaN()
	}
	a = whole.Slice(1, rows+1, left, left+cols)
	for i := range rows {
		copy(a.Row(i), randomVector(rng, cols))
	}
	return a, func() bool {
		for i := range whole.Rows {
			for j, x := range whole.Row(i) {
				if (i == 0 || i > rows || j < left || j >= left+cols) && math.Float64bits(x) != math.Float64bits(math.NaN()) {
					return false
				}
			}
		}
		return true
	}
}

func random(rng *rand.Rand, rows, cols int) Matrix {
	a, _ := fenced(rng, rows, cols)
	return a
}

func assign(dst, a Matrix) {
	for i := range a.Rows {
		copy(dst.Row(i), a.Row(i))
	}
}

func clone(a Matrix) Matrix {
	c := New(a.Rows, a.Cols)
	assign(c, a)
	return c
}

func symmetric(n int, element func(i, j int) float64) Matrix {
	a := New(n, n)
	for i := range n {
		for j := range i + 1 {
			a.Row(i)[j] = element(i, j)
			a.Row(j)[i] = a.Row(i)[j]
		}
	}
	return a
}

func randomSymmetric(rng *rand.Rand, n int) Matrix {
	return symmetric(n, func(_, _ int) float64 { return rng.NormFloat64() })
}

// reference returns opA(a)·opB(b) as gonum computes it.
func reference(a Matrix, opA Op, b Matrix, opB Op) Matrix {
	m, k := a.shape(opA)
	_, n := b.shape(opB)
	c := New(m, n)
	form := func(a Matrix, op Op) mat.Matrix {
		d := mat.NewDense(a.Rows, a.Cols, clone(a).Data)
		if op == T {
			return d.T()
		}
		return d
	}
	if m*n*k > 0 {
		mat.NewDense(m, n, c.Data).Mul(form(a, opA), form(b, opB))
	}
	return c
}

func near(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance) {
			t.Fatalf("%s: element %d is %g, want %g within %g", what, i, got[i], want[i], tolerance)
		}
	}
}

// part returns row i, up to the diagonal if lower.
func part(a Matrix, i int, lower bool) []float64 {
	if lower {
		return a.Row(i)[:min(i+1, a.Cols)]
	}
	return a.Row(i)
}

func identical(a, b Matrix, lower bool) bool {
	for i := range a.Rows {
		if !slices.Equal(part(a, i, lower), part(b, i, lower)) {
			return false
		}
	}
	return true
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
