package chordal

import (
	"context"

	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/model"
)

// Plan says how a problem's matrices are to be split.
type Plan struct {
	p *model.Problem
	// The tree of each variable and of each cone constraint, or nil if it stays whole.
	variables, constraints []*tree
}

// Analyze returns the plan that splits p's sparse matrices of at least the given
// order, or nil if there is none. It passes over a pattern whose Cholesky
// factorisation would cost more than maxFlops.
//
// A variable stays whole if it is part of a limit on the trace, or of a term that is not linear.
func Analyze(ctx context.Context, p *model.Problem, order int, maxFlops float64) *Plan {
	plan := &Plan{p: p, variables: make([]*tree, len(p.Variables)), constraints: make([]*tree, len(p.ConeConstraints))}
	found := false
	split := func(b *sparse.Builder, cone model.Cone, rows int) *tree {
		t := newTree(ctx, b.Matrix(), float64(cone.Parts()), float64(rows), maxFlops)
		if t == nil || len(t.cliques) == 1 {
			return nil
		}
		found = true
		return t
	}
	patterns, rows := variablePatterns(p, order)
	for k, b := range patterns {
		if b != nil {
			plan.variables[k] = split(b, p.Variables[k].Cone, rows)
		}
	}
	for k := range p.ConeConstraints {
		c := &p.ConeConstraints[k]
		if c.Cone != model.PSD || c.Size < order {
			continue
		}
		b := newPattern(c.Size)
		for _, t := range c.Terms {
			note(b, c.Size, t.Entry, 1)
		}
		for _, h := range c.Constants {
			note(b, c.Size, h.Entry, 0)
		}
		plan.constraints[k] = split(b, c.Cone, len(c.Terms))
	}
	if !found {
		return nil
	}
	return plan
}

// Variable returns the cost of a round on the pieces of a variable, or false if it stays
// whole, as all do under a nil plan.
func (p *Plan) Variable(k int) (Cost, bool) {
	if p == nil || p.variables[k] == nil {
		return Cost{}, false
	}
	return p.variables[k].cost, true
}

// Constraint is Variable for a cone constraint.
func (p *Plan) Constraint(k int) (Cost, bool) {
	if p == nil || p.constraints[k] == nil {
		return Cost{}, false
	}
	return p.constraints[k].cost, true
}

func newPattern(n int) *sparse.Builder {
	b := sparse.NewBuilder(n, n)
	for i := range n {
		b.Add(i, i, 0)
	}
	return b
}

// note adds to the lower triangle the entry at an index of a matrix's layout.
func note(b *sparse.Builder, n, index int, reads float64) { b.Add(index%n, index/n%n, reads) }

// variablePatterns returns the pattern of each variable that may be split, and a
// bound on the number of rows.
func variablePatterns(p *model.Problem, order int) (patterns []*sparse.Builder, rows int) {
	patterns = make([]*sparse.Builder, len(p.Variables))
	for k, v := range p.Variables {
		if (v.Cone == model.PSD || v.Cone == model.Hermitian) && v.Size >= order && p.Trace.Kind == model.FreeTrace {
			patterns[k] = newPattern(v.Size)
		}
	}
	for _, t := range p.Outer {
		patterns[t.Variable] = nil
	}
	for _, t := range p.Entropy {
		patterns[t.Variable] = nil
	}
	for _, t := range p.Quadratic {
		patterns[t.Left.Variable], patterns[t.Right.Variable] = nil, nil
	}
	add := func(t model.Term, reads float64) {
		if b := patterns[t.Variable]; b != nil {
			note(b, p.Variables[t.Variable].Size, t.Index, reads)
		}
	}
	if p.Objective != nil {
		for _, t := range p.Objective.Terms {
			add(t, 0)
		}
	}
	for i := range p.Rows {
		for _, t := range p.Rows[i].Terms {
			add(t, 1)
		}
	}
	for k := range p.ConeConstraints {
		rows += len(p.ConeConstraints[k].Terms)
		for _, t := range p.ConeConstraints[k].Terms {
			add(t.Term, 1)
		}
	}
	return patterns, rows + len(p.Rows)
}
