package sketched

import (
	"context"
	"fmt"
	"math"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
)

const (
	// expandedOrder is the order up to which a sketched block is returned whole.
	expandedOrder = 500
	// denseRounds is about what a dense method costs, in flops over the cubed order.
	denseRounds = 300
)

// Method solves a problem whose one sparse PSD block has a fixed or capped
// diagonal, without forming the block. Its bound only rises and its cost all but
// always falls, so the point that it keeps is the last.
type Method struct {
	*solver
	form   *standard.Diagonal
	counts *method.Counts
	before method.Counts // the work of the methods that played earlier

	started, ended bool
	found          *Result // behind the last answer
}

// New returns the method for p, whose form is d. If a dense method would fit in
// memory, it gives up once it has cost as much as one.
func New(p *model.Problem, d *standard.Diagonal, s method.Settings) (*Method, error) {
	n := len(d.Diagonal)
	if need := int64(Bytes(float64(n), float64(len(d.Cost.Value)))); need > s.MemoryLimit {
		return nil, fmt.Errorf("the sketch of a block of order %d needs about %d MiB, above the memory limit of %d MiB", n, need>>20+1, s.MemoryLimit>>20)
	}
	m := &Method{form: d, counts: s.Counts, before: *s.Counts}
	settings := Settings{
		// The rest of eps is left for Verify, which finds the least eigenvalue anew.
		Done: func(lower, upper float64) bool { return m.gap(lower, upper) <= 0.9*s.Eps },
		Seed: s.Seed, Threads: s.Threads,
	}
	if standard.Fits(p, s.MemoryLimit) == nil {
		settings.MaxWork = denseRounds * math.Pow(float64(n), 3)
	}
	if s.Start.X != nil {
		settings.Start, settings.StartFactor = d.Inject(s.Start)
	}
	problem := Problem{Cost: d.Cost, Diagonal: d.Diagonal}
	err := validate(problem, settings)
	if err == nil {
		m.solver, err = newSolver(problem, settings)
	}
	return m, err
}

func (m *Method) gap(lower, upper float64) float64 {
	objective, bound := m.form.Figures(lower, upper)
	return math.Abs(objective-bound) / (1 + math.Abs(objective) + math.Abs(bound))
}

// Play implements method.Method.
func (m *Method) Play(ctx context.Context) (play method.Play, err error) {
	if !m.started {
		m.started, err = true, m.warmStart(ctx)
	}
	play = method.Play{Gap: m.gap(min(m.dual.value, m.upper), m.upper), Error: math.Inf(1)}
	if err == nil && ctx.Err() == nil {
		m.ended, err = m.over(ctx)
	}
	if m.ended {
		play.Claim = method.Solved // the judge may accept what fell just short of Done
	}
	m.counts.Rounds, m.counts.Exponentials = m.before.Rounds+m.rounds, m.before.Exponentials+m.exponentials
	return play, err
}

// Answer implements method.Method.
func (m *Method) Answer(context.Context) judge.Answer {
	m.found = m.result()
	return m.form.Answer(m.found.Factor, m.found.Multipliers, m.form.Order() <= expandedOrder)
}

// Certified implements method.Certifier. The point and the multipliers are both
// feasible, so the gap is the only error.
func (m *Method) Certified() (judge.Measures, bool) {
	f := m.found
	measures := judge.Measures{Worst: -1, Gap: m.gap(f.Lower, f.Upper), Estimated: !f.Proved}
	measures.Objective, measures.Bound = m.form.Figures(f.Lower, f.Upper)
	if !f.Converged {
		measures.Gap /= 0.9 // as Done has it
	}
	return measures, f.Proved || m.form.Order() > expandedOrder
}

// Respond implements method.Method.
func (m *Method) Respond(context.Context) error {
	if m.ended {
		return method.ErrStalled
	}
	m.respond()
	return nil
}

// Update implements method.Method.
func (m *Method) Update(context.Context) error { return m.update() }

// Keep implements method.Method.
func (m *Method) Keep() {}

// Kept implements method.Method. It first finds the bound that the last loss gives.
func (m *Method) Kept(ctx context.Context) judge.Answer {
	if !m.ended {
		_, _ = m.inspect(ctx, true) // the earlier bound stands if this fails
	}
	return m.Answer(ctx)
}
