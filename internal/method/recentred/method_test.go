package recentred

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve/internal/bench/planted"
	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
)

func settings(eps float64) method.Settings {
	return method.Settings{Eps: eps, Threads: 1, MemoryLimit: 1 << 30, Counts: &method.Counts{}}
}

func must(t *testing.T, err error) {
	if t.Helper(); err != nil {
		t.Fatal(err)
	}
}

func start(t *testing.T, p *model.Problem, eps float64) *Method {
	m, err := New(t.Context(), standard.New(p, 1), settings(eps), nil)
	must(t, err)
	return m
}

// round plays one, unless the point has the claim.
func round(t *testing.T, m *Method, claim method.Claim) (reached bool, err error) {
	play, err := m.Play(t.Context())
	if err != nil || play.Claim == claim {
		return err == nil, err
	}
	if err := m.Respond(t.Context()); err != nil {
		return false, err
	}
	return false, m.Update(t.Context())
}

func playUntil(t *testing.T, m *Method, claim method.Claim) {
	for reached := false; !reached; {
		var err error
		reached, err = round(t, m, claim)
		must(t, err)
	}
}

func TestPlantedOptimaTakeFewRounds(t *testing.T) {
	var rounds []int
	for seed := range uint64(90) {
		in := planted.New(planted.Spec{Seed: seed, Kind: planted.Optimum, Trace: model.TraceKind(seed % 3), General: seed%2 == 0})
		m := start(t, in.Problem, 1e-7)
		playUntil(t, m, method.Solved)
		got := judge.New(in.Problem, 1).Measure(t.Context(), m.Answer(t.Context()), 1e-7)
		if got.Error() > 1e-6 || math.Abs(got.Objective-in.Objective) > 1e-6*(1+math.Abs(in.Objective)) {
			t.Errorf("seed %d: the objective is %g, want %g, and the error %g", seed, got.Objective, in.Objective, got.Error())
		}
		rounds = append(rounds, m.counts.Rounds)
	}
	if slices.Sort(rounds); rounds[len(rounds)/2] > 12 {
		t.Errorf("the rounds are %v", rounds)
	}
}

func TestProofsComeFromTheSameRun(t *testing.T) {
	for seed := range uint64(30) {
		p := planted.New(planted.Spec{Seed: seed, Kind: planted.Infeasible, General: seed%2 == 0}).Problem
		m, proved := start(t, p, 1e-6), false
		for !proved {
			playUntil(t, m, method.NoPoint)
			for claim, draft := range m.Proofs(t.Context()) {
				if claim == method.NoPoint && !proved {
					_, proved = judge.New(p, 1).Proof(t.Context(), draft)
				}
			}
		}
	}
}

func TestARunThatStopsGainingEnds(t *testing.T) {
	m := start(t, planted.New(planted.Spec{Seed: 3, Kind: planted.Optimum}).Problem, 1e-300)
	var err error
	for n := 0; err == nil && n < 300; n++ {
		_, err = round(t, m, method.Ray)
	}
	if !errors.Is(err, method.ErrStalled) && !errors.Is(err, errUnstable) {
		t.Errorf("after %d rounds the error is %v", m.counts.Rounds, err)
	}
}

func TestARestartRepeatsTheRun(t *testing.T) {
	m := start(t, planted.New(planted.Spec{Seed: 4, Kind: planted.Optimum, General: true}).Problem, 1e-8)
	playUntil(t, m, method.Solved)
	first := slices.Clone(m.x)
	must(t, m.Restart(m.form, settings(1e-8), nil))
	if playUntil(t, m, method.Solved); !slices.Equal(m.x, first) {
		t.Errorf("the second run ends at %v, and the first at %v", m.x, first)
	}
}

func TestARoundAllocatesNothing(t *testing.T) {
	p := planted.New(planted.Spec{Seed: 5, Kind: planted.Optimum, General: true, Rows: 30, Variables: []model.Variable{
		{Name: "x", Cone: model.NonNeg, Size: 40}, {Name: "q", Cone: model.SOC, Size: 9}, {Name: "X", Cone: model.PSD, Size: 8},
	}}).Problem
	m := start(t, p, 1e-9)
	playUntil(t, m, method.Solved) // scratch space is made when it is first needed
	must(t, m.Restart(m.form, settings(1e-9), nil))
	if n := testing.AllocsPerRun(3, func() { _, _ = round(t, m, method.Solved) }); n > 0 {
		t.Errorf("a round allocates %g times", n)
	}
}

func TestReachIsWhereTheWidthMeetsItsRoom(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		l := line{alpha: 0.5 + rng.Float64()/2, far: []float64{1 + 5*rng.Float64(), -3 * rng.Float64()}, near: []float64{rng.Float64(), -rng.Float64()}}
		room := 10 * rng.Float64()
		if place := l.reach(0, 2, room); math.Abs(l.widthAt(place)-1-room*l.alphaAt(place)) > 1e-9 {
			t.Errorf("%+v: at %g the width is %g, with room %g", l, place, l.widthAt(place), room)
		}
	}
}

func TestMixingSolvesALinearIterationInAFewSteps(t *testing.T) {
	rates, want, x := []float64{0.3, 1.9}, []float64{1, -2}, make([]float64, 2)
	var m mixer
	for range 5 {
		f := floats.SubTo(make([]float64, 2), want, x)
		floats.Mul(f, rates)
		m.mix(f)
		floats.Add(x, f)
	}
	if !floats.EqualApprox(x, want, 1e-2) {
		t.Errorf("the iteration is at %v, want %v", x, want)
	}
}
