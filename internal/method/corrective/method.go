package corrective

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
)

// move is what the next round does.
type move uint8

const (
	correct move = iota // restore the rows further
	advance             // begin the next stage
	resign
)

const (
	// A stage ends unrestored after stageRounds rounds, or stageFailures that did not move.
	stageRounds, stageFailures = 20, 3
	// patience is the rounds that may pass without progress, besides half of those before.
	patience = 30
	// A solve to an eps under firstRung meets each power of ten on the way, by the
	// rounds of the looser solve, so that its best point is no worse.
	firstRung = 1e-6
	// longestStep is the summed step past which a double cannot tell the weights apart.
	longestStep = 1e17
)

// Method is the fixed-frame learner with its oracle. In each stage the oracle
// restores the rows, and then the learner is charged more of the objective.
type Method struct {
	oracle    *stages
	form      *standard.Problem
	units     standard.Units
	rowUnits  []float64
	objective bool // the user's problem has one

	rung     float64 // the eps that the method is working to; see firstRung
	goal     float64 // for the residual and the gap
	target   float64 // for the residual in this stage
	settled  float64 // the residual with which the last stage ended
	residual float64 // of the learner's point
	gap      float64 // the error of the last stage's multipliers; NaN before there are any
	closing  bool    // the gap is near the goal, so the residual counts in the user's units too

	y        []float64 // the multipliers that go with the last Play; nil before the first
	proof    judge.Answer
	keptX    []float64
	keptY    []float64
	next     move
	rounds   int // in this stage
	failures int
	record   record
}

// record is the method's last progress.
type record struct {
	played, round int
	error, step   float64
}

// New returns the method for p, whose standard form is form.
func New(p *model.Problem, form *standard.Problem, settings method.Settings) (*Method, error) {
	if len(p.Quadratic)+len(p.Outer)+len(p.Entropy) > 0 {
		return nil, errors.New("the fixed-frame learner takes only a linear objective")
	}
	o, err := newStages(form.Form, settings)
	if err != nil {
		return nil, err
	}
	m := &Method{
		oracle: o, form: form, units: form.Units(), rowUnits: form.RowUnits(), objective: p.Objective != nil,
		rung: max(settings.Eps, firstRung), goal: max(settings.Eps, firstRung), target: tightness, settled: math.Inf(1), gap: math.NaN(), record: record{error: math.Inf(1)},
	}
	if !m.objective {
		// A goal well under eps costs a round or two, and exposes a narrow infeasibility.
		m.goal = max(m.goal/100, min(m.goal, 1e-10))
	}
	if settings.Start.X != nil {
		m.keptX, m.keptY = form.Inject(settings.Start, settings.TracePrice)
	} else {
		m.keptX, m.keptY = make([]float64, len(form.C)), make([]float64, len(form.B))
		form.TraceTerms(func(index int, coef float64) { m.keptX[index] = coef })
	}
	return m, nil
}

func (m *Method) start(ctx context.Context) error {
	switch o := m.oracle; {
	case o.Start.X != nil:
		return o.resume(ctx, m.keptX, m.keptY, o.Step)
	case !m.objective && !m.form.Dual:
		return o.start(ctx, 0) // the answer is then the feasible point nearest to the identity
	default:
		return o.start(ctx, o.level)
	}
}

// Play implements method.Method.
func (m *Method) Play(ctx context.Context) (play method.Play, err error) {
	o := m.oracle
	if m.y == nil {
		if err := m.start(ctx); err != nil {
			return play, err
		}
	}
	m.measureResidual()
	m.y, m.proof, m.next = o.mean(), judge.Answer{}, correct
	play.Error = math.Inf(1)
	if math.IsNaN(m.gap) {
		play.Error = 1 + m.residual
	}
	restored := m.residual <= m.target
	switch {
	case o.diverges():
		m.next, play.Claim = resign, m.refute()
	case !restored && m.rounds < stageRounds && m.failures < stageFailures:
	case !restored && m.residual > 10*max(m.settled, m.target):
		m.next = resign
	default:
		if err := m.setGap(ctx); err != nil {
			return play, err
		}
		play.Error, play.Claim = max(m.gap, m.residual), m.endStage(restored)
	}
	play.Residual, play.Gap, play.Step = m.residual, m.gap, o.total
	return play, nil
}

