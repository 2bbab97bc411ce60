package judge

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/scsolve/scsolve/model"
)

// Measures are the errors of an answer. Without an objective only Primal and the
// violations are set, and Objective and Bound are NaN.
type Measures struct {
	Objective, Bound float64 // p and d, in the problem's own sense
	MaxViolation     float64
	Worst            int // the constraint with that violation (see Constraint), or -1

	Primal float64 // the largest violation of a constraint, each on its own scale
	Dual   float64 // the largest residual of a column's reduced cost, each on its own scale

	// These are relative to 1 + |p| + |d|.
	Gap          float64 // |p - d|
	PrimalEffect float64 // what the violations are worth at the multipliers' prices
	DualEffect   float64 // what the dual residual is worth at the point

	TracePrice float64 // the trace's multiplier
	Estimated  bool    // an eigenvalue is a Lanczos estimate

	rows, columns misses
}

// miss is a constraint that is violated, or a column whose reduced cost is.
type miss struct {
	at, index     int // a constraint; or a variable and its entry
	amount, error float64
}

// misses holds the worst few, the worst first.
type misses [3]miss

func (m *misses) note(next miss) {
	if math.IsNaN(next.error) {
		next.error = math.Inf(1)
	}
	for i := range m {
		if next.error > m[i].error {
			m[i], next = next, m[i]
		}
	}
}

// Error returns the least eps that the answer meets, which is +Inf if a measure is NaN.
func (m Measures) Error() float64 {
	worst := max(m.Primal, m.Dual, m.Gap, m.PrimalEffect, m.DualEffect)
	if math.IsNaN(worst) {
		return math.Inf(1)
	}
	return worst
}

// Miss says in words, with the problem's own names, what the answer misses most.
func (m Measures) Miss(p *model.Problem) string { return m.Misses(p, m.Error()/100) }

// Misses says what keeps the answer from meeting eps. It is empty if nothing does.
func (m Measures) Misses(p *model.Problem, eps float64) string {
	eps = min(eps, math.MaxFloat64)
	var parts []string
	add := func(measure float64, format string, args ...any) {
		if measure > eps || math.IsNaN(measure) {
			parts = append(parts, fmt.Sprintf(format, args...))
		}
	}
	for _, r := range m.rows {
		if r.error > 0 {
			add(r.error, "%q is violated by %.3g", Constraint(p, r.at), r.amount)
		}
	}
	if len(parts) == 0 && m.Worst >= 0 {
		add(m.Primal, "the relative primal residual is %.3g: %q is violated by %.3g", m.Primal, Constraint(p, m.Worst), m.MaxViolation)
		add(m.PrimalEffect, "the violations, of which that of %q is the largest, are worth %.3g of the objective", Constraint(p, m.Worst), m.PrimalEffect)
	}
	add(m.Gap, "the relative gap is %.3g", m.Gap)
	if r := m.columns[0]; r.error > 0 {
		add(m.Dual, "the dual residual of %q is %.3g", column(p, r.at, r.index), r.amount)
	} else {
		add(m.Dual, "the relative dual residual is %.3g", m.Dual)
	}
	if m.Dual <= eps {
		add(m.DualEffect, "the dual residual is worth %.3g of the objective", m.DualEffect)
	}
	return strings.Join(parts, "; ")
}

// job carries what the measures of one answer share.
type job struct {
	*Checker
	Answer
	Measures
	ctx    context.Context
	eps    float64
	slack  float64 // the objective may be misjudged by this much through an eigenvalue
	extras extras

	objectives []float64 // of each part; see credit

	primalWorth, dualWorth float64
	priced                 float64 // the size of the objective, and of the constraints at their prices
}

// Measure returns the errors of an answer that passes Point and Multipliers.
// eps only sets how closely eigenvalues are found.
func (c *Checker) Measure(ctx context.Context, a Answer, eps float64) Measures {
	c.prepare()
	a.Z = c.restated(a.Z)
	j := job{Checker: c, Answer: a, ctx: ctx, eps: eps, slack: eps / 20, extras: c.extras(a.X, true)}
	j.Measures = Measures{Objective: math.NaN(), Bound: math.NaN(), Worst: -1}
	o := c.p.Objective
	if o != nil {
		s := j.extras.plus(model.InObjective, c.sum(a.X, o.Terms))
		j.Objective, j.priced = s.value+o.Constant+j.entropy(), s.size
		j.slack *= 1 + math.Abs(j.Objective)
	}
	if c.released {
		return j.asReleased()
	}
	j.primal()
	j.Primal = j.rows[0].error
	if o == nil {
		return j.Measures
	}
	j.Bound = c.sense*j.dual() + o.Constant
	j.Dual = j.columns[0].error

	// Where large terms cancel, no point in double precision has its objective to
	// more than their rounding. That excuses the last digits, and never the first.
	scale := 1 + math.Abs(j.Objective) + math.Abs(j.Bound)
	blur := min(4*roundoff*j.priced, 1e-3*scale)
	j.Gap = max(math.Abs(j.Objective-j.Bound)-blur, 0) / scale
	j.PrimalEffect = max(j.primalWorth-blur, 0) / scale
	j.DualEffect = max(j.dualWorth-blur, 0) / scale
	return j.Measures
}
