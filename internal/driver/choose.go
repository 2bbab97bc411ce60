package driver

import (
	"context"

	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/internal/method/violated"
	"github.com/scsolve/scsolve/internal/prepare/lift"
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
