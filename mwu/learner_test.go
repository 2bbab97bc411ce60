package mwu_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/mwu"
)

// shape is a cone with a source of Gaussian elements.
type shape struct {
	eja.Cone
	fill func(x []float64, rng *rand.Rand)
}

func vectorShape(c eja.Cone) shape {
	return shape{c, func(x []float64, rng *rand.Rand) {
		for i := range x {
			x[i] = rng.NormFloat64()
		}
	}}
}

func matrixShape(c eja.Cone) shape {
	n := c.Rank()
	return shape{c, func(x []float64, rng *rand.Rand) {
		for at := range x {
			part, i, j := at/(n*n), at/n%n, at%n
			mirror, v := part*n*n+j*n+i, rng.NormFloat64()
			if part == 0 {
				x[at], x[mirror] = v, v
			} else if i < j {
				x[at], x[mirror] = v, -v
			}
		}
	}}
}

func sumShape(a, b shape) shape {
	return shape{eja.Sum(a.Cone, b.Cone), func(x []float64, rng *rand.Rand) {
		a.fill(x[:a.Dim()], rng)
		b.fill(x[a.Dim():], rng)
	}}
}

var allShapes = []shape{
	vectorShape(eja.Orthant(1)), vectorShape(eja.Orthant(6)), vectorShape(eja.SOC(4)), vectorShape(eja.RotatedSOC(4)),
	matrixShape(eja.PSD(4)), matrixShape(eja.Hermitian(3)), matrixShape(eja.Quaternion(3)), matrixShape(eja.Octonion(3)),
	sumShape(vectorShape(eja.Orthant(2)), sumShape(vectorShape(eja.SOC(3)), matrixShape(eja.PSD(3)))),
}

var allSteps = map[string]mwu.Step{
	"fixed": mwu.Fixed(0.7), "horizon": mwu.Horizon(60), "doubling": mwu.Doubling(), "adaptive": mwu.Adaptive(),
}

// unit scales x to spectral norm one, unless it is zero.
func (s shape) unit(t *testing.T, x []float64) []float64 {
	least, greatest, err := eja.Extremes(s.Cone, x)
	succeed(t, err)
	if norm := max(-least, greatest); norm > 1e-9 {
		floats.Scale(1/norm, x)
	}
	return x
}

func (s shape) random(t *testing.T, rng *rand.Rand) []float64 {
	x := make([]float64, s.Dim())
	s.fill(x, rng)
	return s.unit(t, x)
}

