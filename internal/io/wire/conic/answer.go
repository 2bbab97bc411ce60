package conic

import (
	"fmt"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/model"
)

// Start is a point and multipliers from which a solve can go on. Each may be nil.
type Start struct {
	X, Y []float64
	Step float64 // as in scsolve.Result
}

// Answer is a result in a program's arrays. X is nil if the result has no point.
type Answer struct {
	Start
	Ray []float64 // nil unless the program is unbounded
}

// Answer restates a result of the program's Problem.
func (g *Program) Answer(r *scsolve.Result) Answer {
	a := Answer{Start: Start{Y: make([]float64, len(g.B)), Step: r.Step}}
	if r.Variables != nil {
		a.X = r.Variables[0].Data
	}
	if r.Ray != nil {
		a.Ray = r.Ray[0].Data
	}
	if r.Status == scsolve.Feasible {
		return a // zero multipliers are optimal for a zero objective
	}
	for i, y := range r.Multipliers {
		a.Y[i] -= y // a row's Max is priced by a negative multiplier
	}
	row := g.Zero + g.NonNeg
	for _, z := range r.ConeMultipliers {
		for at := range places(z.Cone, z.Size) {
			a.Y[row] = at.scale * z.Entry(at.i, at.j)
			row++
		}
	}
	return a
}

// WarmStart is the inverse of Answer. It returns nil for a start without a point.
func (g *Program) WarmStart(s Start) (*scsolve.Result, error) {
	switch {
	case s.X == nil:
		return nil, nil
	case len(s.X) != len(g.C):
		return nil, fmt.Errorf("the warm start's x has %d entries, and c has %d", len(s.X), len(g.C))
	case s.Y != nil && len(s.Y) != len(g.B):
		return nil, fmt.Errorf("the warm start's y has %d entries, and b has %d", len(s.Y), len(g.B))
	}
	r := &scsolve.Result{Variables: []scsolve.Value{{Name: variableName, Size: len(s.X), Data: s.X}}, Step: s.Step}
	if s.Y == nil {
		return r, nil
	}
	row := g.Zero + g.NonNeg
	r.Multipliers = make([]float64, row)
	for i := range r.Multipliers {
		r.Multipliers[i] -= s.Y[i]
	}
	for cone, size := range g.cones {
		z := make([]float64, cone.Len(size))
		for at := range places(cone, size) {
			z[at.i*size+at.j] = s.Y[row] / at.scale
			if cone == model.PSD {
				z[at.j*size+at.i] = s.Y[row] / at.scale
			}
			row++
		}
		r.ConeMultipliers = append(r.ConeMultipliers, scsolve.Value{Cone: cone, Size: size, Data: z})
	}
	return r, nil
}
