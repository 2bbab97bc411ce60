package chordal

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/model"
)

// indices returns the entries of a random forest with short cross links, in the layout of the cone.
func indices(rng *rand.Rand, cone model.Cone, n int) (list []int) {
	for j := range n {
		list = append(list, j*(n+1))
		for range min(j%50, 1+rng.IntN(2)) {
			index := (j-1-rng.IntN(min(j%50, 6)))*n + j
			if list = append(list, index); cone == model.Hermitian {
				list = append(list, n*n+index)
			}
		}
	}
	return list
}

func randomFactor(rng *rand.Rand, rows, rank int) *judge.Value {
	v := make([]float64, rows*rank)
	for k := range v {
		v[k] = rng.NormFloat64()
	}
	return &judge.Value{Factor: v}
}

// cut returns the part of x on a clique, with noise on each entry's diagonal.
func cut(rng *rand.Rand, x *judge.Value, cone model.Cone, n int, members []int32, noise float64) judge.Value {
	var data []float64
	for part := range cone.Parts() {
		for _, i := range members {
			for _, j := range members {
				if data = append(data, x.At(cone, n, (part*n+int(i))*n+int(j))); part == 0 && i == j {
					data[len(data)-1] += noise * rng.Float64()
				}
			}
		}
	}
	return judge.Value{Data: data}
}

func TestPiecesOfAVariableAgreeAndComplete(t *testing.T) {
	for _, c := range []struct {
		cone    model.Cone
		n, rank int
		noise   float64
	}{{model.PSD, 90, 40, 0}, {model.PSD, 700, 1, 0}, {model.PSD, 700, 2, 1e-8}, {model.Hermitian, 80, 3, 0}, {model.Hermitian, 600, 1, 1e-8}} {
		rng := rand.New(rand.NewPCG(uint64(c.n), uint64(c.rank)))
		p := &model.Problem{Variables: []model.Variable{{Name: "X", Cone: c.cone, Size: c.n}}}
		x := randomFactor(rng, c.n*c.cone.Parts(), c.rank)
		for _, index := range indices(rng, c.cone, c.n) {
			b := x.At(c.cone, c.n, index)
			p.Rows = append(p.Rows, model.Row{Terms: []model.Term{{Index: index, Coef: 1}}, Min: b, Max: b})
		}
		s := Analyze(t.Context(), p, 2, 1e12).Split()
		tree, pieces := s.variables[0], make([]judge.Value, len(s.Problem.Variables))
		for k, clique := range tree.cliques {
			pieces[tree.place(k, 0, 1)] = cut(rng, x, c.cone, c.n, clique.members, c.noise)
		}
		if len(pieces) < c.n/30 || len(pieces) > c.n/2 {
			t.Errorf("%+v: %d cliques", c, len(pieces))
		}
		meets := func(q *model.Problem, point []judge.Value) {
			t.Helper()
			for i, r := range q.Rows {
				sum := 0.0
				for _, term := range r.Terms {
					v := q.Variables[term.Variable]
					sum += term.Coef * point[term.Variable].At(v.Cone, v.Size, term.Index)
				}
				if !(math.Abs(sum-r.Min) <= (1e-10+100*c.noise)*(1+math.Abs(r.Min))) {
					t.Fatalf("%+v: row %d is %.12g, want %.12g", c, i, sum, r.Min)
				}
			}
		}
		meets(s.Problem, pieces)
		back := s.Back(judge.Answer{X: pieces})
		if meets(p, back.X); (back.X[0].Factor != nil) != (c.n > 500) {
			t.Errorf("%+v: the answer has the wrong form", c)
		}
	}
}

func TestPiecesOfAnInequalitySumToIt(t *testing.T) {
	const n = 120
	rng, c := rand.New(rand.NewPCG(1, 2)), model.ConeConstraint{Name: "F", Cone: model.PSD, Size: n}
	for _, index := range indices(rng, model.PSD, n) {
		c.Terms = append(c.Terms, model.EntryTerm{Entry: index, Term: model.Term{Index: rng.IntN(9), Coef: rng.NormFloat64()}})
		c.Constants = append(c.Constants, model.EntryConstant{Entry: index, Value: rng.NormFloat64()})
	}
	p := &model.Problem{Variables: []model.Variable{{Name: "x", Size: 9}}, ConeConstraints: []model.ConeConstraint{c}}
	s := Analyze(t.Context(), p, 2, 1e12).Split()
	x := [][]float64{randomFactor(rng, 9, 1).Factor, randomFactor(rng, s.Problem.Variables[1].Size, 1).Factor}
	difference := make([]float64, n*n)
	add := func(c model.ConeConstraint, sign float64, index func(int) int) {
		for _, term := range c.Terms {
			difference[index(term.Entry)] += sign * term.Coef * x[term.Variable][term.Index]
		}
		for _, h := range c.Constants {
			difference[index(h.Entry)] += sign * h.Value
		}
	}
	add(c, -1, func(index int) int { return index })
	tree := s.constraints[0]
	for k, clique := range tree.cliques {
		m := clique.members
		add(s.Problem.ConeConstraints[tree.place(k, 0, 1)], 1, func(index int) int { return int(m[index/len(m)]*n + m[index%len(m)]) })
		for _, node := range clique.separator {
			if !slices.Contains(tree.cliques[clique.parent].members, node) {
				t.Fatalf("node %d of clique %d is not in its parent", node, k)
			}
		}
	}
	if norm := math.Sqrt(dense.Dot(difference, difference)); !(norm <= 1e-12) {
		t.Errorf("the pieces miss the matrix by %g", norm)
	}
}

func TestWhatCannotBeSplitStaysWhole(t *testing.T) {
	const n = 30
	for name, spoil := range map[string]func(*model.Problem){
		"trace": func(p *model.Problem) { p.Trace = model.Trace{Kind: model.FixedTrace, Value: 1} },
		"outer": func(p *model.Problem) {
			p.Outer = []model.OuterTerm{{Row: model.InObjective, Vector: make([]float64, n)}}
		},
		"dense": func(p *model.Problem) {
			for index := range n * n {
				if index/n <= index%n {
					p.Objective.Terms = append(p.Objective.Terms, model.Term{Index: index, Coef: 1})
				}
			}
		},
	} {
		p := &model.Problem{Variables: []model.Variable{{Name: "X", Cone: model.PSD, Size: n}}, Objective: &model.Objective{}}
		if Analyze(t.Context(), p, 2, 1e12) == nil {
			t.Fatal("an empty pattern is not split")
		}
		if spoil(p); Analyze(t.Context(), p, 2, 1e12) != nil {
			t.Errorf("%s: it is split", name)
		}
	}
}
