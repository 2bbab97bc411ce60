package parser

import (
	"fmt"
	"iter"
	"slices"

	"github.com/scsolve/scsolve/internal/io/expr"
	"github.com/scsolve/scsolve/internal/io/textio"
	"github.com/scsolve/scsolve/model"
)

// A few bytes of TOML can stand for many numbers: sum(w), tr(X), min = 0.
// The reader keeps each as one item and counts its cost. It expands them last, when
// the whole file is known to fit in the memory limit.

// Estimates of the memory that reading and then solving take.
const (
	tomlBytesPerByte  = 32  // of the file, as a decoded document
	tomlBytesPerEntry = 128 // of a vector, or per row of a matrix
	tomlBytesPerTerm  = 96
)

// tomlMemory counts bytes against a limit.
type tomlMemory struct{ used, limit float64 }

func (m *tomlMemory) charge(count int, bytesEach float64) error {
	if m.used += float64(count) * bytesEach; m.used > m.limit {
		return fmt.Errorf("the problem needs more memory than the limit of %s; %w", textio.FormatBytes(m.limit), textio.ErrTooLarge)
	}
	return nil
}

// chargeTerms counts the terms that expansion will add.
func (t *tomlReader) chargeTerms(terms []model.Term) error {
	count := 0
	for _, term := range terms {
		if tomlShorthand(term) {
			count += t.problem.Variables[term.Variable].Size
		}
	}
	return t.memory.charge(count, tomlBytesPerTerm)
}

func tomlShorthand(t model.Term) bool { return t.Index == expr.Whole }

func expandTOML(p *model.Problem) {
	for k := range p.Variables {
		v := &p.Variables[k]
		for _, bounds := range [2]*[]float64{&v.Lower, &v.Upper} {
			if len(*bounds) == 1 {
				*bounds = slices.Repeat(*bounds, v.Size)
			}
		}
	}
	for i := range p.Rows {
		p.Rows[i].Terms = expandTOMLTerms(p, p.Rows[i].Terms)
	}
	if p.Objective != nil {
		p.Objective.Terms = expandTOMLTerms(p, p.Objective.Terms)
	}
	for k := range p.ConeConstraints {
		c := &p.ConeConstraints[k]
		var terms []model.EntryTerm
		for _, short := range c.Terms {
			for term := range tomlLonghand(p, short.Term) {
				terms = append(terms, model.EntryTerm{Entry: short.Entry, Term: term})
			}
		}
		c.Terms = terms
	}
}

func expandTOMLTerms(p *model.Problem, terms []model.Term) []model.Term {
	if !slices.ContainsFunc(terms, tomlShorthand) {
		return terms
	}
	var long []model.Term
	for _, short := range terms {
		long = slices.AppendSeq(long, tomlLonghand(p, short))
	}
	return long
}

// tomlLonghand yields the plain terms that t stands for.
func tomlLonghand(p *model.Problem, t model.Term) iter.Seq[model.Term] {
	return func(yield func(model.Term) bool) {
		if !tomlShorthand(t) {
			yield(t)
			return
		}
		v, stride := &p.Variables[t.Variable], 1
		if v.Cone.Parts() > 0 {
			stride = v.Size + 1
		}
		for i := range v.Size {
			if !yield(model.Term{Variable: t.Variable, Index: i * stride, Coef: t.Coef}) {
				return
			}
		}
	}
}
