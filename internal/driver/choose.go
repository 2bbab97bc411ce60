package driver

import (
	"context"
	"sync"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/internal/method/corrective"
	"github.com/scsolve/scsolve/internal/method/recentred"
	"github.com/scsolve/scsolve/internal/method/violated"
	"github.com/scsolve/scsolve/internal/prepare/lift"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
)

// choose returns the plan for p: the methods that play, each if those before it
// stall. A restatement joins it as r.through(d.choose(restated)).
func (d *driver) choose(p *model.Problem) []entry {
	if err := d.hopeless(p); err != nil {
		return []entry{{build: func(context.Context, method.Settings) (method.Method, error) { return nil, err }}}
	}
	if p == d.problem && len(p.Quadratic) == 0 && len(d.checker.Twins()) > 0 {
		q, r := sheared(p, d.checker.Twins())
		return r.through(d.choose(q))
	}
	if l := lift.Rows(p); l.Problem != p {
		return lifted(l).through(d.choose(l.Problem))
	}
	if d.Oracle == Violated {
		return []entry{{name: "violated", build: func(_ context.Context, s method.Settings) (method.Method, error) {
			plain, err := spelledOut(p, s.MemoryLimit)
			if err != nil {
				return nil, err
			}
			return violated.New(plain, s)
		}}}
	}
	if len(p.Entropy) > 0 {
		return d.entropic(p)
	}
	return d.hold(p)
}

// dense returns the plan of the two learners that hold every cone whole. Each
// follows the other, so the fixed frame also plays where a Newton matrix would not fit.
func (d *driver) dense(p *model.Problem) []entry {
	var form *standard.Problem
	on := func(name string, build func(context.Context, method.Settings) (method.Method, error)) entry {
		return entry{name: name, build: func(ctx context.Context, s method.Settings) (method.Method, error) {
			if form == nil {
				if err := standard.Fits(p, s.MemoryLimit); err != nil {
					return nil, err
				}
				var err error
				if p, err = spelledOut(p, s.MemoryLimit); err != nil {
					return nil, err
				}
				form = standard.New(p, s.Threads)
			}
			return build(ctx, s)
		}}
	}
	fixedLeads := false
	fixed := func(leading bool) entry {
		return on("fixed-frame", func(_ context.Context, s method.Settings) (method.Method, error) {
			if leading {
				fixedLeads = d.Oracle == FixedFrame || d.Oracle == AnyOracle && corrective.Suits(p, form, s.Threads)
			}
			if leading != fixedLeads || d.Oracle == Recentred || d.Oracle != FixedFrame && len(p.Quadratic) > 0 {
				return nil, nil
			}
			return corrective.New(p, form.Unfolded(), s)
		})
	}
	// Free columns can make the linear system unstable. The learner then starts again
	// without them; and if that fails, or a warm start has, it makes a plain cold run.
	substituted, cutShort := sync.OnceValue(func() *standard.Problem { return form.Substituted() }), false
	moving := on("recentred", func(ctx context.Context, s method.Settings) (method.Method, error) {
		if d.Oracle == FixedFrame {
			return nil, nil
		}
		cutShort = s.Start.X != nil
		return recentred.New(ctx, form, s, func() bool {
			cutShort = cutShort || substituted() != nil
			return substituted() != nil
		})
	})
	again := func(of func() *standard.Problem) entry {
		return on("recentred", func(ctx context.Context, s method.Settings) (method.Method, error) {
			if s.Start = (judge.Answer{}); d.Oracle == FixedFrame || of() == nil {
				return nil, nil
			}
			return recentred.New(ctx, of(), s, nil)
		})
	}
	patient := func() *standard.Problem {
		if cutShort {
			return form
		}
		return nil
	}
	return []entry{fixed(true), moving, again(substituted), again(patient), fixed(false)}
}
