package conic

import (
	"fmt"
	"math"
	"unsafe"

	"github.com/scsolve/scsolve/internal/io/textio"
	"github.com/scsolve/scsolve/model"
)

const variableName = "x"

// Problem states the program over one free variable, with a row for each row of the
// zero cone and the orthant, and a cone constraint for each other cone. It refuses one
// that would take more than memoryLimit bytes; 0 is the readers' default.
func (g *Program) Problem(memoryLimit int64) (*model.Problem, error) {
	if err := g.check(); err != nil {
		return nil, err
	}
	if need, limit := g.bytes(), float64(textio.MemoryLimit(memoryLimit)); need > limit {
		return nil, fmt.Errorf("the problem takes about %s, above the memory limit of %s", textio.FormatBytes(need), textio.FormatBytes(limit))
	}
	p := &model.Problem{Variables: []model.Variable{{Name: variableName, Size: len(g.C), Lower: g.Lower, Upper: g.Upper}}}
	g.addConstraints(p)
	g.addObjective(p)
	return p, nil
}

// bytes bounds the size of the problem.
func (g *Program) bytes() float64 {
	size := func(count int, each uintptr) float64 { return float64(count) * float64(each) }
	return size(len(g.A.Values)+len(g.C), unsafe.Sizeof(model.EntryTerm{})) +
		size(len(g.P.Values), unsafe.Sizeof(model.QuadraticTerm{})) +
		size(len(g.B), unsafe.Sizeof(model.Row{})) +
		size(len(g.SOC)+len(g.PSD), unsafe.Sizeof(model.ConeConstraint{}))
}

// addConstraints transposes A by a counting sort, straight into the terms. All rows
// share one allocation, and all cone constraints another.
func (g *Program) addConstraints(p *model.Problem) {
	linear := g.Zero + g.NonNeg
	next := make([]int, len(g.B)+1) // where each row's next term goes
	g.A.each(func(i, _ int, _ float64) { next[i+1]++ })
	for i := range g.B {
		next[i+1] += next[i]
	}
	split := next[linear]
	terms := make([]model.Term, split)
	entryTerms := make([]model.EntryTerm, next[len(g.B)]-split)

	p.Rows = make([]model.Row, linear)
	for i, b := range g.B[:linear] {
		p.Rows[i] = model.Row{Terms: terms[next[i]:next[i+1]:next[i+1]], Min: b, Max: b}
		if i >= g.Zero {
			p.Rows[i].Min = math.Inf(-1)
		}
	}

	type target struct {
		entry int
		scale float64
	}
	targets := make([]target, 0, len(g.B)-linear)
	constants := make([]model.EntryConstant, 0, len(g.B)-linear)
	p.ConeConstraints = make([]model.ConeConstraint, 0, len(g.SOC)+len(g.PSD))
	row := linear
	for cone, size := range g.cones {
		firstTerm, firstConstant := next[row]-split, len(constants)
		for at := range places(cone, size) {
			entry := at.i*size + at.j
			targets = append(targets, target{entry, at.scale})
			if b := g.B[row]; b != 0 {
				constants = append(constants, model.EntryConstant{Entry: entry, Value: b / at.scale})
			}
			row++
		}
		end := next[row] - split
		p.ConeConstraints = append(p.ConeConstraints, model.ConeConstraint{
			Cone: cone, Size: size,
			Terms: entryTerms[firstTerm:end:end], Constants: constants[firstConstant:len(constants):len(constants)],
		})
	}

	g.A.each(func(i, j int, v float64) {
		if i < linear {
			terms[next[i]] = model.Term{Index: j, Coef: v}
		} else {
			// Dividing gives back exactly the 1 that a modelling tool multiplied by √2.
			t := targets[i-linear]
			entryTerms[next[i]-split] = model.EntryTerm{Entry: t.entry, Term: model.Term{Index: j, Coef: -v / t.scale}}
		}
		next[i]++
	})
}

// addObjective leaves a zero objective out, which asks for any feasible point.
func (g *Program) addObjective(p *model.Problem) {
	terms := make([]model.Term, 0, len(g.C))
	for j, c := range g.C {
		if c != 0 {
			terms = append(terms, model.Term{Index: j, Coef: c})
		}
	}
	upper := 0
	g.P.each(func(i, j int, _ float64) {
		if i <= j {
			upper++
		}
	})
	if upper > 0 {
		p.Quadratic = make([]model.QuadraticTerm, 0, upper)
	}
	g.P.each(func(i, j int, v float64) {
		if i == j {
			v /= 2
		}
		if i <= j {
			p.Quadratic = append(p.Quadratic, model.QuadraticTerm{
				Row: model.InObjective, Left: model.Entry{Index: i}, Right: model.Entry{Index: j}, Coef: v,
			})
		}
	})
	if len(terms)+upper > 0 {
		p.Objective = &model.Objective{Terms: terms}
	}
}
