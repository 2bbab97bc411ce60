package scsolve

import (
	"context"
	"fmt"
	"math"
	"os"

	"github.com/scsolve/scsolve/internal/check"
	"github.com/scsolve/scsolve/internal/corrective"
	"github.com/scsolve/scsolve/internal/dense"
	"github.com/scsolve/scsolve/internal/knob"
	"github.com/scsolve/scsolve/internal/standard"
)

var (
	kGrow     = knob.F("grow", 3)
	kTight    = knob.F("tight", 1e-2)
	kTarget   = knob.F("target", 1e-2)
	kInner    = int(knob.F("inner", 40))
	kEasy     = knob.F("easy", 1)
	kHard     = knob.F("hard", 6)
	kGrowEasy = knob.F("groweasy", 6)
	kGrowHard = knob.F("growhard", 2)
	kSkip     = knob.F("skip", 1)
	kDebug    = knob.F("debug", 0)
	kReach    = knob.F("reach", 100)
)

// solveCorrective plays against the corrective oracle. If that stalls, it starts
// again on another standard form of the problem.
func (s *solver) solveCorrective(ctx context.Context) (*Result, error) {
	if err := standard.Fits(s.problem, s.MemoryLimit); err != nil {
		return nil, err
	}
	if r := s.contradiction(); r != nil {
		return r, nil
	}
	var best *attempt
	for n, options := range []standard.Options{{}, {Unscaled: true}, {Flip: true}} {
		if options.Flip && !best.form.FlipIsAffordable() || n >= int(knob.F("attempts", 3)) {
			continue
		}
		a, err := s.newAttempt(ctx, options, n == 0)
		if err != nil {
			return nil, err
		}
		if r := a.run(ctx); r != nil {
			return r, nil
		}
		if best == nil || a.best.error < best.best.error {
			best = a
		}
		if s.stopped(ctx) != "" {
			break
		}
	}
	return best.giveUp(ctx), nil
}

// attempt is the solve of one standard form.
type attempt struct {
	*solver
	form   *standard.Problem
	units  standard.Units
	oracle *corrective.Oracle
	gap    float64 // the error of the last stage's multipliers
	best   snapshot

	hasPoint, hasNoRay bool // what the search for proofs has settled
}

// snapshot is a point and multipliers of the form, with their estimated error.
type snapshot struct {
	x, y        []float64
	step, error float64
}

func (s *solver) newOracle(f *standard.Form) (*corrective.Oracle, error) {
	return corrective.New(f, corrective.Settings{Threads: s.Threads, MemoryLimit: s.MemoryLimit, Counts: s.counts})
}

func (s *solver) newAttempt(ctx context.Context, options standard.Options, warm bool) (*attempt, error) {
	options.MemoryLimit, options.Threads = s.MemoryLimit, s.Threads
	form, err := standard.New(s.problem, options)
	if err != nil {
		return nil, err
	}
	a := &attempt{solver: s, form: form, units: form.Units(), gap: math.NaN()}
	if a.oracle, err = s.newOracle(form.Form); err != nil {
		return nil, err
	}
	if kDebug > 0 {
		fmt.Fprintf(os.Stderr, "form dual=%v m=%d free=%d orthant=%d socs=%d mats=%d nnz=%d unit=%.1e\n", form.Dual, len(form.B), form.Free, form.Orthant, len(form.SOCs), len(form.Matrices), len(form.A.Value), a.units.Objective)
	}
	a.best = snapshot{x: make([]float64, len(form.C)), y: make([]float64, len(form.B)), error: math.Inf(1)}
	if warm && s.warm.X != nil {
		price := 0.0
		if s.problem.Trace.Kind != 0 {
			price = s.checker.Measure(ctx, s.warm, s.Eps).TracePrice
		}
		a.best.x, a.best.y = form.Inject(s.warm, price)
		a.best.step = s.step
		err = a.oracle.Resume(ctx, a.best.x, a.best.y, s.step)
	} else {
		form.TraceTerms(func(index int, coef float64) { a.best.x[index] = coef })
		err = a.oracle.Start(ctx)
	}
	if err != nil {
		a.oracle = nil // ctx ended, or the numbers are out of range
	}
	return a, nil
}