// refute offers the summed constraint as a proof that the form has no point. Under
// a fixed trace it is one; otherwise it may not be, and the method resigns.
func (m *Method) refute() method.Claim {
	if m.proof = m.form.MultiplierRay(m.oracle.latest()); m.proof.X != nil {
		return method.Ray
	}
	return method.NoPoint
}

// endStage chooses the next move from the estimates, and returns what they claim.
func (m *Method) endStage(restored bool) method.Claim {
	// A longer step counts as progress too: the relative gap can stay near one
	// while the objective falls by many orders.
	r, err, step := &m.record, max(m.gap, m.residual), m.oracle.total
	if err < 0.7*r.error || restored && !m.closing && step > 2*r.step && step < longestStep {
		r.round, r.error, r.step = r.played, min(err, r.error), step
	}
	m.steer(restored)
	if m.gap <= m.goal && (m.residual <= m.goal || m.pointIsMultipliers()) {
		return method.Solved
	}
	return method.Nothing
}

// steer restores further if that is all that the goal lacks, and otherwise advances.
func (m *Method) steer(restored bool) {
	m.next = advance
	if m.gap <= m.goal && m.residual > m.goal && !m.pointIsMultipliers() {
		if m.target = min(m.target, 0.7*m.goal); restored {
			m.next, m.rounds, m.failures = correct, 0, 0
		}
	}
}

// Refused implements method.Listener. The goal falls by what the answer missed.
func (m *Method) Refused(measures judge.Measures) {
	for measures.Error() <= m.rung && m.rung > m.oracle.Eps {
		m.rung = max(m.rung/10, m.oracle.Eps)
	}
	m.goal = max(m.gap, m.residual) * min(max(0.5*m.rung/measures.Error(), 1e-2), 0.5)
	m.steer(m.residual <= m.target)
}

// Answer implements method.Method.
func (m *Method) Answer(context.Context) judge.Answer {
	if m.next == resign {
		return m.proof
	}
	return m.form.Answer(m.oracle.Learner.Point(), m.y)
}

// Respond implements method.Method.
func (m *Method) Respond(ctx context.Context) error {
	r := &m.record
	if r.played++; m.next == resign || r.played-r.round > patience+r.round/2 {
		return method.ErrStalled
	}
	switch m.next {
	case correct:
		return m.oracle.Aim(ctx, correctionTolerance)
	case advance:
		growth := m.growth()
		if m.settled = m.residual; !m.pointIsMultipliers() {
			m.target = min(m.target, max(m.gap*tightness, 0.3*m.goal))
		}
		return m.oracle.plan(ctx, growth)
	}
	return nil
}

// growth returns the factor by which the next stage raises the summed steps, given how hard this one was.
func (m *Method) growth() float64 {
	switch {
	case m.residual > m.target:
		return 1.3
	case m.rounds <= 1:
		return 6
	case m.rounds > 6:
		return 2
	}
	return 3
}

// Update implements method.Method.
func (m *Method) Update(ctx context.Context) error {
	if m.next == correct {
		moved, err := m.oracle.Correct(ctx)
		if m.rounds++; !moved {
			m.failures++
		}
		return err
	}
	m.rounds, m.failures = 0, 0
	return m.oracle.advance(ctx, m.oracle.Learner.Peak())
}

// Regret implements method.Accountable.
func (m *Method) Regret() (regret, bound float64) { return m.oracle.Regret() }

// Keep implements method.Method.
func (m *Method) Keep() {
	copy(m.keptX, m.oracle.Learner.Point())
	m.keptY = slices.Clone(m.y)
}

// Kept implements method.Method.
func (m *Method) Kept(context.Context) judge.Answer { return m.form.Answer(m.keptX, m.keptY) }
