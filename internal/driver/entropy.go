package driver

import (
	"context"
	"errors"
	"slices"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/internal/method/entropic"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
)

// entropic returns the plan for a problem with an entropy. Only one method finds
// its optimum. If that stalls, the others seek a proof that there is none.
func (d *driver) entropic(p *model.Problem) []entry {
	build := func(_ context.Context, s method.Settings) (method.Method, error) {
		if err := standard.Fits(p, s.MemoryLimit); err != nil {
			return nil, err
		}
		plain, err := spelledOut(p, s.MemoryLimit)
		if err != nil {
			return nil, err
		}
		return entropic.New(plain, s)
	}
	if d.Oracle == Recentred {
		err := errors.New("the recentred learner takes no entropy objective; the automatic choice does")
		return []entry{{build: func(context.Context, method.Settings) (method.Method, error) { return nil, err }}}
	}
	rays, absent := recession(p)
	ray := restatement{proofsOnly: true, back: func(_ context.Context, a judge.Answer, _ method.Claim) judge.Answer {
		for k := range a.X {
			if absent[k] {
				clear(a.X[k].Data)
			}
		}
		return a
	}}
	proof := restatement{proofsOnly: true, back: func(_ context.Context, a judge.Answer, _ method.Claim) judge.Answer { return a }}
	plan := append([]entry{{name: "entropic", build: build}}, proof.through(d.dense(d.formOf(judge.WithoutObjective(p))))...)
	if rays != nil {
		plan = append(plan, ray.through(d.dense(d.formOf(rays)))...)
	}
	return plan
}

// recession returns the problem whose points are the directions along which p's may
// move for ever at a cost that is linear, or nil if none could improve the objective.
// An entropy grows faster than any such cost, so its variable is absent from them.
func recession(p *model.Problem) (q *model.Problem, absent []bool) {
	absent = make([]bool, len(p.Variables))
	for k, v := range p.Variables {
		absent[k] = v.Cone != model.Free && p.Trace.Kind != model.FreeTrace
	}
	for _, t := range p.Entropy {
		absent[t.Variable] = true
	}
	kept := func(terms []model.Term) (rest []model.Term) {
		for _, t := range terms {
			if !absent[t.Variable] {
				rest = append(rest, t)
			}
		}
		return rest
	}
	q = &model.Problem{Objective: &model.Objective{Sense: p.Objective.Sense, Terms: kept(p.Objective.Terms)}}
	if q.Objective.Terms == nil {
		return nil, nil
	}
	for k, v := range p.Variables {
		v.Lower, v.Upper = slices.Clone(v.Lower), slices.Clone(v.Upper)
		for _, bounds := range [2][]float64{v.Lower, v.Upper} {
			for i, b := range bounds {
				bounds[i] = homogeneous(b)
			}
		}
		if absent[k] {
			v.Lower, v.Upper = nil, nil
		}
		q.Variables = append(q.Variables, v)
	}
	for _, r := range p.Rows {
		lower, upper := cones.Limits(r.Min, r.Max)
		q.Rows = append(q.Rows, model.Row{Terms: kept(r.Terms), Min: homogeneous(lower), Max: homogeneous(upper)})
	}
	for _, c := range p.ConeConstraints {
		c.Constants, c.Terms = nil, slices.DeleteFunc(slices.Clone(c.Terms), func(t model.EntryTerm) bool { return absent[t.Variable] })
		q.ConeConstraints = append(q.ConeConstraints, c)
	}
	q.Outer = slices.DeleteFunc(slices.Clone(p.Outer), func(t model.OuterTerm) bool { return absent[t.Variable] })
	q.Quadratic = slices.DeleteFunc(slices.Clone(p.Quadratic), func(t model.QuadraticTerm) bool {
		return absent[t.Left.Variable] || absent[t.Right.Variable]
	})
	return q, absent
}

// homogeneous returns a limit as it bears on a direction.
func homogeneous(limit float64) float64 {
	if -model.NoBound < limit && limit < model.NoBound {
		return 0
	}
	return limit
}