// run is the loop. It returns nil if it stalls or is stopped.
func (a *attempt) run(ctx context.Context) *Result {
	if a.oracle == nil {
		return nil
	}
	o := a.oracle
	target := kTarget
	goal := a.Eps
	wary := 0.0
	idle, record := 0, math.Inf(1)
	before := math.Inf(1)
	for stage := 0; idle < 30 && a.stopped(ctx) == ""; stage++ {
		idle++
		began := a.counts.Rounds
		residual := a.restore(ctx, target)
		if a.stopped(ctx) != "" || math.IsNaN(residual) {
			return nil
		}
		restored := residual <= target
		if !restored {
			if r := a.seekNoPoint(ctx); r != nil {
				return r
			}
			idle += 2
			if residual > 10*before {
				if o.Retreat(ctx, 0.25) != nil {
					return nil
				}
				continue
			}
		}
		var e corrective.Estimate
		gap := math.Inf(1)
		for _, y := range [2][]float64{o.Latest(), o.Multipliers()} {
			c := o.Estimate(y)
			scale := a.objectiveScale(c.Primal, c.Dual)
			g := math.Abs(c.Primal-c.Dual) / scale
			if a.problem.Objective == nil {
				g = 0
			}
			if g >= gap {
				continue
			}
			if g <= goal || !o.Costly() {
				if o.Price(ctx, &c) != nil {
					return nil
				}
				if a.problem.Objective != nil {
					g = max(math.Abs(c.Primal-c.Dual)/scale, c.Residual, c.Depth*c.Trace/scale/kReach)
				} else if a.form.Dual {
					g = c.Residual
				}
			}
			if g < gap {
				e, gap = c, g
			}
			if gap <= goal {
				break
			}
		}
		if e.Y == nil {
			return nil
		}
		a.gap = gap
		a.keep(e.Y, max(gap, residual))
		if kDebug > 0 {
			fmt.Fprintf(os.Stderr, "stage %d T %.1e rounds %d exp %d prod %d fact %d res %.1e gap %.1e dres %.1e p %.8e d %.8e tr %.1e\n", stage, o.Step(), a.counts.Rounds, a.counts.Exponentials, o.System.Products, o.System.Factorizations, residual, gap, e.Residual, e.Primal+a.units.Offset, e.Dual+a.units.Offset, e.Trace)
		}
		if err := max(gap, residual); err < 0.7*record {
			idle, record = 0, err
		}
		pointIsMultipliers := a.problem.Objective == nil && a.form.Dual
		if gap <= a.Eps && (residual <= a.Eps || pointIsMultipliers) {
			answer := a.form.Answer(o.Point(), e.Y)
			m := a.checker.Measure(ctx, answer, a.Eps)
			if kDebug > 0 {
				fmt.Fprintf(os.Stderr, "  %+v\n", m)
			}
			if m.Error() <= a.Eps {
				r := a.solved(answer, m)
				r.Step = o.Step()
				return r
			}
			own := max(m.Primal, m.PrimalEffect)
			if a.form.Dual {
				own = max(m.Dual, m.DualEffect)
			}
			if own > a.Eps {
				target = min(target, residual*min(0.3*a.Eps/own, 0.3))
				if own == m.Error() && restored && residual > 0 && idle < 3 {
					continue
				}
			}
		} else if gap <= a.Eps && restored {
			target = min(target, 0.5*a.Eps)
			continue
		}
		if wary == 0 {
			wary = 1e3 * (1 + e.Trace)
		}
		if e.Trace > wary {
			if r := a.seekRay(ctx); r != nil {
				return r
			}
			wary = 1e4 * e.Trace
		}
		before = residual
		if !pointIsMultipliers {
			target = min(target, max(gap*kTight, 0.3*a.Eps))
		}
		growth := kGrow
		if !restored {
			growth = 1.3
		} else if spent := a.counts.Rounds - began; spent <= int(kEasy) {
			growth = kGrowEasy
		} else if spent > int(kHard) {
			growth = kGrowHard
		}
		if o.Advance(ctx, growth, 0) != nil || o.Eta() > 1e18 {
			break
		}
	}
	if r := a.seekNoPoint(ctx); r != nil {
		return r
	}
	return a.seekRay(ctx)
}

// restore plays rounds until the residual is at most target, or stops falling. It
// returns the residual, or NaN if the learner was left with no point.
func (a *attempt) restore(ctx context.Context, target float64) float64 {
	o := a.oracle
	residual := a.residual()
	failures := 0
	for round := 0; round < kInner && failures < 3 && (residual > target || round == 0 && residual > target*kSkip) && a.stopped(ctx) == ""; round++ {
		if math.IsNaN(a.gap) {
			a.keep(o.Multipliers(), 1+residual)
		}
		moved, err := o.Correct(ctx)
		if err != nil {
			return math.NaN()
		}
		if !moved {
			failures++
		}
		residual = a.residual()
		if kDebug > 1 {
			fmt.Fprintf(os.Stderr, "   res %.1e dec %.1e t %.2g exp %d prod %d\n", residual, o.Decrement, o.Length, a.counts.Exponentials, o.System.Products)
		}
		a.report(residual, a.gap)
	}
	if math.IsNaN(a.gap) {
		a.keep(o.Multipliers(), 1+residual)
	}
	return residual
}

// residual returns the size of Ax - b: the worst of its norm in the form's units and
// in the user's, and of what it is worth in the objective.
func (a *attempt) residual() float64 {
	g, b, y := a.oracle.Residual(), a.form.B, a.oracle.Multipliers()
	user := 0.0
	for i, v := range g {
		v *= a.units.Row[i]
		user += v * v
	}
	residual := max(math.Sqrt(user), math.Sqrt(dense.Dot(g, g))/(1+math.Sqrt(dense.Dot(b, b))))
	if a.problem.Objective == nil {
		return residual
	}
	value := dense.Dot(b, y)
	return max(residual, math.Abs(dense.Dot(y, g))/a.objectiveScale(value, value))
}

// objectiveScale is 1 + |p| + |d| in the form's units, but with a 1 no larger than the form's own.
func (a *attempt) objectiveScale(p, d float64) float64 {
	return min(a.units.Objective, 1) + math.Abs(p+a.units.Offset) + math.Abs(d+a.units.Offset)
}

// keep remembers the learner's point if it is the best so far.
func (a *attempt) keep(y []float64, err float64) {
	if err < a.best.error {
		copy(a.best.x, a.oracle.Point())
		a.best = snapshot{a.best.x, y, a.oracle.Step(), err}
	}
}

// giveUp returns the best answer. After a stall it may still meet eps, which the
// loop asks of the scaled problem as well.
func (a *attempt) giveUp(ctx context.Context) *Result {
	answer := a.form.Answer(a.best.x, a.best.y)
	reason := a.stopped(ctx)
	if reason == "" {
		m := a.checker.Measure(ctx, answer, a.Eps)
		reason = fmt.Sprintf("progress stalled at an accuracy of %.2g", m.Error())
	}
	r := a.undecided(ctx, reason, answer)
	r.Step = a.best.step
	return r
}

var _ = check.Contradiction
