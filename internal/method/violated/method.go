package violated

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
)

// Method plays SCMWU against the most violated row. An objective becomes one more
// row, whose level is bisected: a point lowers it, and a proof gives the bound.
// Each level has a search of its own.
type Method struct {
	method.Settings
	problem *model.Problem
	checker *judge.Checker
	rows    *Rows
	search  *Search
	cut     Cut // that the point violates

	best  judge.Answer // the last point that met the rows, and the last bound
	proof []float64    // of infeasibility, once there is one
	gap   float64
}

// New returns the method for p, or says why it cannot solve it.
func New(p *model.Problem, s method.Settings) (*Method, error) {
	if err := takes(p, s); err != nil {
		return nil, err
	}
	rows, err := NewRows(p)
	if err != nil {
		return nil, err
	}
	m := &Method{Settings: s, problem: p, checker: judge.New(p, s.Threads), rows: rows, gap: math.NaN()}
	m.best.Y = make([]float64, len(p.Rows))
	for i, largest := range m.checker.LargestCoefs() {
		rows.Tolerance[i] = 0.999 * s.Eps * min(1, largest)
	}
	return m, m.restart()
}

func takes(p *model.Problem, s method.Settings) error {
	const instead = "; the corrective oracle solves such problems"
	switch {
	case s.Start.X != nil || s.Start.Y != nil:
		return errors.New("the violated oracle takes no warm start; the corrective oracle does")
	case p.Trace.Kind == model.FreeTrace:
		return errors.New("the violated oracle needs a fixed or capped trace" + instead)
	case len(p.ConeConstraints) > 0:
		return fmt.Errorf("the violated oracle takes only linear rows, not %q"+instead, judge.Constraint(p, len(p.Rows)))
	case len(p.Quadratic)+len(p.Outer)+len(p.Entropy) > 0:
		return errors.New("the violated oracle takes only linear terms" + instead)
	}
	for k := range p.Variables {
		if v := &p.Variables[k]; v.Cone == model.Free || v.Lower != nil || v.Upper != nil {
			return fmt.Errorf("the violated oracle takes no free or bounded variable, such as %q"+instead, v.Name)
		}
	}
	return standard.Fits(p, s.MemoryLimit)
}

func (m *Method) restart() (err error) {
	m.Counts.Exponentials++
	m.search, err = NewSearch(m.rows.Cone, m.Threads)
	return err
}

// Play implements method.Method. It goes on to the next level for as long as a search is over.
func (m *Method) Play(ctx context.Context) (method.Play, error) {
	for {
		play, cut := method.Play{Gap: m.gap, Error: math.Inf(1)}, false
		if !m.search.Refuted {
			m.cut, cut = m.rows.Respond(m.search.Point())
		}
		if play.Residual = m.rows.Worst; cut {
			return play, nil
		}
		if play.Claim = m.conclude(ctx); play.Claim != method.Nothing {
			return play, nil
		}
		if err := ctx.Err(); err != nil {
			return play, err
		}
		// Tolerances under rounding no longer tell one level from the next.
		if slices.Max(m.rows.Tolerance) < 1e-16*m.Eps {
			return play, method.ErrStalled
		}
		if err := m.restart(); err != nil {
			return play, err
		}
	}
}

// conclude takes the point or the bound that a search has found, and either makes a
// claim or sets the next level.
func (m *Method) conclude(ctx context.Context) method.Claim {
	rows := m.rows
	if !m.search.Refuted {
		m.best.X = rows.Point(m.search.Point())
	} else if y, weight := rows.Multipliers(m.search.Multipliers); weight == 0 || m.checker.Infeasibility(ctx, y, nil) == nil {
		m.proof = y
		return method.NoPoint
	} else {
		for i := range y {
			y[i] /= weight
		}
		m.best.Y = y
	}
	measures := m.checker.Measure(ctx, m.best, m.Eps)
	if measures.Error() <= m.Eps {
		return method.Solved
	}
	if m.problem.Objective == nil {
		rows.Tighten()
		return method.Nothing
	}
	value, bound := rows.Sense*measures.Objective, rows.Sense*measures.Bound
	if m.gap = measures.Gap; m.gap <= m.Eps || value < bound {
		rows.Tighten() // the point gains too much from its violations
	}
	width := max(value-bound, m.Eps*(1+math.Abs(value)+math.Abs(bound))/2)
	rows.SetLevel(bound+width/2, width/4)
	return method.Nothing
}

// Answer implements method.Method.
func (m *Method) Answer(ctx context.Context) judge.Answer {
	if m.proof != nil {
		return judge.Answer{Y: m.proof}
	}
	return m.Kept(ctx)
}

// Respond implements method.Method. A claim that was refused ends the method.
func (m *Method) Respond(context.Context) error {
	if m.search.Refuted || m.search.Stalled() || m.cut.Coef == nil {
		return method.ErrStalled
	}
	return m.search.Aim(m.cut)
}

// Update implements method.Method.
func (m *Method) Update(ctx context.Context) error {
	m.Counts.Rounds++
	m.Counts.Exponentials++
	return m.search.Update(ctx)
}

// Regret implements method.Accountable, for the search at the present level.
func (m *Method) Regret() (regret, bound float64) { return m.search.Regret() }

// Keep implements method.Method. The bisection holds its own best point.
func (m *Method) Keep() {}

// Kept implements method.Method.
func (m *Method) Kept(context.Context) judge.Answer {
	a := m.best
	if a.X == nil {
		a.X = m.rows.Point(m.search.Point())
	}
	return a
}
