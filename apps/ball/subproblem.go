package ball

import (
	"context"
	"math"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/model"
)

// subproblem is the enclosing ball of a working set, scaled to a radius near one.
type subproblem struct {
	f       *frame
	members []int
	origin  []float64 // in the data's units
	unit    float64   // in the frame's units

	// The rows of coords are the members. If they are fewer than the dimension,
	// they are given in basis, whose orthonormal rows span them.
	coords, basis dense.Matrix
}

func newSubproblem(f *frame, members []int, origin []float64, reach float64) *subproblem {
	s := &subproblem{f: f, members: members, origin: origin, unit: reach, coords: dense.New(len(members), f.Dim)}
	for k, i := range members {
		row := s.coords.Row(k)
		difference(row, f.at(i), origin, 1/f.unit)
		dense.Scale(row, 1/reach, row)
	}
	if len(members) < f.Dim {
		s.project()
	}
	return s
}

// flat is the length below which what is left of a point adds no direction to the basis.
const flat = 1e-13

// project finds the basis by Gram and Schmidt's method, run twice for each row.
func (s *subproblem) project() {
	k, dim := s.coords.Rows, s.coords.Cols
	coords, basis := dense.New(k, k), s.coords // the basis overwrites rows that are done with
	along, shadow := make([]float64, k), make([]float64, dim)
	rank := 0
	for i := range k {
		row := s.coords.Row(i)
		for pass := 0; pass < 2 && rank > 0; pass++ {
			known := basis.Slice(0, rank, 0, dim)
			dense.MulVec(along[:rank], known, dense.N, row)
			dense.MulVec(shadow, known, dense.T, along[:rank])
			dense.Axpy(row, -1, shadow)
			dense.Axpy(coords.Row(i)[:rank], 1, along[:rank])
		}
		if length := math.Sqrt(dense.Dot(row, row)); length > flat {
			coords.Row(i)[rank] = length
			dense.Scale(row, 1/length, row)
			copy(basis.Row(rank), row)
			rank++
		}
	}
	rank = max(rank, 1)
	s.coords, s.basis = coords.Slice(0, k, 0, rank), basis.Slice(0, rank, 0, dim)
}

// The variables of the cone problem.
const (
	radiusVariable = iota
	centerVariable
)

// problem returns: minimise R, with (R − rᵢ, c − pᵢ) in a second-order cone for each member.
func (s *subproblem) problem() *model.Problem {
	dim := s.coords.Cols
	radius := model.Term{Variable: radiusVariable, Coef: 1}
	p := &model.Problem{
		Name: "enclosing ball",
		Variables: []model.Variable{
			radiusVariable: {Name: "radius", Cone: model.Free, Size: 1},
			centerVariable: {Name: "center", Cone: model.Free, Size: dim},
		},
		Objective: &model.Objective{Sense: model.Min, Terms: []model.Term{radius}},
	}
	terms := []model.EntryTerm{{Term: radius}}
	for j := range dim {
		terms = append(terms, model.EntryTerm{Entry: 1 + j, Term: model.Term{Variable: centerVariable, Index: j, Coef: 1}})
	}
	for k, i := range s.members {
		constants := append(make([]model.EntryConstant, 0, 1+dim), model.EntryConstant{Value: -s.f.excess(i) / s.unit})
		for j, v := range s.coords.Row(k) {
			constants = append(constants, model.EntryConstant{Entry: 1 + j, Value: -v})
		}
		p.ConeConstraints = append(p.ConeConstraints, model.ConeConstraint{Cone: model.SOC, Size: 1 + dim, Terms: terms, Constants: constants})
	}
	return p
}

// answer is what a subproblem's solution says of the whole.
type answer struct {
	center               []float64 // in the data's units; nil if the solve found none
	weights              []float64 // one for each member, for frame.bound
	rounds, exponentials int
}

// touching is the least distance from the centre by which a multiplier is divided.
const touching = 1e-12

func (s *subproblem) solve(ctx context.Context, settings scsolve.Settings) (answer, error) {
	r, err := scsolve.Solve(ctx, s.problem(), settings)
	if err != nil {
		return answer{}, err
	}
	a := answer{rounds: r.Rounds, exponentials: r.Exponentials}
	if r.Variables == nil || len(r.ConeMultipliers) != len(s.members) {
		return a, nil
	}
	c := r.Variables[centerVariable].Data
	if size := dense.Dot(c, c); math.IsNaN(size) || math.IsInf(size, 0) {
		return a, nil
	}
	// At the optimum Σ λᵢ(pᵢ − c)/|pᵢ − c| = 0, so under these weights c is the mean.
	a.weights = make([]float64, len(s.members))
	for k, m := range r.ConeMultipliers {
		a.weights[k] = max(m.Data[0], 0) / max(distance(s.coords.Row(k), c, 1), touching)
	}
	a.center = make([]float64, s.f.Dim)
	if s.basis.Rows == 0 {
		copy(a.center, c)
	} else {
		dense.MulVec(a.center, s.basis, dense.T, c)
	}
	dense.Scale(a.center, s.unit*s.f.unit, a.center)
	dense.Axpy(a.center, 1, s.origin)
	return a, nil
}
