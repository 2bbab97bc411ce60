package entropic

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/linalg/quadratic"
	"github.com/scsolve/scsolve/model"
)

// row is a limit on a sum of terms: one of the user's rows, a bound, the trace, or
// an entry of a cone constraint.
type row struct {
	terms        []model.Term
	lower, upper float64
	scale        float64 // the form's row over this one
	second       int     // the form's row for the other limit, or 0

	// For an entry of a cone constraint, the constraint's position plus one, and the entry's.
	constraint, entry int
	curved            bool // its slack is an entry of a block, and lower and upper are equal
}

// limit returns the limit that the form's row states. A far one would drown the other in rounding.
func (r *row) limit() float64 {
	if math.Abs(r.lower) <= math.Abs(r.upper) {
		return r.lower
	}
	return r.upper
}

// width returns the distance between the limits, in the form's units.
func (r *row) width() float64 { return (r.upper - r.lower) * r.scale }

// slacks returns how many nonnegative slacks the row takes.
func (r *row) slacks() (count int) {
	for _, limit := range [2]float64{r.lower, r.upper} {
		if r.lower < r.upper && !math.IsInf(limit, 0) {
			count++
		}
	}
	return count
}

// rowsOf lists the limits of p, with its own rows first.
func rowsOf(p *model.Problem) []row {
	rows := make([]row, len(p.Rows))
	for i, r := range p.Rows {
		rows[i].terms = r.Terms
		rows[i].lower, rows[i].upper = cones.Limits(r.Min, r.Max)
	}
	trace := row{lower: p.Trace.Value, upper: p.Trace.Value}
	for k := range p.Variables {
		v := &p.Variables[k]
		if p.Trace.Kind != model.FreeTrace {
			cones.TraceTerms(v.Cone, v.Size, func(index int, coef float64) {
				trace.terms = append(trace.terms, model.Term{Variable: k, Index: index, Coef: coef})
			})
		}
		for i := range max(len(v.Lower), len(v.Upper)) {
			lower, upper := cones.Bounds(v, i)
			r := row{terms: []model.Term{{Variable: k, Index: i, Coef: 1}}, lower: lower, upper: upper}
			if lower == 0 {
				r.lower = math.Inf(-1) // the orthant sees to it
			}
			if lower < upper && r.slacks() > 0 {
				rows = append(rows, r)
			}
		}
	}
	if p.Trace.Kind == model.CappedTrace {
		trace.lower = math.Inf(-1)
	}
	if trace.terms != nil {
		rows = append(rows, trace)
	}
	for k := range p.ConeConstraints {
		rows = appendEntries(rows, &p.ConeConstraints[k], k)
	}
	return rows
}

// appendEntries adds a row for each free entry of cone constraint k.
func appendEntries(rows []row, c *model.ConeConstraint, k int) []row {
	entries := make([]row, c.Cone.Len(c.Size))
	for _, t := range c.Terms {
		entries[t.Entry].terms = append(entries[t.Entry].terms, t.Term)
	}
	for _, h := range c.Constants {
		entries[h.Entry].lower -= h.Value
	}
	for i, r := range entries {
		r.constraint, r.entry, r.curved, r.upper = k+1, i, c.Cone != model.NonNeg, r.lower
		if !r.curved {
			r.upper = math.Inf(1)
		}
		if other, _ := cones.Mirror(c.Cone, c.Size, i); other >= i {
			rows = append(rows, r)
		}
	}
	return rows
}

// withSquares returns p with its quadratic objective |Fx|² restated by the rows
// u = Fx, for a new last variable u. The objective then lacks |u|².
func withSquares(p *model.Problem, sense float64) *model.Problem {
	var form quadratic.Form[model.Entry]
	for _, t := range p.Quadratic {
		form.Add(t.Left, t.Right, sense*t.Coef)
	}
	if len(form.Keys) == 0 {
		return p
	}
	q, factor := *p, form.Factor()
	q.Variables = append(slices.Clip(p.Variables), model.Variable{Cone: model.Free, Size: factor.Rows})
	q.Rows = slices.Clip(p.Rows)
	for i := range factor.Rows {
		terms := []model.Term{{Variable: len(p.Variables), Index: i, Coef: -1}}
		index, value := factor.Row(i)
		for k, j := range index {
			terms = append(terms, model.Term{Variable: form.Keys[j].Variable, Index: form.Keys[j].Index, Coef: value[k]})
		}
		q.Rows = append(q.Rows, model.Row{Terms: terms})
	}
	return &q
}
