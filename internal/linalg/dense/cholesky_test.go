package dense

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// plantedFactor returns a well-conditioned lower trapezoid L, and the panel that
// factors into it, with NaN above the diagonal.
func plantedFactor(rng *rand.Rand, rows, cols int) (l, panel Matrix) {
	l = clone(random(rng, rows, cols))
	for j := range cols {
		clear(l.Row(j)[j:])
		l.Row(j)[j] = 2 + math.Sqrt(float64(cols))
	}
	panel = reference(l, N, l.Slice(0, cols, 0, cols), T)
	for i := range cols {
		for j := i + 1; j < cols; j++ {
			panel.Row(i)[j] = math.NaN()
		}
	}
	return l, panel
}

func TestCholeskyRecoversAPlantedFactor(t *testing.T) {
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, cols := range []int{0, 1, 2, 3, 8, 12, 13, 31, 48, 49, 97, 203} {
			for _, extra := range []int{0, 1, 67, 300} {
				rows, what := cols+extra, fmt.Sprintf("%d+%d rows", cols, extra)
				want, threaded := plantedFactor(rng, rows, cols)
				panel, intact := fenced(rng, rows, cols)
				assign(panel, threaded)
				floor := make([]float64, cols)
				if CholeskyGuarded(1, panel, floor)+CholeskyGuarded(3, threaded, floor) != 0 {
					t.Fatalf("%s: dropped a pivot", what)
				}
				for i := range rows {
					near(t, what, panel.Row(i), part(want, i, true), 1e-13)
				}
				if !intact() || !identical(panel, threaded, true) {
					t.Fatalf("%s: wrote outside the panel, or depends on the threads", what)
				}
			}
		}
	})
}

func TestCholeskySolvesAndRefuses(t *testing.T) {
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range []int{1, 7, 8, 9, 40, 131} {
			l, a := plantedFactor(rng, n, n)
			for _, bad := range []float64{0, -1, math.NaN(), math.Inf(1)} {
				spoiled, j := clone(a), rng.IntN(n)
				if spoiled.Row(j)[j] = bad; Cholesky(2, spoiled) {
					t.Errorf("order %d: accepted %v on the diagonal", n, bad)
				}
			}
			want := randomVector(rng, n)
			x := reference(l, N, reference(l, T, View(n, 1, want), N), N).Data
			if !Cholesky(2, a) {
				t.Fatalf("order %d: refused a positive definite matrix", n)
			}
			CholeskySolve(a, x)
			near(t, "solution", x, want, 1e-13)
		}
	})
}

func TestCholeskyGuardedDropsDependentRows(t *testing.T) {
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range []int{6, 30, 130} {
			b, repeats := random(rng, n, 2*n), []int{2, n / 2, n - 1}
			for _, j := range repeats {
				copy(b.Row(j), b.Row(j%2))
			}
			a := reference(b, N, b, T)
			l, rhs := clone(a), reference(a, N, random(rng, n, 1), N).Data
			if got := CholeskyGuarded(2, l, slices.Repeat([]float64{1e-9}, n)); got != len(repeats) {
				t.Fatalf("order %d: dropped %d pivots, want %d", n, got, len(repeats))
			}
			x := slices.Clone(rhs)
			CholeskySolve(l, x)
			near(t, "residual", reference(a, N, View(n, 1, x), N).Data, rhs, 1e-11)
			for _, j := range repeats {
				near(t, "pivot", l.Row(j)[j:], []float64{1e64}, 0)
				near(t, "dropped variable", x[j:], []float64{0}, 1e-100)
			}
		}
	})
}
