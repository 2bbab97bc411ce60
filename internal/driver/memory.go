package driver

import (
	"context"
	"slices"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/internal/method/recentred"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
)

// Memory carries the set-up of one solve over to the next, as far as that still fits.
// The zero value is empty, and a nil one keeps nothing.
type Memory struct {
	problem      *model.Problem
	coefficients uint64 // of the user's problem
	checker      *judge.Checker
	last         judge.Answer // with the shapes of that problem; its X is nil if there is none
	step         float64

	formOf uint64 // the coefficients of the problem that form states, which may be a restatement
	form   *standard.Problem
	method *recentred.Method // at work on a form with the same matrices
}

func (m *Memory) newChecker(p *model.Problem, threads int) *judge.Checker {
	c := judge.New(p, threads)
	if m == nil {
		return c
	}
	before := m.coefficients
	if m.problem, m.coefficients = p, standard.Coefficients(p); m.checker != nil && m.coefficients == before {
		c.Inherit(m.checker)
	} else if !fits(m.last, p) {
		m.last = judge.Answer{}
	}
	m.checker = c
	return c
}

// fits reports whether an answer's matrices are whole, and it has the shapes of p.
func fits(a judge.Answer, p *model.Problem) bool {
	return len(a.Y) == len(p.Rows) &&
		slices.EqualFunc(a.X, p.Variables, func(x judge.Value, v model.Variable) bool { return len(x.Data) == v.Cone.Len(v.Size) }) &&
		slices.EqualFunc(a.Z, p.ConeConstraints, func(z judge.Value, c model.ConeConstraint) bool { return len(z.Data) == c.Cone.Len(c.Size) })
}

// recall has a solve start from the last answer, if there is one.
func (m *Memory) recall(s *method.Settings) {
	if m != nil && m.last.X != nil {
		s.Start, s.Step = m.last, m.step
	}
}

// remember keeps a copy of an outcome's point, if that is worth starting from.
func (m *Memory) remember(o *Outcome) {
	if m == nil || o == nil || o.Measures == nil || o.Status == Unbounded || !(o.Measures.Error() < far) {
		return
	}
	clone := func(values []judge.Value) []judge.Value {
		values = slices.Clone(values)
		for k, v := range values {
			values[k] = judge.Value{Data: slices.Clone(v.Data), Factor: slices.Clone(v.Factor)}
		}
		return values
	}
	m.last, m.step = judge.Answer{X: clone(o.Answer.X), Y: make([]float64, len(m.problem.Rows)), Z: clone(o.Answer.Z)}, o.Step
	copy(m.last.Y, o.Answer.Y)
}

func (m *Memory) newForm(p *model.Problem, threads int) *standard.Problem {
	if m == nil {
		return standard.New(p, threads)
	}
	before := m.formOf
	if m.formOf = m.coefficients; p != m.problem {
		m.formOf = standard.Coefficients(p)
	}
	if m.form != nil && m.formOf == before {
		if m.form = m.form.Refreshed(p); m.form != nil {
			return m.form
		}
	}
	m.method = nil
	m.form = standard.New(p, threads)
	return m.form
}

func (m *Memory) newRecentred(ctx context.Context, form *standard.Problem, s method.Settings, givesWay func() bool) (_ *recentred.Method, err error) {
	switch {
	case m == nil || m.form != form:
		return recentred.New(ctx, form, s, givesWay)
	case m.method == nil:
		m.method, err = recentred.New(ctx, form, s, givesWay)
	default:
		err = m.method.Restart(form, s, givesWay)
	}
	return m.method, err
}
