package model

import (
	"fmt"
	"slices"
)

// Minimize makes the convex e the objective to minimise, in place of any other. If
// the two differ only in their numbers, so do the problems.
func (p *Problem) Minimize(e Expr) { p.setObjective(Min, convex, e) }

// Maximize makes the concave e the objective to maximise, in place of any other.
func (p *Problem) Maximize(e Expr) { p.setObjective(Max, concave, e) }

// objectiveHelper names the variable of the objective's helpers. Each of the
// objective's auxiliary rows and cones has a term in it, by which they are found again.
const objectiveHelper = "helper#objective"

func (p *Problem) setObjective(sense Sense, shape curvature, e Expr) {
	old := p.releaseObjectiveHelper()
	l := lowering{p: p, out: new(Problem), owner: "objective", variable: old}
	terms, constant := l.state(&site{row: InObjective, needs: []curvature{shape}}, e)
	if l.err != nil && p.err == nil {
		p.err = fmt.Errorf("objective: %w", l.err)
	}
	p.Objective = &Objective{Sense: sense, Terms: terms, Constant: constant}
	p.replaceObjectiveParts(old, l.out)
	switch k := l.variable; {
	case k < 0:
	case p.Variables[k].Size == 0 && k == len(p.Variables)-1:
		p.Variables, p.Auxiliary.Variables = p.Variables[:k], p.Auxiliary.Variables[:len(p.Auxiliary.Variables)-1]
	default: // later variables must keep their positions, so an idle helper stays
		p.Variables[k] = Variable{Name: objectiveHelper, Size: max(p.Variables[k].Size, 1)}
	}
}

// releaseObjectiveHelper empties the variable of the objective's helpers, and returns its position or -1.
func (p *Problem) releaseObjectiveHelper() int {
	for _, k := range p.Auxiliary.Variables {
		switch {
		case k < 0 || k >= len(p.Variables) || p.Variables[k].Name != objectiveHelper:
		case p.Objective == nil: // it was declared, as by a file, and the new objective may use it
			p.Variables[k].Name = helperName(k)
		default:
			p.Variables[k].Size = 0
			return k
		}
	}
	return -1
}

// replaceObjectiveParts puts the rows, cones and terms of the new objective where
// those of the old one, with its helper variable, were.
func (p *Problem) replaceObjectiveParts(helper int, parts *Problem) {
	rows := splice(&p.Rows, &p.Auxiliary.Rows, parts.Rows, func(r Row) bool {
		return slices.ContainsFunc(r.Terms, func(t Term) bool { return t.Variable == helper })
	})
	splice(&p.ConeConstraints, &p.Auxiliary.ConeConstraints, parts.ConeConstraints, func(c ConeConstraint) bool {
		return slices.ContainsFunc(c.Terms, func(t EntryTerm) bool { return t.Variable == helper })
	})
	p.Quadratic = replaceTerms(p.Quadratic, parts.Quadratic, rows, func(t *QuadraticTerm) *int { return &t.Row })
	p.Outer = replaceTerms(p.Outer, parts.Outer, rows, func(t *OuterTerm) *int { return &t.Row })
	p.Entropy = parts.Entropy
}

// moves says where splice has put things.
type moves struct {
	start int   // of the added items
	to    []int // for each earlier item; InObjective if it is gone
}

// splice drops the auxiliary items that are stale, and adds auxiliary ones in the
// place of the first of them, or else at the end.
func splice[T any](items *[]T, auxiliary *[]int, added []T, stale func(T) bool) moves {
	m := moves{start: -1, to: make([]int, len(*items))}
	var kept []T
	var hidden []int
	insert := func() {
		if m.start < 0 {
			m.start = len(kept)
			for _, item := range added {
				kept, hidden = append(kept, item), append(hidden, len(kept))
			}
		}
	}
	for i, item := range *items {
		isHidden := listed(*auxiliary, i)
		if isHidden && stale(item) {
			m.to[i] = InObjective
			insert()
			continue
		}
		if m.to[i] = len(kept); isHidden {
			hidden = append(hidden, len(kept))
		}
		kept = append(kept, item)
	}
	insert()
	*items, *auxiliary = kept, hidden
	return m
}

// replaceTerms returns the new objective's terms, and then those of the rows that remain.
func replaceTerms[T any](old, added []T, rows moves, row func(*T) *int) []T {
	for k := range added {
		if r := row(&added[k]); *r != InObjective {
			*r += rows.start
		}
	}
	for _, t := range old {
		r := row(&t)
		if *r >= 0 && *r < len(rows.to) {
			*r = rows.to[*r]
		}
		if *r != InObjective {
			added = append(added, t)
		}
	}
	return added
}
