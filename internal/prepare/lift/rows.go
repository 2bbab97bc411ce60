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
