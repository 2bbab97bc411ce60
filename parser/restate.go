package parser

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/model"
)

// The functions here restate a problem with fewer features, for the writers.
// They never change the problem that they are given.

var errOverflow = errors.New("a coefficient overflows when it is restated")

func hasMin(v float64) bool { return v > -model.NoBound }
func hasMax(v float64) bool { return v < model.NoBound }

// boundsOf returns the stated bounds of entry i, not counting its cone.
func boundsOf(v *model.Variable, i int) (lo, hi float64) {
	lo, hi = math.Inf(-1), math.Inf(1)
	if v.Lower != nil {
		lo = v.Lower[i]
	}
	if v.Upper != nil {
		hi = v.Upper[i]
	}
	return lo, hi
}

// withTraceRow returns a shallow copy of p whose trace is free and stated by a
// last row, and which has an objective.
func withTraceRow(p *model.Problem) *model.Problem {
	q := *p
	q.Rows, q.Trace = slices.Clip(p.Rows), model.Trace{}
	if q.Objective == nil {
		q.Objective = &model.Objective{}
	}
	if p.Trace.Kind == model.FreeTrace {
		return &q
	}
	row := model.Row{Name: "trace", Min: math.Inf(-1), Max: p.Trace.Value}
	if p.Trace.Kind == model.FixedTrace {
		row.Min = row.Max
	}
	for k, v := range p.Variables {
		cones.TraceTerms(v.Cone, v.Size, func(index int, coef float64) {
			row.Terms = append(row.Terms, model.Term{Variable: k, Index: index, Coef: coef})
		})
	}
	q.Rows = append(q.Rows, row)
	return &q
}

// plain returns p with no trace, no bounds and only linear terms, and with rows that
// have one limit, two equal ones, or none. The rows keep their places; after them
// come the trace, the upper limits of two-sided rows, and the bounds.
func plain(p *model.Problem) (*model.Problem, error) {
	for _, v := range p.Variables {
		if v.Cone > model.PSD {
			return nil, fmt.Errorf("variable %q is in the %v cone, and the format has only real cones; TOML holds it", v.Name, v.Cone)
		}
	}
	for _, c := range p.ConeConstraints {
		if c.Cone > model.PSD {
			return nil, fmt.Errorf("the format has no %v cone; TOML holds it", c.Cone)
		}
	}
	if err := refuseEntropy(p); err != nil {
		return nil, err
	}
	if len(p.Quadratic) > 0 {
		return nil, errors.New("it has quadratic terms, and the format has none; TOML, MPS and LP hold them")
	}
	q := withTraceRow(p)
	q.Rows, q.Variables = slices.Clone(q.Rows), slices.Clone(q.Variables)
	if err := expandOuter(q); err != nil {
		return nil, err
	}
	for i := range len(q.Rows) {
		q.Rows = splitRange(q.Rows, i)
	}
	for k := range q.Variables {
		v := &q.Variables[k]
		for i := range max(len(v.Lower), len(v.Upper)) {
			lo, hi := boundsOf(v, i)
			if v.Cone == model.NonNeg && lo <= 0 && lo != hi {
				lo = math.Inf(-1)
			}
			if hasMin(lo) || hasMax(hi) {
				row := model.Row{Terms: []model.Term{{Variable: k, Index: i, Coef: 1}}, Min: lo, Max: hi}
				q.Rows = splitRange(append(q.Rows, row), len(q.Rows))
			}
		}
		v.Lower, v.Upper = nil, nil
	}
	return q, nil
}

func refuseEntropy(p *model.Problem) error {
	if len(p.Entropy) == 0 {
		return nil
	}
	return fmt.Errorf("the objective has the entropy of %q, for which the format has no word; TOML holds it", p.Variables[p.Entropy[0].Variable].Name)
}

// maxExpanded stops outer terms, each of which fills a triangle, from filling the memory.
const maxExpanded = 1 << 24

// expandOuter states the outer terms of q entry by entry. q must own its Rows.
func expandOuter(q *model.Problem) error {
	objective := *q.Objective
	q.Objective = &objective
	owned, count := map[int]bool{}, 0
	for _, t := range q.Outer {
		terms := &objective.Terms
		if t.Row != model.InObjective {
			terms = &q.Rows[t.Row].Terms
		}
		if !owned[t.Row] {
			*terms, owned[t.Row] = slices.Clone(*terms), true
		}
		var support []int
		for i, v := range t.Vector {
			if v != 0 {
				support = append(support, i)
			}
		}
		if count += len(support) * (len(support) + 1) / 2; count > maxExpanded {
			return fmt.Errorf("the outer products on %q have over %d entries, which the format would list one by one; TOML holds them", q.Variables[t.Variable].Name, maxExpanded)
		}
		for k, i := range support {
			for _, j := range support[k:] {
				coef := t.Coef * t.Vector[i] * t.Vector[j]
				if i != j {
					coef *= 2
				}
				*terms = append(*terms, model.Term{Variable: t.Variable, Index: i*len(t.Vector) + j, Coef: coef})
			}
		}
	}
	q.Outer = nil
	return nil
}

// splitRange moves the upper limit of row i, if it has two, to a new last row.
func splitRange(rows []model.Row, i int) []model.Row {
	upper := rows[i]
	if !hasMin(upper.Min) || !hasMax(upper.Max) || upper.Min == upper.Max {
		return rows
	}
	rows[i].Max, upper.Min = math.Inf(1), math.Inf(-1)
	return append(rows, upper)
}

