package driver

import (
	"context"
	"sync"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/internal/method/corrective"
	"github.com/scsolve/scsolve/internal/method/recentred"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
)

// lazyForm is a problem's standard form, which is nil until build has been called.
type lazyForm struct {
	*standard.Problem
	of      *model.Problem
	build   func() error
	outlook func() corrective.Outlook // once it is built
}

func (d *driver) formOf(p *model.Problem) *lazyForm {
	f := &lazyForm{of: p}
	f.build = sync.OnceValue(func() (err error) {
		if err = standard.Fits(p, d.MemoryLimit); err == nil {
			f.of, err = spelledOut(p, d.MemoryLimit)
		}
		if err == nil {
			f.Problem = d.Memory.newForm(f.of, d.Threads)
		}
		return err
	})
	f.outlook = sync.OnceValue(func() corrective.Outlook { return corrective.Foresee(f.of, f.Problem, d.Threads) })
	return f
}

// dense returns the plan of the two learners that hold every cone whole. Each
// follows the other, so the fixed frame also plays where a Newton matrix would not fit.
func (d *driver) dense(form *lazyForm) []entry {
	on := func(name string, build builder) entry {
		return entry{name: name, build: func(ctx context.Context, s method.Settings) (method.Method, error) {
			if err := form.build(); err != nil || name == "recentred" && d.Oracle == FixedFrame {
				return nil, err
			}
			return build(ctx, s)
		}}
	}
	fixedLeads := false
	fixed := func(leading bool) entry {
		return on("fixed-frame", func(_ context.Context, s method.Settings) (method.Method, error) {
			if leading {
				fixedLeads = d.Oracle == FixedFrame || d.Oracle == AnyOracle && form.outlook().Leads
			}
			if leading != fixedLeads || d.Oracle == Recentred || d.Oracle != FixedFrame && len(form.of.Quadratic) > 0 {
				return nil, nil
			}
			return corrective.New(form.of, form.Unfolded(), s)
		})
	}

	// Free columns can make the linear system unstable. The learner then starts again
	// without them; and if that fails, or a warm start has, it makes a plain cold run.
	substituted := sync.OnceValue(func() *standard.Problem { return form.Substituted() })
	var untried *standard.Problem
	first := on("recentred", func(ctx context.Context, s method.Settings) (method.Method, error) {
		if s.Start.X != nil {
			untried = form.Problem
		}
		return d.Memory.newRecentred(ctx, form.Problem, s, func() bool {
			if substituted() != nil {
				untried = form.Problem
			}
			return substituted() != nil
		})
	})
	cold := func(of func() *standard.Problem) entry {
		return on("recentred", func(ctx context.Context, s method.Settings) (method.Method, error) {
			if s.Start = (judge.Answer{}); of() == nil {
				return nil, nil
			}
			return recentred.New(ctx, of(), s, nil)
		})
	}
	return []entry{fixed(true), first, cold(substituted), cold(func() *standard.Problem { return untried }), fixed(false)}
}
