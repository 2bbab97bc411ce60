package dense

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func referenceValues(t *testing.T, a Matrix) []float64 {
	t.Helper()
	// gonum's own scaling panics on extreme norms.
	data := clone(a).Data
	norm := max(floats.Norm(data, math.Inf(1)), 1e-305)
	floats.Scale(1/norm, data)
	var e mat.EigenSym
	if !e.Factorize(mat.NewSymDense(a.Rows, data), false) {
		t.Fatal("gonum did not converge")
	}
	values := e.Values(nil)
	floats.Scale(norm, values)
	return values
}

// roundoff is the error allowed at order n, relative to the norm.
func roundoff(n int) float64 { return epsilon * (24 + 12*math.Sqrt(float64(n))) }

// checkPairs checks that the last rows of vectors are orthonormal eigenvectors.
func checkPairs(t *testing.T, what string, a Matrix, values []float64, vectors Matrix, k int) {
	t.Helper()
	n, norm := a.Rows, floats.Norm(values, math.Inf(1))
	v := vectors.Slice(n-k, n, 0, n)
	image, gram := reference(v, N, a, T), reference(v, N, v, T)
	for i := range k {
		floats.AddScaled(image.Row(i), -values[n-k+i], v.Row(i))
		gram.Row(i)[i]--
	}
	near(t, what+" residual", image.Data, make([]float64, k*n), roundoff(n)*norm)
	near(t, what+" orthogonality", gram.Data, make([]float64, k*k), roundoff(n))
}

func checkEigen(t *testing.T, rng *rand.Rand, e *Eigen, f family) {
	t.Helper()
	n := f.a.Rows
	what, want := fmt.Sprintf("%s %d", f.name, n), referenceValues(t, f.a)
	tolerance := 2 * roundoff(n) * floats.Norm(want, math.Inf(1))
	a, values := random(rng, n, n), make([]float64, n)
	assign(a, f.a)
	vectors, intact := fenced(rng, n, n)

	must(t, e.Decompose(values, vectors, a))
	near(t, what+" Decompose", values, want, tolerance)
	checkPairs(t, what, a, values, vectors, n)
	if !slices.IsSorted(values) {
		t.Fatalf("%s: the values do not ascend", what)
	}

	window := values[n-1] - values[n-1-rng.IntN(min(n, 30))]
	k, err := e.Top(values, vectors, a, window)
	must(t, err)
	if cut := values[n-1] - window; k == 0 || values[n-k] < cut || k < n && values[n-k-1] >= cut {
		t.Fatalf("%s: %d values do not fill the window", what, k)
	}
	checkPairs(t, what+" Top", a, values, vectors, k)

	must(t, e.Values(values, a))
	near(t, what+" Values", values, want, tolerance)
	least, greatest, err := e.Extremes(a)
	must(t, err)
	near(t, what+" Extremes", []float64{least, greatest}, []float64{want[0], want[n-1]}, tolerance)
	if !intact() || !identical(a, f.a, false) {
		t.Fatalf("%s: wrote outside the outputs", what)
	}
}

func TestEigenOnHardSpectra(t *testing.T) {
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		e := Eigen{Threads: 2}
		for _, n := range []int{85, 1, 2, 3, 5, 10, 11, 17, 32, 33, 49} {
			for _, f := range families(rng, n) {
				checkEigen(t, rng, &e, f)
			}
		}
	})
}

func TestEigenBitsDoNotDependOnThreadsOrHistory(t *testing.T) {
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		const n = 251
		a, values, vectors := randomSymmetric(rng, n), New(2, n), [2]Matrix{New(n, n), New(n, n)}
		used := Eigen{Threads: 3}
		must(t, used.Values(make([]float64, n+9), randomSymmetric(rng, n+9)))
		must(t, used.Decompose(values.Row(0), vectors[0], a))
		must(t, new(Eigen).Decompose(values.Row(1), vectors[1], a))
		checkPairs(t, "random", a, values.Row(0), vectors[0], n)
		if !slices.Equal(values.Row(0), values.Row(1)) || !identical(vectors[0], vectors[1], false) {
			t.Error("the results differ")
		}
	})
}

