package lift

import (
	"cmp"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/quadratic"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/model"
)

// Lifted is a problem whose quadratic rows are restated as cones.
type Lifted struct {
	// Problem has the same variables and objective. Every row keeps its position,
	// a quadratic one as a row with no terms and no limits. The new cone constraints
	// follow the others.
	Problem *model.Problem

	original *model.Problem
	rows     []liftedRow
}

// liftedRow is sign·(row - limit) <= 0, whose quadratic part is |factor·entries|².
type liftedRow struct {
	position    int
	sign, scale float64
	terms       []model.QuadraticTerm
	entries     []model.Entry
	factor      *sparse.Matrix
}

// Rows restates the quadratic rows of a valid problem. If it has none, the result's
// Problem is p itself, and answers pass through unchanged.
func Rows(p *model.Problem) *Lifted {
	l := &Lifted{Problem: p, original: p}
	if !slices.ContainsFunc(p.Quadratic, func(t model.QuadraticTerm) bool { return t.Row != model.InObjective }) {
		return l
	}
	var objective []model.QuadraticTerm
	isLifted := make([]bool, len(p.Rows))
	for _, terms := range runs(p.Quadratic, func(a, b model.QuadraticTerm) int { return a.Row - b.Row }) {
		if terms[0].Row == model.InObjective {
			objective = terms
		} else if r := factorRow(&p.Rows[terms[0].Row], terms); r.factor.Rows > 0 {
			l.rows, isLifted[r.position] = append(l.rows, r), true
		}
	}
	q := *expand(p, func(row int) bool { return row >= 0 && isLifted[row] })
	q.Quadratic, q.Rows, q.ConeConstraints = objective, slices.Clone(q.Rows), slices.Clip(q.ConeConstraints)
	for k := range l.rows {
		r := &l.rows[k]
		row := &q.Rows[r.position]
		r.scale = r.balance(row)
		q.ConeConstraints = append(q.ConeConstraints, r.cone(row))
		*row = model.Row{Min: math.Inf(-1), Max: math.Inf(1)}
	}
	l.Problem = &q
	return l
}

// factorRow gives a factor without rows if the terms cancel, or the row has no limit.
func factorRow(row *model.Row, terms []model.QuadraticTerm) liftedRow {
	r := liftedRow{position: terms[0].Row, terms: terms}
	if row.Max < model.NoBound {
		r.sign = 1
	} else if row.Min > -model.NoBound {
		r.sign = -1
	}
	var f quadratic.Form[model.Entry]
	for _, t := range terms {
		f.Add(t.Left, t.Right, r.sign*t.Coef)
	}
	r.entries, r.factor = f.Keys, f.Factor()
	return r
}

// limit returns b, for the row written with <=.
func (r *liftedRow) limit(row *model.Row) float64 {
	if r.sign > 0 {
		return row.Max
	}
	return -row.Min
}

// balance guesses |Fx| where the row is tight, the scale at which the cone's first two
// entries are alike. The guess follows the row's units, and where it can the variables'.
func (r *liftedRow) balance(row *model.Row) float64 {
	diagonal := make(map[model.Entry]float64, len(r.entries))
	for k, j := range r.factor.Index {
		diagonal[r.entries[j]] += r.factor.Value[k] * r.factor.Value[k]
	}
	square, other := math.Abs(r.limit(row)), 0.0
	for _, t := range row.Terms {
		if d := diagonal[model.Entry{Variable: t.Variable, Index: t.Index}]; d > 0 {
			square += t.Coef / d * t.Coef / 4 // from completing the square
		} else {
			other = max(other, math.Abs(t.Coef))
		}
	}
	return math.Sqrt(min(cmp.Or(max(square, other), 1), math.MaxFloat64))
}

func (r *liftedRow) cone(row *model.Row) model.ConeConstraint {
	c := model.ConeConstraint{
		Name: row.Name, Cone: model.RotatedSOC, Size: 2 + r.factor.Rows, Constants: r.constants(row),
		Terms: make([]model.EntryTerm, 0, len(row.Terms)+len(r.factor.Value)),
	}
	for _, t := range row.Terms {
		t.Coef *= -r.sign / r.scale
		c.Terms = append(c.Terms, model.EntryTerm{Term: t})
	}
	for i := range r.factor.Rows {
		index, value := r.factor.Row(i)
		for k, j := range index {
			e := r.entries[j]
			c.Terms = append(c.Terms, model.EntryTerm{Entry: 2 + i, Term: model.Term{Variable: e.Variable, Index: e.Index, Coef: value[k]}})
		}
	}
	return c
}

func (r *liftedRow) constants(row *model.Row) []model.EntryConstant {
	return []model.EntryConstant{{Entry: 0, Value: r.limit(row) / r.scale}, {Entry: 1, Value: r.scale / 2}}
}

// Conic returns the valid problem p with no quadratic or outer term, for a format that
// has neither. It has the same optimal value. A quadratic objective takes a new last
// variable, and the quadratic rows give way to cone constraints.
func Conic(p *model.Problem) *model.Problem {
	l := Rows(epigraph(Outer(p)))
	if len(l.rows) == 0 {
		return l.Problem
	}
	q, rows := l.Problem, l.Problem.Rows
	q.Rows, q.Auxiliary.Rows = nil, nil
	lifted, auxiliary := l.rows, p.Auxiliary.Rows
	for i, row := range rows {
		hidden := len(auxiliary) > 0 && auxiliary[0] == i
		if hidden {
			auxiliary = auxiliary[1:]
		}
		if len(lifted) > 0 && lifted[0].position == i {
			lifted = lifted[1:]
			continue
		}
		if hidden {
			q.Auxiliary.Rows = append(q.Auxiliary.Rows, len(q.Rows))
		}
		q.Rows = append(q.Rows, row)
	}
	return q
}

// epigraph moves the objective's quadratic terms to a row that bounds a new variable.
func epigraph(p *model.Problem) *model.Problem {
	q, largest := *p, 0.0
	q.Quadratic = slices.Clone(p.Quadratic)
	for k := range q.Quadratic {
		if t := &q.Quadratic[k]; t.Row == model.InObjective {
			t.Row, largest = len(p.Rows), max(largest, math.Abs(t.Coef))
		}
	}
	if slices.Equal(q.Quadratic, p.Quadratic) {
		return p
	}
	name := "quadratic"
	for slices.ContainsFunc(p.Variables, func(v model.Variable) bool { return v.Name == name }) ||
		slices.ContainsFunc(p.ConeConstraints, func(c model.ConeConstraint) bool { return c.Dual == name }) {
		name += "_"
	}
	t := model.Term{Variable: len(p.Variables), Coef: cmp.Or(largest, 1)}
	q.Variables = append(slices.Clip(p.Variables), model.Variable{Name: name, Size: 1})
	q.Objective = &model.Objective{Sense: p.Objective.Sense, Terms: append(slices.Clip(p.Objective.Terms), t), Constant: p.Objective.Constant}
	t.Coef = -t.Coef
	row := model.Row{Terms: []model.Term{t}, Min: math.Inf(-1)}
	if p.Objective.Sense == model.Max {
		row.Min, row.Max = 0, math.Inf(1)
	}
	q.Rows = append(slices.Clip(p.Rows), row)
	return &q
}
