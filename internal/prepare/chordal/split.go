package chordal

import (
	"slices"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/model"
)

// Split is a problem with its matrices in pieces. The root of each tree takes its
// matrix's place, and the other pieces, with what ties them, follow the user's own.
type Split struct {
	Problem *model.Problem

	*Plan
	// Where the other pieces of each variable and of each cone constraint start.
	firstVariable, firstConstraint []int
}

// place returns the position of clique k, for the matrix at own whose other pieces start at first.
func (t *tree) place(k, own, first int) int {
	if k == len(t.cliques)-1 {
		return own
	}
	return first + k
}

// locate returns the clique that accounts for an index of the matrix's layout, and the index there.
func (t *tree) locate(index int) (k, local int) {
	n := len(t.owner)
	k, a, b := t.home(index/n%n, index%n)
	size := len(t.cliques[k].members)
	return k, (index/n/n*size+a)*size + b
}

// shared visits the free entries that clique k has in common with its parent, by their indices in each.
func (t *tree) shared(k, parts int, visit func(own, parents int)) {
	c := &t.cliques[k]
	if c.parent == none {
		return
	}
	up := &t.cliques[c.parent]
	n, m := len(c.members), len(up.members)
	for at, i := range c.separator {
		a, u := c.position(i), up.position(i)
		for _, j := range c.separator[at:] {
			b, v := c.position(j), up.position(j)
			if visit(a*n+b, u*m+v); parts == 2 && i != j {
				visit((n+a)*n+b, (m+u)*m+v)
			}
		}
	}
}

// Split carries out the plan.
func (p *Plan) Split() *Split {
	q := *p.p
	q.Variables, q.Rows, q.ConeConstraints = slices.Clone(q.Variables), slices.Clone(q.Rows), slices.Clone(q.ConeConstraints)
	s := &Split{Problem: &q, Plan: p, firstVariable: make([]int, len(p.variables)), firstConstraint: make([]int, len(p.constraints))}
	for k, t := range p.variables {
		if t != nil {
			s.splitVariable(k, t)
		}
	}
	if len(q.Variables) > len(p.variables) {
		s.moveTerms()
	}
	for k, t := range p.constraints {
		if t != nil {
			s.splitConstraint(k, t)
		}
	}
	return s
}

func (s *Split) splitVariable(own int, t *tree) {
	q := s.Problem
	whole, first := q.Variables[own], len(q.Variables)
	s.firstVariable[own] = first
	q.Variables = append(q.Variables, slices.Repeat([]model.Variable{whole}, len(t.cliques)-1)...)
	for k, c := range t.cliques {
		q.Variables[t.place(k, own, first)].Size = len(c.members)
		t.shared(k, whole.Cone.Parts(), func(index, parents int) {
			q.Rows = append(q.Rows, model.Row{Name: whole.Name, Terms: []model.Term{
				{Variable: t.place(k, own, first), Index: index, Coef: 1},
				{Variable: t.place(c.parent, own, first), Index: parents, Coef: -1},
			}})
		})
	}
}

// moveTerms has the user's terms read the pieces.
func (s *Split) moveTerms() {
	q := s.Problem
	move := func(term *model.Term) {
		if t := s.variables[term.Variable]; t != nil {
			k, local := t.locate(term.Index)
			term.Variable, term.Index = t.place(k, term.Variable, s.firstVariable[term.Variable]), local
		}
	}
	moved := func(terms []model.Term) []model.Term {
		terms = slices.Clone(terms)
		for k := range terms {
			move(&terms[k])
		}
		return terms
	}
	if o := q.Objective; o != nil {
		q.Objective = &model.Objective{Sense: o.Sense, Terms: moved(o.Terms), Constant: o.Constant}
	}
	for i := range s.p.Rows {
		q.Rows[i].Terms = moved(q.Rows[i].Terms)
	}
	for k := range q.ConeConstraints {
		c := &q.ConeConstraints[k]
		c.Terms = slices.Clone(c.Terms)
		for e := range c.Terms {
			move(&c.Terms[e].Term)
		}
	}
}

func (s *Split) splitConstraint(own int, t *tree) {
	q := s.Problem
	whole, first := q.ConeConstraints[own], len(q.ConeConstraints)
	s.firstConstraint[own] = first
	q.ConeConstraints = append(q.ConeConstraints, make([]model.ConeConstraint, len(t.cliques)-1)...)
	piece := func(k int) *model.ConeConstraint { return &q.ConeConstraints[t.place(k, own, first)] }
	for k, c := range t.cliques {
		*piece(k) = model.ConeConstraint{Name: whole.Name, Cone: model.PSD, Size: len(c.members)}
	}
	for _, term := range whole.Terms {
		k, local := t.locate(term.Entry)
		piece(k).Terms = append(piece(k).Terms, model.EntryTerm{Entry: local, Term: term.Term})
	}
	for _, h := range whole.Constants {
		k, local := t.locate(h.Entry)
		piece(k).Constants = append(piece(k).Constants, model.EntryConstant{Entry: local, Value: h.Value})
	}
	share := model.Term{Variable: len(q.Variables)}
	for k, c := range t.cliques {
		t.shared(k, 1, func(index, parents int) {
			share.Coef = 1
			piece(k).Terms = append(piece(k).Terms, model.EntryTerm{Entry: index, Term: share})
			share.Coef = -1
			piece(c.parent).Terms = append(piece(c.parent).Terms, model.EntryTerm{Entry: parents, Term: share})
			share.Index++
		})
	}
	if share.Index > 0 {
		q.Variables = append(q.Variables, model.Variable{Name: whole.Name, Cone: model.Free, Size: share.Index})
	}
}

// Back returns the user's answer, given one to the pieces. It serves for proofs and rays too.
func (s *Split) Back(a judge.Answer) (b judge.Answer) {
	join := func(values []judge.Value, trees []*tree, first []int, cone func(k int) model.Cone) []judge.Value {
		if values == nil {
			return nil
		}
		joined := slices.Clone(values[:len(trees)])
		for own, t := range trees {
			if t != nil {
				joined[own] = t.complete(cone(own), func(k int) *judge.Value { return &values[t.place(k, own, first[own])] })
			}
		}
		return joined
	}
	b.X = join(a.X, s.variables, s.firstVariable, func(k int) model.Cone { return s.p.Variables[k].Cone })
	b.Z = join(a.Z, s.constraints, s.firstConstraint, func(int) model.Cone { return model.PSD })
	if a.Y != nil {
		b.Y = slices.Clone(a.Y[:len(s.p.Rows)])
	}
	return b
}
