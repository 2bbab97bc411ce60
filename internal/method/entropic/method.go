package entropic

import (
	"context"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/internal/method/corrective"
	"github.com/scsolve/scsolve/model"
)

const (
	// A stage ends once its residual is under tightness times the gap, or times one.
	tightness = 0.1
	// patience is the rounds that may pass without progress.
	patience = 40
	// runaway is how many times the objective's size the residual may be worth before the rows are taken to clash.
	runaway = 1e6
)

// Method is the fixed-frame learner on an objective with an entropy.
type Method struct {
	form   *form
	oracle *corrective.Oracle
	stage

	goal          float64 // for the residual and the gap
	residual, gap float64
	clash         bool // the multipliers have run away
	idle          int  // rounds since the last progress
	record        struct{ residual, error float64 }
	keptX, keptY  []float64
}

// New returns the method for a problem that has entropy terms, no outer terms and no quadratic rows.
func New(p *model.Problem, settings method.Settings) (*Method, error) {
	f, err := newForm(p)
	if err != nil {
		return nil, err
	}
	tuning := corrective.ForVectors
	tuning.Ridge, tuning.Negligible, tuning.Line.Longest = 1e-6, 1e-4, 4
	if len(f.Matrices) > 0 {
		tuning.Line.Under, tuning.Line.Over, tuning.Line.Backtracking = 0.4, 0.5, 0.6
	}
	m := &Method{form: f, goal: settings.Eps / 4, gap: math.NaN(), stage: newStage(f)}
	m.record.residual, m.record.error = math.Inf(1), math.Inf(1)
	m.oracle, err = corrective.NewOracle(&f.Form, nil, tuning, settings)
	return m, err
}

// Play implements method.Method.
func (m *Method) Play(ctx context.Context) (method.Play, error) {
	if m.eta == 0 {
		return method.Play{Residual: math.NaN(), Gap: math.NaN(), Error: math.MaxFloat64}, m.start(ctx)
	}
	m.measure()
	play := method.Play{Residual: m.residual, Gap: m.gap, Error: max(m.residual, m.gap)}
	if m.clash {
		play.Claim = method.NoPoint
	} else if play.Error <= m.goal {
		play.Claim = method.Solved
	}
	if r := &m.record; play.Error < 0.7*r.error || m.residual < 0.5*r.residual && m.opening {
		m.idle, r.error, r.residual = 0, min(r.error, play.Error), m.residual
	}
	return play, nil
}

// measure sets the residual, row by row, and the gap. The objective's gradient less
// A'y is minus the stage's change of the exponent, over η.
func (m *Method) measure() {
	f, o := m.form, m.oracle
	x, z := o.Learner.Point(), o.Learner.Exponent()
	var size, mass, spent float64
	for j, w := range f.weight[f.Free:] {
		if v := math.Abs(x[f.Free+j]); w > 0 {
			size, mass = max(size, v), mass+w*v
		}
	}
	size = max(size, 1e-100)
	m.residual, m.gap = 0, 0
	for i, r := range o.Residual {
		m.residual = max(m.residual, math.Abs(r)/(math.Abs(f.B[i])+0.1*size))
	}
	for j, v := range x {
		change, moved := z[j]-m.exponent[j], math.Abs(v-m.point[j])/(size+math.Abs(v))
		switch {
		case j < f.Free:
			change /= m.stiffness[j]
			moved = math.Abs(change)
		case j < f.Free+f.Orthant:
			moved = max(moved, change) // a weight that is rising, however small, is priced too low
		}
		m.gap, spent = max(m.gap, moved/m.unit), spent+v*change
	}
	scale := mass + math.Abs(dense.Dot(f.C, x)) + m.unit*size
	m.gap = max(m.gap, math.Abs(spent)/scale) / m.eta
	worth := dense.Dot(o.Y, o.Residual) / scale
	m.residual, m.clash = max(m.residual, min(math.Abs(worth), 1e3*m.residual)), -worth > runaway
}

// restored reports that the stage is over.
func (m *Method) restored() bool {
	return m.eta == 0 || m.residual <= max(m.goal, tightness*min(m.gap, 1))
}

// Refused implements method.Listener. The goal falls by what the answer missed.
func (m *Method) Refused(measures judge.Measures) {
	m.goal = max(m.gap, m.residual) * min(max(0.5*m.oracle.Eps/measures.Error(), 1e-2), 0.5)
}

// Answer implements method.Method.
func (m *Method) Answer(context.Context) judge.Answer {
	a := m.form.multipliers(m.oracle.Y)
	if !m.clash {
		a.X = m.form.point(m.oracle.Learner.Point())
	}
	return a
}

// Respond implements method.Method.
func (m *Method) Respond(ctx context.Context) error {
	if m.idle++; m.clash || m.idle > patience {
		return method.ErrStalled
	}
	if m.planned = m.restored(); m.planned {
		return m.plan(ctx)
	}
	// Solving closely pays only once Newton's method converges fast, and only down to the goal.
	return m.oracle.Aim(ctx, min(max(m.residual, 0.3*m.goal/m.residual, 1e-3), 0.1))
}

// Update implements method.Method.
func (m *Method) Update(ctx context.Context) error {
	if m.planned {
		m.record.residual = math.Inf(1)
		return m.advance(ctx)
	}
	m.rounds++
	moved, err := m.oracle.Correct(ctx)
	if !moved {
		m.idle += patience / 5
	}
	return err
}

// Regret implements method.Accountable.
func (m *Method) Regret() (regret, bound float64) { return m.oracle.Regret() }

// Keep implements method.Method.
func (m *Method) Keep() {
	m.keptX, m.keptY = append(m.keptX[:0], m.oracle.Learner.Point()...), slices.Clone(m.oracle.Y)
}

// Kept implements method.Method.
func (m *Method) Kept(context.Context) (a judge.Answer) {
	if m.keptX != nil {
		a = m.form.multipliers(m.keptY)
		a.X = m.form.point(m.keptX)
	}
	return a
}
