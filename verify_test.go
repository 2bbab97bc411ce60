package scsolve_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/internal/bench/planted"
	"github.com/scsolve/scsolve/model"
)

func TestVerifyNamesWhatIsWrong(t *testing.T) {
	p := model.New("")
	x := p.PSD("X", 2)
	p.Equal("trace", x.Trace(), 1)
	p.Minimize(x.Dot([][]float64{{1, 0}, {0, 2}}))
	for want, change := range map[string]func(r *scsolve.Result){
		"":                    func(*scsolve.Result) {},
		"unknown status":      func(r *scsolve.Result) { r.Status = 9 },
		"eps is NaN":          func(r *scsolve.Result) { r.Eps = math.NaN() },
		"no point":            func(r *scsolve.Result) { r.Variables = nil },
		"no ray":              func(r *scsolve.Result) { r.Status = scsolve.Unbounded },
		"margin":              func(r *scsolve.Result) { r.Status, r.Multipliers = scsolve.Infeasible, nil },
		"2 multipliers":       func(r *scsolve.Result) { r.Multipliers = []float64{1, 1} },
		"1 cone multipliers":  func(r *scsolve.Result) { r.ConeMultipliers = r.Variables },
		`is "Y"`:              func(r *scsolve.Result) { r.Variables[0].Name = "Y" },
		"has 1 entries":       func(r *scsolve.Result) { r.Variables[0].Data = []float64{1} },
		"does not fit":        func(r *scsolve.Result) { r.Variables[0].Factor = []float64{1, 0, 0} },
		`"trace" is violated`: func(r *scsolve.Result) { r.Variables[0].Factor = []float64{2, 0} },
		"outside the psd":     func(r *scsolve.Result) { r.Variables[0].Data = []float64{2, 0, 0, -1} },
		"gap":                 func(r *scsolve.Result) { r.Multipliers[0] = 0.9 },
		"dual residual":       func(r *scsolve.Result) { r.Variables[0].Factor, r.Multipliers[0] = []float64{0, 1}, 2 },
		"stated as 0.9":       func(r *scsolve.Result) { r.Objective = 0.9 },
		"stated as +Inf":      func(r *scsolve.Result) { r.Bound = math.Inf(1) },
		"stated as 0.5":       func(r *scsolve.Result) { r.Status, r.Objective = scsolve.Feasible, 0.5 },
		"is NaN at the point": func(r *scsolve.Result) { r.Status, r.Variables[0].Data[0] = scsolve.Undecided, math.NaN() },
	} {
		r := &scsolve.Result{
			Status: scsolve.Optimal, Eps: 1e-6, Objective: 1, Bound: 1, Multipliers: []float64{1},
			Variables: []scsolve.Value{{Name: "X", Cone: model.PSD, Size: 2, Data: []float64{1, 0, 0, 0}}},
		}
		change(r)
		if err := scsolve.Verify(p, r); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
	if scsolve.Verify(p, nil) == nil || scsolve.Verify(nil, &scsolve.Result{}) == nil {
		t.Error("nil passes")
	}
}

// A tiny factor loosens the tolerance of the sparse eigenvalue, which must err on the safe side.
func TestVerifyIsNotMisledByAFactor(t *testing.T) {
	const n = 80
	p := ringInequality(n)
	p.Objective = nil
	for _, entry := range []float64{0, 1e-200, 1e-9, 1, 1e200, math.Inf(1), math.NaN()} {
		r := &scsolve.Result{
			Status: scsolve.Feasible, Eps: 1e-4,
			Variables:       []scsolve.Value{{Name: "y", Data: make([]float64, n)}},
			ConeMultipliers: []scsolve.Value{{Cone: model.PSD, Size: n, Factor: make([]float64, n)}},
		}
		r.ConeMultipliers[0].Factor[0] = entry
		for _, y := range []float64{0.99, 1.01} {
			for i := range n {
				r.Variables[0].Data[i] = y
			}
			if err := scsolve.Verify(p, r); (err == nil) != (y > 1) {
				t.Errorf("y = %g, with %g in the factor: %v", y, entry, err)
			}
		}
	}
}

// wildValue returns a value of the right shape whose numbers come from draw.
func wildValue(rng *rand.Rand, name string, cone model.Cone, size int, draw func(n int) []float64) scsolve.Value {
	v := scsolve.Value{Name: name, Cone: cone, Size: size}
	if cone == model.PSD && rng.IntN(2) == 0 {
		v.Factor = draw(size * rng.IntN(3))
	} else {
		v.Data = draw(cone.Len(size))
	}
	return v
}

func TestVerifyRejectsFalseClaimsWithWildNumbers(t *testing.T) {
	wild := []float64{1, -1, 1e-320, -1e-320, 1e-170, 1e170, 1e308, -1e308, math.Inf(1), math.Inf(-1), math.NaN()}
	rng := rand.New(rand.NewPCG(5, 6))
	draw := func(n int) []float64 {
		x := make([]float64, n)
		for n > 0 && rng.IntN(3) == 0 {
			x[rng.IntN(n)*rng.IntN(2)] = wild[rng.IntN(len(wild))]
		}
		return x
	}
	for seed := range uint64(60) {
		kind, claims := planted.Optimum, []scsolve.Status{scsolve.Infeasible, scsolve.Unbounded}
		if seed%2 == 0 {
			kind, claims = planted.Infeasible, []scsolve.Status{scsolve.Feasible, scsolve.Optimal}
		}
		in := planted.New(planted.Spec{Seed: seed, Kind: kind, Trace: everyTrace[seed%3], General: seed%5 > 1})
		p := in.Problem
		for range 60 {
			r := &scsolve.Result{Eps: 1e-4, Multipliers: draw(len(p.Rows))}
			for _, v := range p.Variables {
				r.Ray = append(r.Ray, wildValue(rng, v.Name, v.Cone, v.Size, draw))
			}
			for _, c := range p.ConeConstraints {
				r.ConeMultipliers = append(r.ConeMultipliers, wildValue(rng, c.Name, c.Cone, c.Size, draw))
			}
			r.Variables, r.Objective = r.Ray, math.Pi
			if p.Objective != nil && scsolve.Verify(p, r) == nil {
				t.Fatalf("%s: a false objective passes with %+v", p.Name, r)
			}
			if in.Point != nil {
				r.Variables = plantedAnswer(in, scsolve.Feasible).Variables
			}
			for _, r.Status = range claims {
				if scsolve.Verify(p, r) == nil {
					t.Fatalf("%s: %+v passes", p.Name, r)
				}
			}
		}
	}
}
