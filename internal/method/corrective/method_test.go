package corrective

import (
	"math"
	"testing"

	"github.com/scsolve/scsolve/internal/bench/planted"
	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
)

func settings(eps float64) method.Settings {
	return method.Settings{Eps: eps, Threads: 1, MemoryLimit: 1 << 30, Counts: &method.Counts{}}
}

// play runs the method to its first claim, or its end.
func play(t *testing.T, p *model.Problem, eps float64) (judge.Answer, method.Claim, error) {
	t.Helper()
	m, err := New(p, standard.New(p, 1), settings(eps))
	for err == nil {
		var now method.Play
		if now, err = m.Play(t.Context()); now.Claim != method.Nothing {
			return m.Answer(t.Context()), now.Claim, nil
		}
		if err == nil {
			err = m.Respond(t.Context())
		}
		if err == nil {
			err = m.Update(t.Context())
		}
	}
	return judge.Answer{}, method.Nothing, err
}

func TestPlantedOptima(t *testing.T) {
	for seed := range uint64(20) {
		in := planted.New(planted.Spec{Seed: seed, Kind: planted.Optimum, Trace: model.FixedTrace})
		a, claim, err := play(t, in.Problem, 1e-6)
		if claim != method.Solved {
			t.Fatalf("seed %d: claim %d, error %v", seed, claim, err)
		}
		var point [][]float64
		for _, v := range a.X {
			point = append(point, v.Data)
		}
		o := in.Problem.Objective
		if got := planted.Evaluate(o.Terms, point) + o.Constant; math.Abs(got-in.Objective) > 1e-4*(1+math.Abs(in.Objective)) {
			t.Errorf("seed %d: the objective is %g, want %g", seed, got, in.Objective)
		}
	}
}

func TestAFixedTraceYieldsProofs(t *testing.T) {
	for seed := range uint64(20) {
		p := planted.New(planted.Spec{Seed: seed, Kind: planted.Infeasible, Trace: model.FixedTrace}).Problem
		a, claim, err := play(t, p, 1e-6)
		if claim != method.NoPoint {
			t.Fatalf("seed %d: claim %d, error %v", seed, claim, err)
		}
		if _, ok := judge.New(p, 1).Proof(t.Context(), a); !ok {
			t.Errorf("seed %d: the multipliers prove nothing", seed)
		}
	}
}

// With x₀ + x₁ = 3 and the rates 1 and 2, the learner plays (t, t²) for a root of t² + t = 3.
func TestCorrectionsFollowTheRates(t *testing.T) {
	f := &standard.Form{
		Orthant: 2, B: []float64{3}, C: make([]float64, 2),
		A: &sparse.Matrix{Rows: 1, Cols: 2, Start: []int{0, 2}, Index: []int32{0, 1}, Value: []float64{1, 1}},
	}
	o, err := NewOracle(f, nil, ForVectors, settings(0))
	if err == nil {
		o.Rates.Vectors[1] = 2
		_, err = o.Try(t.Context(), o.Y, f.C, 0)
		o.Accept(1)
	}
	for err == nil && dense.MaxAbs(o.Residual) > 1e-13 && o.Counts.Rounds < 7 {
		if err = o.Aim(t.Context(), 1e-3); err == nil {
			_, err = o.Correct(t.Context())
		}
	}
	if root := (math.Sqrt(13) - 1) / 2; err != nil || math.Abs(o.Learner.Point()[0]-root) > 1e-12 || math.Abs(o.Y[0]-math.Log(root)) > 1e-12 {
		t.Errorf("the point is %v and y is %v, with the error %v", o.Learner.Point(), o.Y, err)
	}
}

func TestTheDiagonalFixesTheTrace(t *testing.T) {
	f := &standard.Form{
		Matrices: []standard.Block{{Cone: model.PSD, Size: 2}}, B: []float64{2, 12}, C: make([]float64, 4),
		A: &sparse.Matrix{Rows: 2, Cols: 4, Start: []int{0, 1, 2}, Index: []int32{0, 3}, Value: []float64{2, 4}},
	}
	if u := findIdentity(f, 1); u == nil || math.Abs(dense.Dot(u, f.B)-4) > 1e-12 {
		t.Errorf("u is %v, want the trace 4", u)
	}
	if f.A.Index[1] = 1; findIdentity(f, 1) != nil {
		t.Error("one diagonal entry is taken to fix the trace")
	}
}