// offDiagonal reports whether an index of a cone's layout stands for two entries.
func offDiagonal(cone model.Cone, size, index int) bool {
	return cone == model.PSD && index/size != index%size
}

// dual returns the dual of a plain maximisation, which is a plain minimisation:
//
//	max c'x + k  with x in K and Gx + h in L
//	min h'y + k  with y in L* and -(c + G'y) in K*
//
// Its variables are the multipliers of the rows, and then of the cone constraints.
func dual(p *model.Problem) *model.Problem {
	d := &model.Problem{Name: p.Name, Objective: &model.Objective{Constant: p.Objective.Constant}}
	slacks := make([]model.ConeConstraint, len(p.Variables)) // -(c + G'y), by variable of p
	for k, v := range p.Variables {
		slacks[k].Cone, slacks[k].Size = v.Cone, v.Size
	}
	weight := func(t model.Term) float64 {
		if s := &slacks[t.Variable]; offDiagonal(s.Cone, s.Size, t.Index) {
			return -t.Coef / 2
		}
		return -t.Coef
	}
	for _, t := range p.Objective.Terms {
		s := &slacks[t.Variable]
		s.Constants = append(s.Constants, model.EntryConstant{Entry: t.Index, Value: weight(t)})
	}
	// multiply adds y times a term, or a constant, to the Lagrangian.
	multiply := func(y, t model.Term) {
		if t.Variable == noVariable {
			y.Coef *= t.Coef
			d.Objective.Terms = append(d.Objective.Terms, y)
			return
		}
		y.Coef *= weight(t)
		slacks[t.Variable].Terms = append(slacks[t.Variable].Terms, model.EntryTerm{Entry: t.Index, Term: y})
	}
	for _, row := range p.Rows {
		y, limit, cone := model.Term{Variable: len(d.Variables), Coef: 1}, row.Min, model.NonNeg
		switch {
		case hasMin(row.Min) && hasMax(row.Max):
			cone = model.Free
		case hasMax(row.Max):
			y.Coef, limit = -1, row.Max
		case !hasMin(row.Min):
			continue
		}
		d.Variables = append(d.Variables, model.Variable{Cone: cone, Size: 1})
		multiply(y, model.Term{Variable: noVariable, Coef: -limit})
		for _, t := range row.Terms {
			multiply(y, t)
		}
	}
	for _, c := range p.ConeConstraints {
		for _, t := range entryTerms(&c) {
			y := model.Term{Variable: len(d.Variables), Index: t.Entry, Coef: 1}
			if offDiagonal(c.Cone, c.Size, t.Entry) {
				y.Coef = 2
			}
			multiply(y, t.Term)
		}
		d.Variables = append(d.Variables, model.Variable{Cone: c.Cone, Size: c.Size})
	}
	for _, s := range slacks {
		if s.Cone == model.Free {
			d.Rows = append(d.Rows, entryRows(&s, 0)...)
		} else {
			d.ConeConstraints = append(d.ConeConstraints, s)
		}
	}
	return d
}

// entryTerms returns the terms of c, followed by its constants as terms of noVariable.
func entryTerms(c *model.ConeConstraint) []model.EntryTerm {
	terms := slices.Clip(c.Terms)
	for _, k := range c.Constants {
		terms = append(terms, model.EntryTerm{Entry: k.Entry, Term: model.Term{Variable: noVariable, Coef: k.Value}})
	}
	return terms
}

// entryRows returns the rows that keep each entry of a vector between 0 and most.
func entryRows(c *model.ConeConstraint, most float64) []model.Row {
	rows := make([]model.Row, c.Size)
	for i := range rows {
		rows[i] = model.Row{Name: entryName(c.Name, i, c.Size), Max: most}
	}
	for _, t := range c.Terms {
		rows[t.Entry].Terms = append(rows[t.Entry].Terms, t.Term)
	}
	for _, k := range c.Constants {
		rows[k.Entry].Min -= k.Value
		rows[k.Entry].Max -= k.Value
	}
	return rows
}

// entryName names entry i of a vector.
func entryName(name string, i, size int) string {
	if name == "" || size == 1 {
		return name
	}
	return fmt.Sprintf("%s[%d]", name, i)
}

// coordinate is a value at a place given by up to four numbers.
type coordinate struct {
	at    [4]int
	value float64
}

// coordinates is a sparse array on its way to a file.
type coordinates []coordinate

func (list *coordinates) add(value float64, at ...int) {
	c := coordinate{value: value}
	copy(c.at[:], at)
	*list = push(*list, c)
}

// merge sorts the list by place, adds up the values at each, and drops the zeros.
func (list *coordinates) merge() error {
	slices.SortStableFunc(*list, func(a, b coordinate) int {
		return cmp.Or(cmp.Compare(a.at[0], b.at[0]), cmp.Compare(a.at[1], b.at[1]), cmp.Compare(a.at[2], b.at[2]), cmp.Compare(a.at[3], b.at[3]))
	})
	merged := (*list)[:0]
	for _, c := range *list {
		if n := len(merged); n > 0 && merged[n-1].at == c.at {
			merged[n-1].value += c.value
		} else {
			merged = append(merged, c)
		}
	}
	*list = slices.DeleteFunc(merged, func(c coordinate) bool { return c.value == 0 })
	if slices.ContainsFunc(*list, func(c coordinate) bool { return !(math.Abs(c.value) <= math.MaxFloat64) }) {
		return errOverflow
	}
	return nil
}
