package judge

import (
	"fmt"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/model"
)

// Checker judges answers to one valid problem, which must not change meanwhile. It
// is not safe for concurrent use.
type Checker struct {
	p        *model.Problem
	threads  int
	sense    float64 // 1 to minimise, -1 to maximise
	released bool    // the rule is that of the first release

	// constraints are the problem's, with each disguised one restated as a rotated
	// cone. partners is nil if there is none such; see cones.Partner.
	constraints []model.ConeConstraint
	partners    []int
	units       units
	twins       []Twins
	parts       *parts
	logs        [][]float64 // of the references of the entropy terms

	cost    reducedCost
	value   block // of one cone constraint
	spectra spectra
}

// New returns a checker for p.
func New(p *model.Problem, threads int) *Checker {
	c := newChecker(p, threads)
	for k := range p.ConeConstraints {
		partner := cones.Partner(&p.ConeConstraints[k])
		if partner == 0 {
			continue
		}
		if c.partners == nil {
			c.constraints, c.partners = slices.Clone(c.constraints), make([]int, len(c.constraints))
		}
		c.constraints[k], c.partners[k] = cones.Rotated(&p.ConeConstraints[k], partner), partner
	}
	return c
}

func newChecker(p *model.Problem, threads int) *Checker {
	c := &Checker{p: p, threads: threads, sense: 1, constraints: p.ConeConstraints}
	if p.Objective != nil && p.Objective.Sense == model.Max {
		c.sense = -1
	}
	return c
}

// WithoutObjective returns the problem of finding any feasible point of p.
func WithoutObjective(p *model.Problem) *model.Problem {
	q := *p
	q.Objective, q.Entropy = nil, nil
	q.Quadratic = slices.DeleteFunc(slices.Clone(p.Quadratic), func(t model.QuadraticTerm) bool { return t.Row == model.InObjective })
	q.Outer = slices.DeleteFunc(slices.Clone(p.Outer), func(t model.OuterTerm) bool { return t.Row == model.InObjective })
	return &q
}

// restated returns the multipliers of c.constraints, given those of the problem's.
func (c *Checker) restated(z []Value) []Value {
	if c.partners == nil || z == nil {
		return z
	}
	z = slices.Clone(z)
	for k, partner := range c.partners {
		if partner != 0 {
			r := slices.Clone(z[k].Data)
			head, other := r[0], r[partner]
			r[partner] = r[1]
			r[0], r[1] = (head+other)/2, head-other
			z[k].Data = r
		}
	}
	return z
}

func (c *Checker) entry(x []Value, variable, index int) float64 {
	if v := &x[variable]; v.Factor == nil {
		return v.Data[index]
	}
	v := &c.p.Variables[variable]
	return x[variable].At(v.Cone, v.Size, index)
}

// sum is the value of some terms at a point.
type sum struct {
	value, size float64
	anchored    float64 // the share of size that no shift can change: that of the variables in curved cones
}

func (c *Checker) sum(x []Value, terms []model.Term) (s sum) {
	curved := c.units.curved
	for _, t := range terms {
		var v float64
		if data := x[t.Variable].Data; data != nil {
			v = t.Coef * data[t.Index]
		} else {
			v = t.Coef * c.entry(x, t.Variable, t.Index)
		}
		s.value += v
		s.size += math.Abs(v)
		if curved != nil && curved[t.Variable] {
			s.anchored += math.Abs(v)
		}
	}
	return s
}

// extras holds the quadratic and outer terms of the objective, and then of each row. It may be nil.
type extras []sum

func (c *Checker) extras(x []Value, quadratic bool) extras {
	if len(c.p.Quadratic)+len(c.p.Outer) == 0 {
		return nil
	}
	e := make(extras, 1+len(c.p.Rows))
	for i := 0; quadratic && i < len(c.p.Quadratic); i++ {
		t := &c.p.Quadratic[i]
		v := t.Coef * c.entry(x, t.Left.Variable, t.Left.Index) * c.entry(x, t.Right.Variable, t.Right.Index)
		e[1+t.Row].value += v
		e[1+t.Row].size += math.Abs(v)
	}
	for _, t := range c.p.Outer {
		v, size := x[t.Variable].form(t.Vector)
		size *= math.Abs(t.Coef)
		e[1+t.Row] = e.plus(t.Row, sum{t.Coef * v, size, size})
	}
	return e
}

// plus returns s with the extras of a row, or of model.InObjective.
func (e extras) plus(row int, s sum) sum {
	if e == nil {
		return s
	}
	more := e[1+row]
	return sum{s.value + more.value, s.size + more.size, s.anchored + more.anchored}
}

// limit returns the limit of the row that the multiplier y uses.
func limit(r *model.Row, y float64) float64 {
	lower, upper := cones.Limits(r.Min, r.Max)
	if y > 0 {
		return lower
	}
	return upper
}

// Constraint names a row, or past the rows a cone constraint, for a message.
func Constraint(p *model.Problem, i int) string {
	kind, name, helpers := "row", "", p.Auxiliary.Rows
	if i < len(p.Rows) {
		name = p.Rows[i].Name
	} else {
		i -= len(p.Rows)
		kind, name, helpers = "cone constraint", p.ConeConstraints[i].Name, p.Auxiliary.ConeConstraints
	}
	if name != "" {
		return name
	}
	before, _ := slices.BinarySearch(helpers, i) // the user does not count those
	return fmt.Sprintf("%s %d", kind, i+1-before)
}

// column names an entry of a variable, or the whole of one that is in a curved cone or has one entry.
func column(p *model.Problem, variable, index int) string {
	v := &p.Variables[variable]
	if slices.Contains(p.Auxiliary.Variables, variable) {
		return "a function's value"
	}
	if cones.Curved(v.Cone) || v.Size == 1 {
		return v.Name
	}
	return fmt.Sprintf("%s[%d]", v.Name, index)
}
