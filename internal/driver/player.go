package driver

import (
	"context"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/method"
)

// entry is a method's place in a plan. Nothing is built for it until its turn comes.
type entry struct {
	name   string // as the result lists it
	blocks string // how it holds matrices; empty means "dense"
	build  builder

	restatements []restatement // from the user's problem inwards
}

// builder makes a method. It returns nil and no error to stand aside.
type builder func(context.Context, method.Settings) (method.Method, error)

// restatement relates a problem to another that has the same answers.
type restatement struct {
	blocks string // if it changes how matrices are held
	// proofsOnly says that only a proof of infeasibility, or a ray, carries over.
	proofsOnly bool
	// back returns the first problem's evidence for a claim, given the other's.
	back func(context.Context, judge.Answer, method.Claim) judge.Answer
	// forth returns the other's point and multipliers. If it is nil, the other starts cold.
	forth func(judge.Answer) judge.Answer
}

// through turns a plan for the restated problem into one for the problem itself.
// The judge only ever sees the user's.
func (r restatement) through(plan []entry) []entry {
	for i := range plan {
		e := &plan[i]
		e.restatements = slices.Insert(e.restatements, 0, r)
		if e.blocks == "" {
			e.blocks = r.blocks
		}
	}
	return plan
}

// when returns the entry, but standing aside unless the condition holds at its turn.
func (e entry) when(condition func() bool) entry {
	build := e.build
	e.build = func(ctx context.Context, s method.Settings) (method.Method, error) {
		if !condition() {
			return nil, nil
		}
		return build(ctx, s)
	}
	return e
}

// start builds the entry's method. It returns nil if that stands aside or fails.
func (e entry) start(ctx context.Context, settings method.Settings) (*player, error) {
	for _, r := range e.restatements {
		if r.forth == nil {
			settings.Start = judge.Answer{}
		} else if settings.Start.X != nil {
			settings.Start = r.forth(settings.Start)
		}
	}
	m, err := e.build(ctx, settings)
	if err != nil || m == nil {
		return nil, err
	}
	return &player{Method: m, entry: e, milestone: firstMilestone}, nil
}

// player is a method at work.
type player struct {
	method.Method
	entry

	kept                     method.Play
	hasKept                  bool
	keptIsLast, keptIsJudged bool
	milestone                float64
}

func (m *player) back(ctx context.Context, a judge.Answer, claim method.Claim) judge.Answer {
	for _, r := range slices.Backward(m.restatements) {
		a = r.back(ctx, a, claim)
	}
	return a
}

// proofsOnly reports that the method's points are of no use: it plays for a proof or a ray.
func (e entry) proofsOnly() bool {
	return slices.ContainsFunc(e.restatements, func(r restatement) bool { return r.proofsOnly })
}

func (m *player) keepIfBest(play method.Play) {
	if m.keptIsLast = !m.hasKept || play.Error < m.kept.Error || math.IsNaN(m.kept.Error); m.keptIsLast {
		m.Keep()
		m.kept, m.hasKept, m.keptIsJudged = play, true, false
	}
}

// A method's own measure of its error can go on falling after rounding has begun to
// spoil its point. So a solve to an eps under tight has its point judged at each
// power of ten from firstMilestone down, where a looser one would have ended.
const tight, firstMilestone = 1e-6, 1e-4

func (m *player) passesMilestone(eps float64) (passes bool) {
	for eps < tight && m.keptIsLast && m.kept.Error <= m.milestone && m.milestone > 2*eps {
		passes, m.milestone = true, m.milestone/10
	}
	return passes
}
