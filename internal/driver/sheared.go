package driver

import (
	"context"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/model"
)

// sheared returns p with the first of each pair of twin columns replaced by their
// difference. That is a change of variables, which leaves the multipliers as they
// are, and spares a linear system the digits that the twins share.
func sheared(p *model.Problem, twins []judge.Twins) (*model.Problem, restatement) {
	following := make(map[model.Entry][]judge.Twins)
	for _, t := range twins {
		following[t.Second] = append(following[t.Second], t)
	}
	type place struct {
		entry int
		model.Entry
	}
	shear := func(terms []model.EntryTerm) []model.EntryTerm {
		out, at := slices.Clone(terms), make(map[place]int, len(terms))
		for i, t := range terms {
			at[place{t.Entry, model.Entry{Variable: t.Variable, Index: t.Index}}] = i
		}
		for _, t := range terms {
			for _, pair := range following[model.Entry{Variable: t.Variable, Index: t.Index}] {
				i, found := at[place{t.Entry, pair.First}]
				if !found {
					i, out = len(out), append(out, model.EntryTerm{Entry: t.Entry, Term: model.Term{Variable: pair.First.Variable, Index: pair.First.Index}})
				}
				out[i].Coef = math.FMA(-pair.Ratio, t.Coef, out[i].Coef)
			}
		}
		return out
	}
	shearRow := func(terms []model.Term) (out []model.Term) {
		entries := make([]model.EntryTerm, len(terms))
		for i, t := range terms {
			entries[i].Term = t
		}
		for _, t := range shear(entries) {
			out = append(out, t.Term)
		}
		return out
	}
	q := *p
	q.Rows, q.ConeConstraints = slices.Clone(p.Rows), slices.Clone(p.ConeConstraints)
	for i := range q.Rows {
		q.Rows[i].Terms = shearRow(q.Rows[i].Terms)
	}
	for k := range q.ConeConstraints {
		q.ConeConstraints[k].Terms = shear(q.ConeConstraints[k].Terms)
	}
	if o := p.Objective; o != nil {
		q.Objective = &model.Objective{Sense: o.Sense, Terms: shearRow(o.Terms), Constant: o.Constant}
	}
	return &q, restatement{back: func(_ context.Context, a judge.Answer, _ method.Claim) judge.Answer {
		if a.X == nil {
			return a
		}
		given := a.X
		a.X = slices.Clone(given)
		for k := range a.X {
			a.X[k].Data = slices.Clone(given[k].Data)
		}
		for _, t := range twins {
			a.X[t.Second.Variable].Data[t.Second.Index] -= t.Ratio * given[t.First.Variable].Data[t.First.Index]
		}
		return a
	}}
}