func succeed(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func agree(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if floats.HasNaN(got) || floats.Distance(got, want, math.Inf(1)) > tolerance {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

func learnerOn(t testing.TB, cone eja.Cone, settings mwu.Settings) *mwu.SCMWU {
	t.Helper()
	l, err := mwu.New(cone, settings)
	succeed(t, err)
	return l
}

// forSettings runs check with each schedule, plain and optimistic.
func forSettings(t *testing.T, name string, check func(t *testing.T, s mwu.Settings, rng *rand.Rand)) {
	for step := range allSteps {
		for _, optimistic := range []bool{false, true} {
			t.Run(fmt.Sprint(name, "/", step, "/", optimistic), func(t *testing.T) {
				check(t, mwu.Settings{Step: allSteps[step], Optimistic: optimistic}, rand.New(rand.NewPCG(1, 2)))
			})
		}
	}
}

func TestFormsAgree(t *testing.T) {
	for _, s := range allShapes {
		forSettings(t, s.String(), func(t *testing.T, settings mwu.Settings, rng *rand.Rand) {
			leader := learnerOn(t, s.Cone, settings)
			settings.Form = mwu.MirrorDescent
			mirror := learnerOn(t, s.Cone, settings)
			for range 40 {
				loss := s.random(t, rng)
				succeed(t, errors.Join(leader.Update(loss), mirror.Update(loss)))
				agree(t, "point", mirror.Play(), leader.Play(), 1e-12)
			}
		})
	}
}

// Both objectives are convex, so a point that beats all its neighbours in the
// trace-one slice is the minimiser. The exponential is never used.
func TestIterateMinimisesBothObjectives(t *testing.T) {
	const eta = 0.3
	for _, s := range allShapes[1:] {
		rng, l := rand.New(rand.NewPCG(3, 4)), learnerOn(t, s.Cone, mwu.Settings{Step: mwu.Fixed(eta)})
		var last, loss []float64
		for range 5 {
			last, loss = slices.Clone(l.Play()), s.random(t, rng)
			succeed(t, l.Update(loss))
		}
		objectives := func(x []float64) (leader, mirror float64) {
			entropy, err := eja.Entropy(s.Cone, x)
			succeed(t, err)
			divergence, err := eja.Divergence(s.Cone, x, last)
			succeed(t, err)
			return eta*s.Inner(l.CumulativeLoss(), x) - entropy, eta*s.Inner(loss, x) + divergence
		}
		leader, mirror := objectives(l.Play())
		for range 40 {
			d := s.random(t, rng)
			for _, step := range []float64{1e-2, 1e-5, -1e-5} {
				x := floats.AddScaledTo(make([]float64, len(d)), l.Play(), step, d)
				floats.Scale(1/s.Trace(x), x)
				if a, b := objectives(x); a < leader-1e-13 || b < mirror-1e-13 {
					t.Fatalf("%v: a neighbour is better by %v and %v", s, leader-a, mirror-b)
				}
			}
		}
	}
}

// checkRegret plays adversaries that are random, constant, and aimed at the
// learner's point, and checks the regret against its definition and its bound.
func checkRegret(t *testing.T, build func() mwu.Player, random func() []float64, aimed func([]float64) []float64) {
	constant := random()
	for _, adversary := range []func([]float64) []float64{
		func([]float64) []float64 { return random() },
		func([]float64) []float64 { return constant },
		aimed,
	} {
		l, paid, total := build(), 0.0, make([]float64, len(constant))
		for round := range 60 {
			loss := adversary(l.Play())
			paid += l.Cost(loss, l.Play())
			floats.Add(total, loss)
			succeed(t, l.Update(loss))
			if !(l.Regret() <= l.Bound()+1e-12) { // Gradient descent can meet its bound exactly.
				t.Fatalf("round %d: regret %v exceeds %v", round, l.Regret(), l.Bound())
			}
		}
		best, err := l.Best(total)
		succeed(t, err)
		agree(t, "regret", []float64{l.Regret()}, []float64{paid - best}, 1e-10)
	}
}

func TestRegretOnCones(t *testing.T) {
	for _, s := range allShapes {
		forSettings(t, s.String(), func(t *testing.T, settings mwu.Settings, rng *rand.Rand) {
			aimed := func(point []float64) []float64 {
				loss := floats.AddScaledTo(make([]float64, len(point)), point, 1e-3, s.random(t, rng))
				mean := s.Trace(loss) / float64(s.Rank())
				succeed(t, eja.Apply(s.Cone, loss, loss, func(v float64) float64 { return math.Copysign(1, v-mean) }))
				return loss
			}
			checkRegret(t, func() mwu.Player { return learnerOn(t, s.Cone, settings) },
				func() []float64 { return s.random(t, rng) }, aimed)
		})
	}
}

func TestRegretOnBalls(t *testing.T) {
	for name, build := range map[string]func(mwu.Settings) (mwu.Player, error){
		"ball":    func(s mwu.Settings) (mwu.Player, error) { return mwu.NewBall(3, s) },
		"descent": func(s mwu.Settings) (mwu.Player, error) { return mwu.NewGradientDescent(3, s) },
	} {
		forSettings(t, name, func(t *testing.T, settings mwu.Settings, rng *rand.Rand) {
			toward := func(point []float64) []float64 {
				loss := slices.Clone(point)
				for i := range loss {
					loss[i] += 1e-3 * rng.NormFloat64()
				}
				return floats.ScaleTo(loss, 1/floats.Norm(loss, 2), loss)
			}
			checkRegret(t, func() mwu.Player {
				l, err := build(settings)
				succeed(t, err)
				return l
			}, func() []float64 { return toward(make([]float64, 3)) }, toward)
		})
	}
}

func TestClosedForms(t *testing.T) {
	loss, settings := []float64{0.6, -0.8}, mwu.Settings{Step: mwu.Fixed(0.4)}
	ball, err := mwu.NewBall(2, settings)
	succeed(t, err)
	descent, err := mwu.NewGradientDescent(2, settings)
	succeed(t, err)
	settings.Optimistic = true
	hedge := learnerOn(t, eja.Orthant(2), settings)
	for round := 1.0; round < 6; round++ {
		succeed(t, errors.Join(ball.Update(loss), descent.Update(loss), hedge.Update(loss)))
		reach := math.Tanh(0.4 * round)
		agree(t, "ball", ball.Play(), []float64{-0.6 * reach, 0.8 * reach}, 1e-14)
		reach = min(1, 0.4*round)
		agree(t, "descent", descent.Play(), []float64{-0.6 * reach, 0.8 * reach}, 1e-14)
		first := 1 / (1 + math.Exp(0.4*1.4*(round+1)))
		agree(t, "optimistic", hedge.Play(), []float64{first, 1 - first}, 1e-14)
	}
}

func TestBoundsMatchTheirFormulas(t *testing.T) {
	const rounds, width = 100, 3
	bound := func(step mwu.Step) float64 {
		l := learnerOn(t, eja.Orthant(3), mwu.Settings{Step: step, Width: width})
		for range rounds {
			succeed(t, l.Update([]float64{width, 0, -1}))
		}
		return l.Bound()
	}
	root := width * math.Sqrt(rounds*math.Log(3))
	agree(t, "fixed and horizon", []float64{bound(mwu.Fixed(0.1)), bound(mwu.Horizon(rounds))},
		[]float64{0.1*width*width*rounds + math.Log(3)/0.1, 2 * root}, 1e-10)
	if b := bound(mwu.Doubling()); b < 2*root || b > 2*math.Sqrt2/(math.Sqrt2-1)*root {
		t.Errorf("doubling: %v", b/root)
	}
	if b := bound(mwu.Adaptive()); b < 2*root || b > 3*root {
		t.Errorf("adaptive: %v", b/root)
	}
}

func TestRefusedLossLeavesNoTrace(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, form := range []mwu.Form{mwu.FTRL, mwu.MirrorDescent} {
		settings := mwu.Settings{Step: mwu.Fixed(0.5), Form: form, Optimistic: true}
		l, twin := learnerOn(t, eja.SOC(2), settings), learnerOn(t, eja.SOC(2), settings)
		for range 3 {
			if err := l.Update([]float64{0.6, 0.6}); !errors.Is(err, mwu.ErrWidth) {
				t.Errorf("wide loss: %v", err)
			}
			if err := l.UpdateContext(ctx, []float64{0, 1}); !errors.Is(err, context.Canceled) {
				t.Errorf("cancelled: %v", err)
			}
			succeed(t, errors.Join(l.Update([]float64{0.2, 0.7}), twin.Update([]float64{0.2, 0.7})))
		}
		agree(t, "point", l.Play(), twin.Play(), 0)
		agree(t, "accounts", []float64{l.Regret(), l.Bound(), float64(l.Rounds())}, []float64{twin.Regret(), twin.Bound(), 3}, 0)
	}
}

func TestHugeLosses(t *testing.T) {
	for _, form := range []mwu.Form{mwu.FTRL, mwu.MirrorDescent} {
		l := learnerOn(t, eja.PSD(2), mwu.Settings{Step: mwu.Fixed(1), Width: math.Inf(1), Form: form})
		succeed(t, l.Update([]float64{0, 1e6, 1e6, 0}))
		agree(t, "vertex", l.Play(), []float64{0.5, -0.5, -0.5, 0.5}, 1e-12)
		succeed(t, l.Update([]float64{0, -1e6, -1e6, 0}))
		agree(t, "centre", l.Play(), []float64{0.5, 0, 0, 0.5}, 1e-9)
		if !math.IsInf(l.Bound(), 1) {
			t.Errorf("the bound is %v", l.Bound())
		}
	}
}

func TestLearnerErrors(t *testing.T) {
	build := func(c eja.Cone, s mwu.Settings) error {
		_, err := mwu.New(c, s)
		return err
	}
	cone := eja.Orthant(2)
	_, flat := mwu.NewBall(0, mwu.Settings{})
	for want, err := range map[string]error{
		"cone is nil":       build(nil, mwu.Settings{}),
		"no point":          build(eja.Sum(), mwu.Settings{}),
		"step is NaN":       build(cone, mwu.Settings{Step: mwu.Fixed(math.NaN())}),
		"horizon is 0":      build(cone, mwu.Settings{Step: mwu.Horizon(0)}),
		"width is -1":       build(cone, mwu.Settings{Width: -1}),
		"infinite width":    build(cone, mwu.Settings{Width: math.Inf(1)}),
		"form 7":            build(cone, mwu.Settings{Form: 7}),
		"dimension is 0":    flat,
		"3 entries, not 2":  learnerOn(t, cone, mwu.Settings{}).Update(make([]float64, 3)),
		"1 of the loss is ": learnerOn(t, cone, mwu.Settings{}).Update([]float64{0, math.NaN()}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func BenchmarkRound(b *testing.B) {
	for _, s := range []shape{vectorShape(eja.Orthant(1000)), vectorShape(eja.SOC(10)), matrixShape(eja.PSD(30))} {
		b.Run(s.String(), func(b *testing.B) {
			l, loss := learnerOn(b, s.Cone, mwu.Settings{Step: mwu.Fixed(1e-6), Width: 100}), make([]float64, s.Dim())
			s.fill(loss, rand.New(rand.NewPCG(5, 6)))
			b.ReportAllocs()
			for b.Loop() {
				if err := l.Update(loss); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
