package dense

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

func operandOf(rng *rand.Rand, rows, cols int, op Op) Matrix {
	if op == T {
		return random(rng, cols, rows)
	}
	return random(rng, rows, cols)
}

func checkProduct(t *testing.T, rng *rand.Rand, m, n, k int, opA, opB Op, lower bool) {
	t.Helper()
	alpha, beta := 2*rng.Float64()-1, []float64{0, 1, -0.5}[rng.IntN(3)]
	what := fmt.Sprintf("%d×%d×%d, transposed %v %v, lower %v, beta %v", m, n, k, opA, opB, lower, beta)
	a, b := operandOf(rng, m, k, opA), operandOf(rng, k, n, opB)
	c, intact := fenced(rng, m, n)
	want := reference(a, opA, b, opB)
	for i := range m {
		for j, x := range c.Row(i) {
			want.Row(i)[j] = alpha*want.Row(i)[j] + beta*x
			if beta == 0 {
				c.Row(i)[j] = math.NaN()
			}
		}
	}
	multiply, threaded := Mul, clone(c)
	if lower {
		multiply = MulLower
	}
	multiply(1, c, alpha, a, opA, b, opB, beta)
	multiply(2+rng.IntN(4), threaded, alpha, a, opA, b, opB, beta)
	for i := range m {
		near(t, what, c.Row(i), part(want, i, lower), 1e-15*float64(k+1))
	}
	if !intact() {
		t.Fatalf("%s: wrote outside c", what)
	}
	if !identical(c, threaded, lower) {
		t.Fatalf("%s: the bits depend on the threads", what)
	}
}

func TestMulOnEveryTile(t *testing.T) {
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for m := range 18 {
			for n := range 51 {
				checkProduct(t, rng, m, n, rng.IntN(14), rng.IntN(2) == 0, rng.IntN(2) == 0, rng.IntN(4) == 0)
			}
		}
	})
}

func TestMulOnEveryPlan(t *testing.T) {
	shapes := [][3]int{
		{1, 150, 131}, {5, 1030, 130}, {29, 131, 200}, {300, 7, 270}, {9, 11, 2100},
		{107, 101, 141}, {131, 250, 259}, {150, 150, 29}, {260, 70, 50},
	}
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, s := range shapes {
			for form := range 4 {
				checkProduct(t, rng, s[0], s[1], s[2], form&1 != 0, form&2 != 0, false)
				checkProduct(t, rng, s[0], s[1], s[2], form&1 != 0, form&2 != 0, true)
			}
		}
	})
}

func TestBadShapesPanicBeforeTheKernels(t *testing.T) {
	short := Matrix{Rows: 3, Cols: 3, Stride: 3, Data: make([]float64, 8)}
	for name, call := range map[string]func(){
		"inner":     func() { Mul(1, New(2, 2), 1, New(2, 3), N, New(2, 2), N, 0) },
		"short":     func() { Mul(1, New(3, 3), 1, short, N, New(3, 3), N, 0) },
		"transpose": func() { Transpose(New(2, 3), New(2, 3)) },
		"wide":      func() { CholeskyGuarded(1, New(2, 3), make([]float64, 3)) },
		"vector":    func() { Axpy(make([]float64, 3), 1, make([]float64, 2)) },
		"slice":     func() { New(2, 2).Slice(0, 1, 0, 3) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			call()
		})
	}
}
