package lift

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/model"
)

func normals(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

// ellipsoid returns the row sign·(x'Px + a·x) within sign·b, for a P of low rank.
func ellipsoid(rng *rand.Rand, n int, sign float64) (p *model.Problem, P *mat.SymDense, a []float64, b float64) {
	P, a, b = new(mat.SymDense), normals(rng, n), rng.NormFloat64()
	P.SymOuterK(1, mat.NewDense(n, 2, normals(rng, 2*n)))
	p = model.New("")
	e := p.Free("x", n).Dot(a).Times(sign)
	if sign > 0 {
		p.AtMost("r", e, b)
	} else {
		p.AtLeast("r", e, -b)
	}
	for k := range n * n {
		p.Quadratic = append(p.Quadratic, model.QuadraticTerm{Left: model.Entry{Index: k / n}, Right: model.Entry{Index: k % n}, Coef: sign * P.At(k/n, k%n)})
	}
	return p, P, a, b
}

func TestConeIsTheRow(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for k := range 50 {
		n, sign := 1+rng.IntN(6), float64(1-2*(k%2))
		p, P, a, b := ellipsoid(rng, n, sign)
		l, x := Rows(p), mat.NewVecDense(n, normals(rng, n))
		c := l.Problem.ConeConstraints[0]
		u := make([]float64, c.Size)
		for _, term := range c.Terms {
			u[term.Entry] += term.Coef * x.AtVec(term.Index)
		}
		for _, constant := range c.Constants {
			u[constant.Entry] += constant.Value
		}
		slack := b - mat.Inner(x, P, x) - floats.Dot(a, x.RawVector().Data)
		if got := 2*u[0]*u[1] - floats.Dot(u[2:], u[2:]); math.Abs(got-slack) > 1e-8 {
			t.Fatalf("case %d: the cone's slack is %g, and the row's %g", k, got, slack)
		}

		// A multiplier survives the way there and back, and so does the gradient where it is linearised.
		lifted := l.Forward(judge.Answer{X: []judge.Value{{Data: x.RawVector().Data}}, Y: []float64{-3 * sign}})
		proof := l.BackProof(lifted)
		var got, want mat.VecDense
		got.MulVec(P, mat.NewVecDense(n, proof.X[0].Data))
		want.MulVec(P, x)
		if !scalar.EqualWithinAbs(proof.Y[0], -3*sign, 1e-12) || len(proof.Z) != 0 || !mat.EqualApprox(&got, &want, 1e-7) {
			t.Fatalf("case %d: got %v back", k, proof)
		}
	}
}

func TestOuterIsTheForm(t *testing.T) {
	const n = 4
	rng := rand.New(rand.NewPCG(3, 4))
	p := model.New("")
	p.PSD("X", n)
	p.Minimize(model.Expr{})
	var X mat.SymDense
	X.SymOuterK(1, mat.NewDense(n, n, normals(rng, n*n)))
	want := 0.0
	for range 3 {
		term := model.OuterTerm{Row: model.InObjective, Vector: normals(rng, n), Coef: rng.NormFloat64()}
		v := mat.NewVecDense(n, term.Vector)
		p.Outer, want = append(p.Outer, term), want+term.Coef*mat.Inner(v, &X, v)
	}
	q, got := Outer(p), 0.0
	for _, term := range q.Objective.Terms {
		got += term.Coef * X.At(term.Index/n, term.Index%n)
	}
	if math.Abs(got-want) > 1e-12 || q.Validate() != nil || len(p.Objective.Terms) > 0 || OuterCount(p) != n*(n+1)/2 {
		t.Errorf("got %g, want %g", got, want)
	}
}
