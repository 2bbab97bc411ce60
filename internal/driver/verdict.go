package driver

import (
	"context"
	"time"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/method"
)

// candidate is a point with its multipliers, as the judge has measured them.
type candidate struct {
	answer   judge.Answer
	measures judge.Measures
	step     float64
	// certified says that the method has measured it, and holds it in its cones by construction.
	certified bool
}

// judge returns the outcome if the judge upholds the play's claim, and otherwise nil.
func (d *driver) judge(ctx context.Context, m *player, play method.Play) *Outcome {
	switch play.Claim {
	case method.Solved:
		c := d.measure(ctx, m, m.Answer(ctx), play.Step)
		m.keptIsJudged = m.keptIsJudged || m.keptIsLast
		if o := d.solved(c); o != nil {
			return o
		}
		if l, ok := m.Method.(method.Listener); ok {
			l.Refused(c.measures)
		}
	case method.NoPoint, method.Ray:
		prover, ok := m.Method.(method.Prover)
		if !ok {
			return d.proved(ctx, m, play.Claim, m.Answer(ctx))
		}
		for claim, draft := range prover.Proofs(ctx) {
			if o := d.proved(ctx, m, claim, draft); o != nil {
				return o
			}
		}
	case method.Nothing:
		if m.passesMilestone(d.Eps) {
			d.measure(ctx, m, m.Answer(ctx), play.Step)
			m.keptIsJudged = true
		}
	}
	return nil
}

// proved returns the outcome if the judge can make a proof of the draft, and otherwise nil.
func (d *driver) proved(ctx context.Context, m *player, claim method.Claim, draft judge.Answer) *Outcome {
	if draft = m.back(ctx, draft, claim); claim == method.Ray {
		if ray, ok := d.checker.ImprovingRay(ctx, draft.X); ok {
			return d.unbounded(ctx, ray)
		}
	} else if proof, ok := d.checker.Proof(ctx, draft); ok {
		const reason = "the multipliers sum the constraints into one that no point meets"
		o := &Outcome{Status: Infeasible, Reason: reason, Answer: proof}
		if !d.checker.Hairline(ctx, proof) {
			return o
		}
		d.hairline = o
	}
	return nil
}

// measure judges a method's answer, and keeps it if it is the best so far.
func (d *driver) measure(ctx context.Context, m *player, a judge.Answer, step float64) *candidate {
	c := &candidate{answer: m.back(ctx, a, method.Solved), step: step}
	if own, ok := m.Method.(method.Certifier); ok && len(m.restatements) == 0 {
		c.measures, c.certified = own.Certified()
	}
	if !c.certified {
		c.measures = d.checker.Measure(ctx, c.answer, d.Eps)
	}
	if d.best == nil || c.measures.Error() < d.best.measures.Error() {
		d.best = c
	}
	return c
}

// solved returns the outcome for a candidate that Verify would accept, and otherwise nil.
func (d *driver) solved(c *candidate) *Outcome {
	a := c.answer
	if c.measures.Error() > d.Eps || !c.certified && d.checker.Point(a.X) != nil {
		return nil
	}
	o := &Outcome{Status: Optimal, Reason: "the residuals and the gap are within eps", Answer: a, Measures: &c.measures, Step: c.step}
	if d.problem.Objective == nil {
		for _, z := range a.Z {
			clear(z.Data)
		}
		o.Status, o.Reason, o.Answer.Y = Feasible, "the point meets every constraint within eps", nil
	} else if !c.certified && d.checker.Multipliers(a.Y, a.Z) != nil {
		return nil
	}
	return o
}

// salvage judges the best point of a method that has ended. It may meet eps though
// the method never thought so.
func (d *driver) salvage(ctx context.Context, m *player) *Outcome {
	if d.best != nil {
		if o := d.solved(d.best); o != nil || m.keptIsJudged && ctx.Err() == nil {
			return o
		}
	}
	// After an interrupt, a figure that needs a long decomposition is left out.
	const grace = 300 * time.Millisecond
	if ctx.Err() != nil {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx), grace)
		defer cancel()
	}
	a := m.Kept(ctx)
	if a.X == nil {
		return nil
	}
	return d.solved(d.measure(ctx, m, a, m.kept.Step))
}

// unbounded returns what an improving ray proves, which is nothing until there is a
// point to start it from. The point is sought closely, so that a narrow
// infeasibility is not missed.
func (d *driver) unbounded(ctx context.Context, ray []judge.Value) *Outcome {
	const close = 1e-7
	const either = "the problem is unbounded or infeasible: there is an improving ray, but "
	settings := d.Settings
	settings.Eps, settings.Start, settings.Memory = min(d.Eps, close), judge.Answer{}, nil
	plain := newDriver(judge.WithoutObjective(d.problem), settings)
	o, err := plain.solve(ctx)
	if err != nil {
		return &Outcome{Reason: either + err.Error()}
	}
	d.note(o.Methods...)
	if plain.Eps = d.Eps; o.Status == Undecided && plain.best != nil && d.stopped(ctx) == "" {
		if near := plain.solved(plain.best); near != nil {
			o = near
		}
	}
	switch o.Status {
	case Feasible:
		o.Status, o.Reason = Unbounded, "the point is feasible, and the objective improves without limit along the ray"
		o.Ray, o.Step = ray, 0
	case Undecided:
		o.Reason = either + o.Reason
	}
	return o
}
