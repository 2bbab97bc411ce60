package driver

import (
	"cmp"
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

// driver is the solve of one problem.
type driver struct {
	Settings
	problem *model.Problem
	checker *judge.Checker
	best    *candidate // by the judge; nil until a point has been judged
	// hairline is a proof of what may only be rounding in the data. It stands if no point is found.
	hairline *Outcome
	methods  []string
	blocks   string
}

// Solve solves a valid problem. If ctx ends, a limit is reached or every method
// stalls, the outcome holds the best point. An error means that no method could start.
func Solve(ctx context.Context, p *model.Problem, settings Settings) (*Outcome, error) {
	settings.Counts = &method.Counts{}
	d := newDriver(p, settings)
	d.Memory.recall(&d.Settings.Settings)
	o, err := d.solve(ctx)
	d.Memory.remember(o)
	return o, err
}

func newDriver(p *model.Problem, settings Settings) *driver {
	return &driver{Settings: settings, problem: p, checker: settings.Memory.newChecker(p, settings.Threads)}
}

func (d *driver) solve(ctx context.Context) (*Outcome, error) {
	if reason := judge.Contradiction(d.problem); reason != "" {
		// The result holds a zero for each entry of each multiplier.
		return &Outcome{Status: Infeasible, Reason: reason}, standard.Fits(d.problem, d.MemoryLimit)
	}
	if w := d.Start; w.X != nil && d.problem.Trace.Kind != model.FreeTrace {
		d.TracePrice = d.checker.Measure(ctx, w, d.Eps).TracePrice
	}
	o, err := d.follow(ctx, d.choose(d.problem))
	if err != nil {
		return nil, err
	}
	o.Methods, o.Blocks, o.Counts = d.methods, d.blocks, *d.Counts
	return o, nil
}

// follow has the plan's methods play in turn, until one of them decides the problem.
// One that cannot start, as for want of memory, is passed over.
func (d *driver) follow(ctx context.Context, plan []entry) (*Outcome, error) {
	var refusal, ending error
	played := false
	for _, e := range plan {
		if played && d.stopped(ctx) != "" || !played && e.proofsOnly() {
			break
		}
		m, err := e.start(ctx, d.handOver())
		if err != nil && errors.Is(err, ctx.Err()) {
			return d.undecided(ctx, nil, nil), nil
		}
		refusal = cmp.Or(refusal, err)
		if m == nil {
			continue
		}
		played = true
		d.note(e.name)
		if d.blocks = e.blocks; d.blocks == "" && hasMatrix(d.problem) {
			d.blocks = "dense"
		}
		var o *Outcome
		if o, ending = d.run(ctx, m); o == nil && !e.proofsOnly() {
			o = d.salvage(ctx, m)
		}
		if o = cmp.Or(o, d.hairline); o != nil {
			return o, nil
		}
	}
	if !played {
		return nil, cmp.Or(refusal, errors.New("no method takes this problem with these settings"))
	}
	return d.undecided(ctx, ending, refusal), nil
}

func hasMatrix(p *model.Problem) bool {
	return slices.ContainsFunc(p.Variables, func(v model.Variable) bool { return v.Cone.Parts() > 0 }) ||
		slices.ContainsFunc(p.ConeConstraints, func(c model.ConeConstraint) bool { return c.Cone.Parts() > 0 })
}

func (d *driver) note(methods ...string) {
	d.methods = slices.Compact(append(d.methods, methods...))
}

// far is the error from which a point is a worse start than none.
const far = 0.1

// handOver returns the next method's settings. It goes on from the best point, unless that is far.
func (d *driver) handOver() method.Settings {
	s := d.Settings.Settings
	if c := d.best; c != nil && c.measures.Error() < far {
		s.Start, s.TracePrice, s.Step = c.answer, c.measures.TracePrice, c.step
		if s.Step == 0 {
			s.Step = 1 / max(c.measures.Error(), d.Eps)
		}
	}
	return s
}

// stopped returns why the solve must end now, or "".
func (d *driver) stopped(ctx context.Context) string {
	switch err := ctx.Err(); {
	case errors.Is(err, context.DeadlineExceeded):
		return "the time limit was reached"
	case err != nil:
		return "the solve was interrupted"
	case d.MaxRounds > 0 && d.Counts.Rounds >= d.MaxRounds:
		return "the round limit was reached"
	}
	return ""
}

// undecided returns the best point. ending is why the last method ended, and
// refusal why another did not start.
func (d *driver) undecided(ctx context.Context, ending, refusal error) *Outcome {
	o := &Outcome{Reason: d.stopped(ctx)}
	accuracy, misses := math.Inf(1), ""
	if c := d.best; c != nil {
		o.Answer, o.Measures, o.Step = d.compact(c.answer), &c.measures, c.step
		accuracy, misses = c.measures.Error(), c.measures.Misses(d.problem, d.Eps)
	}
	if o.Reason != "" {
		return o
	}
	o.Reason = fmt.Sprintf("%v at an accuracy of %.2g", method.ErrStalled, accuracy)
	if misses != "" {
		o.Reason += ": " + misses
	}
	if ending != nil && !errors.Is(ending, method.ErrStalled) {
		o.Reason += fmt.Sprintf(" (%v)", ending)
	}
	if refusal != nil {
		o.Reason += fmt.Sprintf("; no other method could go on: %v", refusal)
	}
	return o
}

// compact turns the large matrices of low rank into factors, which are far quicker to save.
func (d *driver) compact(a judge.Answer) judge.Answer {
	shrink := func(v *judge.Value, cone model.Cone, size int) {
		const large, width = 1200, 160
		if cone == model.PSD && size >= large && v.Factor == nil {
			if factor, exact := standard.Factor(v.Data, size, width, 1e-13); exact {
				*v = judge.Value{Factor: factor}
			}
		}
	}
	for k := range a.X {
		shrink(&a.X[k], d.problem.Variables[k].Cone, d.problem.Variables[k].Size)
	}
	for k := range a.Z {
		shrink(&a.Z[k], d.problem.ConeConstraints[k].Cone, d.problem.ConeConstraints[k].Size)
	}
	return a
}
