package planted

import (
	"math/rand/v2"
	"slices"

	"github.com/scsolve/scsolve/model"
)

// Restate returns p, whose trace must be free, with each second-order variable x
// replaced by a free w and the cone constraint on x = scale∘w + shift. The two
// problems have the same status and optimum.
func Restate(p *model.Problem, seed uint64) *model.Problem {
	random := rand.New(rand.NewPCG(seed, 1))
	q := &model.Problem{Name: p.Name, Variables: slices.Clone(p.Variables)}
	scale, shift := make([][]float64, len(p.Variables)), make([][]float64, len(p.Variables))
	for k, v := range p.Variables {
		if v.Cone != model.SOC && v.Cone != model.RotatedSOC {
			continue
		}
		c := model.ConeConstraint{Name: v.Name + " in its cone", Cone: v.Cone, Size: v.Size}
		for i := range v.Size {
			scale[k] = append(scale[k], float64(1-2*random.IntN(2))*(0.5+2*random.Float64()))
			shift[k] = append(shift[k], random.NormFloat64())
			c.Terms = append(c.Terms, model.EntryTerm{Entry: i, Term: model.Term{Variable: k, Index: i, Coef: scale[k][i]}})
			c.Constants = append(c.Constants, model.EntryConstant{Entry: i, Value: shift[k][i]})
		}
		q.Variables[k].Cone, q.ConeConstraints = model.Free, append(q.ConeConstraints, c)
	}
	substitute := func(t *model.Term) (constant float64) {
		if scale[t.Variable] != nil {
			t.Coef, constant = t.Coef*scale[t.Variable][t.Index], t.Coef*shift[t.Variable][t.Index]
		}
		return constant
	}
	substituteAll := func(terms []model.Term) (_ []model.Term, constant float64) {
		terms = slices.Clone(terms)
		for i := range terms {
			constant += substitute(&terms[i])
		}
		return terms, constant
	}
	for _, row := range p.Rows {
		terms, constant := substituteAll(row.Terms)
		q.Rows = append(q.Rows, model.Row{Name: row.Name, Terms: terms, Min: row.Min - constant, Max: row.Max - constant})
	}
	for _, c := range p.ConeConstraints {
		c.Terms, c.Constants = slices.Clone(c.Terms), slices.Clone(c.Constants)
		for i := range c.Terms {
			c.Constants = append(c.Constants, model.EntryConstant{Entry: c.Terms[i].Entry, Value: substitute(&c.Terms[i].Term)})
		}
		q.ConeConstraints = append(q.ConeConstraints, c)
	}
	if p.Objective != nil {
		terms, constant := substituteAll(p.Objective.Terms)
		q.Objective = &model.Objective{Sense: p.Objective.Sense, Terms: terms, Constant: p.Objective.Constant + constant}
	}
	return q
}