// At this order the reduction has four bands, and threads share inner merges.
func TestEigenAtALargeOrder(t *testing.T) {
	if level == portable {
		t.Skip("too slow without vector kernels")
	}
	const n = 1031
	rng := seeded()
	want := slices.Sorted(slices.Values(randomVector(rng, n)))
	a := withSpectrum(rng, n, func(i int) float64 { return want[i] })
	values, vectors := make([]float64, n), New(n, n)
	k, err := (&Eigen{Threads: 2}).Top(values, vectors, a, 0.05)
	must(t, err)
	near(t, "values", values, want, roundoff(n))
	checkPairs(t, "planted", a, values, vectors, k)
}

func TestEigenRefusesWhatIsNotFinite(t *testing.T) {
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		var e Eigen
		for _, n := range []int{2, 13, 140} {
			values, vectors := make([]float64, n), New(n, n)
			for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
				a := randomSymmetric(rng, n)
				a.Data[rng.IntN(n*n)] = bad
				_, _, err := e.Extremes(a)
				if err == nil || e.Values(values, a) == nil || e.Decompose(values, vectors, a) == nil {
					t.Errorf("order %d: accepted %v", n, bad)
				}
			}
			a := symmetric(n, func(_, _ int) float64 { return math.MaxFloat64 })
			if err := e.Decompose(values, vectors, a); !errors.Is(err, errOverflow) {
				t.Errorf("order %d: an overflowing eigenvalue gives %v", n, err)
			}
		}
	})
}

func TestEigenStopsAtEveryPoll(t *testing.T) {
	const n = 100
	a, values, vectors := randomSymmetric(seeded(), n), make([]float64, n), New(n, n)
	left := 0
	e := Eigen{Threads: 2, Stop: func() bool { left--; return left == -1 }}
	for polls := 0; ; polls++ {
		left = polls
		err := e.Decompose(values, vectors, a)
		if left >= 0 && polls > 5 && err == nil {
			break
		}
		if !errors.Is(err, ErrStopped) {
			t.Fatalf("a stop at poll %d gives %v", polls, err)
		}
	}
	checkPairs(t, "after stops", a, values, vectors, n)
}

func TestEigenOfNothing(t *testing.T) {
	var e Eigen
	must(t, e.Decompose(nil, Matrix{}, Matrix{}))
	must(t, e.Values(nil, Matrix{}))
	if least, greatest, err := e.Extremes(Matrix{}); err != nil || least <= greatest {
		t.Errorf("Extremes gives %v, %v, %v", least, greatest, err)
	}
}

func TestSecularRootsInterlaceInFewSteps(t *testing.T) {
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		total, roots := 0, 0
		for trial := range 600 {
			n, spread := 2+rng.IntN(40), float64(trial%15)
			s := secular{make([]float64, n), make([]float64, n), math.Pow(10, 2-4*rng.Float64())}
			for i := range n {
				s.d[i] = s.d[max(i-1, 0)] + math.Pow(10, -spread*rng.Float64())/float64(n)
				s.weight[i] = math.Pow(10, -2*spread*rng.Float64())
			}
			floats.Scale(1/floats.Sum(s.weight), s.weight)
			shift := 0.0
			for i := range n {
				origin, tau, evaluations := s.root(i)
				if (origin-s.d[i])+tau <= 0 || i+1 < n && (origin-s.d[i+1])+tau >= 0 || evaluations > 30 {
					t.Fatalf("trial %d: root %d is %v%+v after %d evaluations", trial, i, origin, tau, evaluations)
				}
				shift += (origin - s.d[i]) + tau
				total, roots = total+evaluations, roots+1
			}
			near(t, "trace", []float64{shift}, []float64{s.rho}, roundoff(n)*(1+s.rho))
		}
		if mean := float64(total) / float64(roots); mean > 5 {
			t.Errorf("a root takes %.2f evaluations on average", mean)
		}
	})
}
