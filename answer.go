package scsolve

import (
	"fmt"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/io/visible"
	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/model"
)

// answer returns the result's point and multipliers, or names where they do not
// fit the problem. Absent multipliers are zero; an absent point stays nil.
func (r *Result) answer(p *model.Problem) (a judge.Answer, err error) {
	if r.Variables != nil {
		if a.X, err = variableValues(p, r.Variables); err != nil {
			return a, err
		}
	}
	a.Y = r.Multipliers
	if a.Y == nil {
		a.Y = make([]float64, len(p.Rows))
	} else if len(a.Y) != len(p.Rows) {
		return a, fmt.Errorf("there are %d multipliers, but the problem has %d rows", len(a.Y), len(p.Rows))
	}
	if r.ConeMultipliers != nil && len(r.ConeMultipliers) != len(p.ConeConstraints) {
		return a, fmt.Errorf("there are %d cone multipliers, but the problem has %d cone constraints",
			len(r.ConeMultipliers), len(p.ConeConstraints))
	}
	a.Z = make([]judge.Value, len(p.ConeConstraints))
	for k := range a.Z {
		c := &p.ConeConstraints[k]
		if r.ConeMultipliers == nil && judge.Large(c.Cone, c.Size) {
			a.Z[k].Factor = []float64{}
		} else if r.ConeMultipliers == nil {
			a.Z[k].Data = make([]float64, c.Cone.Len(c.Size))
		} else if a.Z[k], err = r.ConeMultipliers[k].fit(c.Cone, c.Size); err != nil {
			return a, fmt.Errorf("the multiplier of %q %w", judge.Constraint(p, len(p.Rows)+k), err)
		}
	}
	return a, nil
}

func variableValues(p *model.Problem, values []Value) (x []judge.Value, err error) {
	if len(values) != len(p.Variables) {
		return nil, fmt.Errorf("there are values for %d variables, but the problem has %d", len(values), len(p.Variables))
	}
	x = make([]judge.Value, len(values))
	for k, value := range values {
		v := &p.Variables[k]
		if value.Name != v.Name {
			return nil, fmt.Errorf("variable %d is %q, but the problem's is %q", k+1, value.Name, v.Name)
		}
		if x[k], err = value.fit(v.Cone, v.Size); err != nil {
			return nil, fmt.Errorf("variable %q %w", v.Name, err)
		}
	}
	return x, nil
}

// fit returns the value's numbers, or an error that reads on from its name.
func (v Value) fit(cone model.Cone, size int) (judge.Value, error) {
	switch {
	case v.Size != 0 && v.Cone != cone:
		return judge.Value{}, fmt.Errorf("is in the %v cone, but the problem's is in the %v cone", v.Cone, cone)
	case v.Factor == nil && len(v.Data) != cone.Len(size):
		return judge.Value{}, fmt.Errorf("has %d entries, but a %v of size %d has %d", len(v.Data), cone, size, cone.Len(size))
	case v.Factor == nil:
		return judge.Value{Data: v.Data}, nil
	case cone.Parts() != 1 && cone.Parts() != 2 || v.Size != size || len(v.Factor)%(cone.Parts()*size) != 0:
		return judge.Value{}, fmt.Errorf("is a factor that does not fit a %v of size %d", cone, size)
	}
	return judge.Value{Factor: v.Factor}, nil
}

// newResult names the parts of an answer. Its figures are NaN.
func newResult(p *model.Problem, status Status, reason string, a judge.Answer) *Result {
	nan := math.NaN()
	r := &Result{
		Status: status, Reason: reason,
		Objective: nan, Bound: nan, MaxViolation: nan, Accuracy: nan,
		Variables: namedValues(p, a.X), Multipliers: a.Y,
	}
	if r.Multipliers == nil {
		r.Multipliers = make([]float64, len(p.Rows))
	}
	if a.Z != nil {
		r.ConeMultipliers = make([]Value, len(a.Z))
	}
	for k, z := range a.Z {
		c := &p.ConeConstraints[k]
		r.ConeMultipliers[k] = Value{Name: c.Dual, Cone: c.Cone, Size: c.Size, Data: z.Data, Factor: z.Factor}
		if c.Dual == "" {
			r.ConeMultipliers[k].Name = c.Name
		}
	}
	return r
}

func namedValues(p *model.Problem, x []judge.Value) []Value {
	if x == nil {
		return nil
	}
	values := make([]Value, len(x))
	for k := range x {
		v := &p.Variables[k]
		values[k] = Value{Name: v.Name, Cone: v.Cone, Size: v.Size, Data: x[k].Data, Factor: x[k].Factor}
	}
	return values
}

// withHelpers returns the result with a value for every part of the valid p, the auxiliary ones too.
func (r *Result) withHelpers(p *model.Problem) (*Result, error) {
	return r.restated(visible.Problem(p), p, func(a judge.Answer, ray []judge.Value) (judge.Answer, []judge.Value, []float64) {
		a, ray = visible.Join(p, a, ray, r.Auxiliary)
		return a, ray, nil
	})
}

// withoutHelpers undoes withHelpers.
func (r *Result) withoutHelpers(p *model.Problem) (*Result, error) {
	return r.restated(p, visible.Problem(p), func(a judge.Answer, ray []judge.Value) (judge.Answer, []judge.Value, []float64) {
		return visible.Split(p, a, ray)
	})
}

// restated turns a result for one problem into that for another, given how its answer and ray change.
func (r *Result) restated(from, to *model.Problem, change func(judge.Answer, []judge.Value) (judge.Answer, []judge.Value, []float64)) (*Result, error) {
	if from == to {
		return r, nil
	}
	a, err := r.answer(from)
	var ray []judge.Value
	if err == nil && r.Ray != nil {
		ray, err = variableValues(from, r.Ray)
	}
	if err != nil {
		return nil, err
	}
	s := *r
	a, ray, s.Auxiliary = change(a, ray)
	named := newResult(to, r.Status, r.Reason, a)
	s.Variables, s.Multipliers, s.ConeMultipliers, s.Ray = named.Variables, named.Multipliers, named.ConeMultipliers, namedValues(to, ray)
	return &s, nil
}

// withMeasures fills in the result's figures.
func (r *Result) withMeasures(p *model.Problem, m judge.Measures) *Result {
	r.Objective, r.Bound, r.Estimated = m.Objective, m.Bound, m.Estimated
	r.MaxViolation, r.Accuracy = m.MaxViolation, m.Error()
	if m.Worst >= 0 {
		r.Worst = judge.Constraint(p, m.Worst)
	}
	return r
}

// finite reports a number of the answer that is not.
func finite(a judge.Answer) error {
	parts := [][]float64{a.Y}
	for _, v := range slices.Concat(a.X, a.Z) {
		parts = append(parts, v.Data, v.Factor)
	}
	for _, part := range parts {
		for _, v := range part {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				return fmt.Errorf("it holds %v", v)
			}
		}
	}
	return nil
}
