package planted

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/scsolve/scsolve/model"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Eigenvalue returns the problem of maximising a random coefficient over the
// members of a cone with trace one. Its optimum is the coefficient's largest eigenvalue.
func Eigenvalue(seed uint64, cone model.Cone, size int) Instance {
	rng := rand.New(rand.NewPCG(seed, uint64(cone)))
	f := randomFrame(rng, cone, size)
	eigenvalues := normalVector(rng, len(f.units))
	top := floats.MaxIdx(eigenvalues)
	return Instance{
		Problem: &model.Problem{
			Variables: []model.Variable{{Name: "X", Cone: cone, Size: size}},
			Trace:     model.Trace{Kind: model.FixedTrace, Value: 1},
			Objective: &model.Objective{Sense: model.Max, Terms: blocks{f.form(eigenvalues)}.terms(1)},
		},
		Point: [][]float64{f.units[top]}, Objective: eigenvalues[top], Rank: len(f.units),
	}
}

// Equations returns a feasibility problem of trace one on 50 non-negative
// numbers, five SOCs of size 20 and a PSD matrix of order 30. It has 200 dense
// Gaussian equations of norm one. Its point is the normalised exponential of a
// large Gaussian element, and so lies very near the boundary.
func Equations(seed uint64) Instance {
	rng := rand.New(rand.NewPCG(seed, 0))
	variables := []model.Variable{{Name: "w", Cone: model.NonNeg, Size: 50}, {Name: "X", Cone: model.PSD, Size: 30}}
	for k := range 5 {
		variables = append(variables, model.Variable{Name: fmt.Sprintf("q%d", k), Cone: model.SOC, Size: 20})
	}
	in := Instance{Problem: &model.Problem{Variables: variables, Trace: model.Trace{Kind: model.FixedTrace, Value: 1}}}
	trace := 0.0
	for _, v := range variables {
		f, weights := gaussian(rng, v)
		for k := range weights {
			weights[k] = math.Exp(3 * weights[k])
		}
		in.Point = append(in.Point, f.member(weights))
		in.Rank += len(weights)
		trace += floats.Sum(weights)
	}
	for _, x := range in.Point {
		scale(x, 1/trace)
	}
	for range 200 {
		var a blocks
		norm := 0.0
		for _, v := range variables {
			f, eigenvalues := gaussian(rng, v)
			a = append(a, f.form(eigenvalues))
			norm = max(norm, floats.Norm(eigenvalues, math.Inf(1)))
		}
		terms := a.terms(1 / norm)
		value := Evaluate(terms, in.Point)
		in.Problem.Rows = append(in.Problem.Rows, model.Row{Terms: terms, Min: value, Max: value})
		in.Norms = append(in.Norms, 1)
	}
	return in
}

// gaussian returns the spectral decomposition of a standard normal element of
// an orthant, an SOC or a real matrix cone, under the trace inner product.
func gaussian(rng *rand.Rand, v model.Variable) (frame, []float64) {
	n := v.Size
	x := normalVector(rng, v.Cone.Len(n))
	switch v.Cone {
	case model.NonNeg:
		return randomFrame(rng, v.Cone, n), x
	case model.SOC:
		radius := floats.Norm(x[1:], 2)
		return randomFrame(rng, v.Cone, n), []float64{(x[0] + radius) / math.Sqrt2, (x[0] - radius) / math.Sqrt2}
	}
	for i := range n {
		scale(x[i*n+i+1:(i+1)*n], 1/math.Sqrt2)
	}
	var eigen mat.EigenSym
	eigen.Factorize(mat.NewSymDense(n, x), true) // Values panics if this failed
	f := frame{cone: v.Cone, size: n}
	for k := range n {
		unit, q := mat.NewDense(n, n, nil), mat.NewVecDense(n, mat.Col(nil, k, eigen.RawQ()))
		unit.Outer(1, q, q)
		f.units = append(f.units, unit.RawMatrix().Data)
	}
	return f, eigen.Values(nil)
}

// Perturb returns p with the limits of each row moved up or down by that share
// of themselves. The two problems share everything but their rows' limits.
func Perturb(p *model.Problem, seed uint64, share float64) *model.Problem {
	rng := rand.New(rand.NewPCG(seed, 0))
	q := *p
	q.Rows = slices.Clone(p.Rows)
	for i := range q.Rows {
		factor := 1 + share*float64(2*rng.IntN(2)-1)
		q.Rows[i].Min *= factor
		q.Rows[i].Max *= factor
	}
	return &q
}
