package gram

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/scsolve/scsolve/internal/bench/planted"
	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/model"
)

// evaluate returns the form's objective and rows at a factor.
func evaluate(f *Form, v dense.Matrix) (objective float64, rows []float64) {
	var samples []float64
	for i := range f.Order {
		for _, j := range f.Pairs.Index[f.Pairs.Start[i]:f.Pairs.Start[i+1]] {
			samples = append(samples, dense.Dot(v.Row(i), v.Row(int(j))))
		}
		index, value := f.Cost.Row(i)
		for k, j := range index {
			objective += value[k] * dense.Dot(v.Row(i), v.Row(int(j)))
		}
	}
	rows = make([]float64, len(f.Lower))
	f.Rows.MulVec(rows, samples)
	return objective + f.Constant, rows
}

var variables = []model.Variable{
	{Name: "X", Cone: model.PSD, Size: 5}, {Name: "H", Cone: model.Hermitian, Size: 3}, {Name: "x", Cone: model.NonNeg, Size: 4},
	{Name: "s", Cone: model.SOC, Size: 4}, {Name: "r", Cone: model.RotatedSOC, Size: 4},
}

func TestEveryFactorIsAPointOfTheCones(t *testing.T) {
	for seed := range uint64(12) {
		p := planted.New(planted.Spec{Seed: seed, Kind: planted.Optimum, Trace: model.TraceKind(seed % 3), General: seed%2 == 0, Variables: variables}).Problem
		f, rng := New(p), rand.New(rand.NewPCG(seed, 1))
		v := dense.New(f.Order, 3)
		for k := range v.Data {
			v.Data[k] = rng.NormFloat64()
		}
		_, rows := evaluate(f, v)
		if err := judge.New(p, 1).Point(f.Answer(v, rows, make([]float64, len(rows))).X); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func TestPlantedOptimumSurvivesBothWays(t *testing.T) {
	for seed := range uint64(12) {
		in := planted.New(planted.Spec{Seed: seed, Kind: planted.Optimum, Trace: model.TraceKind(seed % 3), Variables: variables})
		a := judge.Answer{Y: in.Multipliers}
		for _, x := range in.Point {
			a.X = append(a.X, judge.Value{Data: x})
		}
		f, want := New(in.Problem), in.Objective
		v, y := f.Inject(a, 10)
		if in.Problem.Objective.Sense == model.Max {
			want = -want
		}
		objective, rows := evaluate(f, v)
		if !(math.Abs(objective-want) <= 1e-7) {
			t.Errorf("seed %d: the objective is %g, want %g", seed, objective, want)
		}
		for k, value := range rows {
			if !(value >= f.Lower[k]-1e-7 && value <= f.Upper[k]+1e-7) {
				t.Errorf("seed %d: row %d is %g, outside [%g, %g]", seed, k, value, f.Lower[k], f.Upper[k])
			}
		}
		if m := judge.New(in.Problem, 1).Measure(t.Context(), f.Answer(v, rows, y), 1e-6); m.Error() > 1e-6 {
			t.Errorf("seed %d: the answer comes back with an error of %g", seed, m.Error())
		}
	}
}
