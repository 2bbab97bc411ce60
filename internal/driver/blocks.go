package driver

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/internal/method/factored"
	"github.com/scsolve/scsolve/internal/method/sketched"
	"github.com/scsolve/scsolve/internal/prepare/chordal"
	"github.com/scsolve/scsolve/internal/prepare/gram"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
)

const (
	// The factored method's rounds are hard to foretell, and the others' are not. So it
	// leads only if it is expected to be so many times faster.
	factoredLead = 4
	// It hands over once it has spent such a share of what each would. The recentred
	// learner's flops are the quickest, and pieces take far more memory.
	recentredShare, fixedShare, piecesShare = 0.15, 0.4, 2
	// Where the fixed frame would converge badly, a factor often does too. Unless its
	// lead is this wide, it then gets only a short trial, and that only on sparse equations.
	doubtfulLead, doubtfulShare = 20, 0.02
	// Pieces cost some accuracy, so they must be expected to be so many times faster.
	chordalLead = 2
	// chordalOrder is the order from which a matrix's pattern is looked at.
	chordalOrder = 40
)

// hold returns the plan for p, by how its matrices are best held: whole, in the
// pieces of a chordal decomposition, or as a factor. Each way that fits in memory
// follows if a faster one stalls.
func (d *driver) hold(p *model.Problem) []entry {
	form := d.formOf(p)
	switch {
	case !hasMatrix(p) || d.Blocks == Dense:
		return d.dense(form)
	case d.Blocks == Factored:
		return []entry{factoredEntry(p, nil)}
	case d.Blocks == Chordal:
		// No clique that fits in memory costs more than this to factor.
		maxFlops := math.Pow(float64(d.MemoryLimit)/100, 1.5)
		if pieces := split(p, 2, maxFlops, d.MemoryLimit); pieces != nil {
			return d.inPieces(form, func() *chordal.Plan { return pieces })
		}
		return d.dense(form)
	}
	f := newForecast(p, form, d.Eps, d.MemoryLimit)
	plan := d.sketch(p)
	thin := gram.Takes(p) && (d.Oracle == AnyOracle || math.IsInf(f.whole, 1))
	leads := sync.OnceValue(f.factoredLeads) // which is dear, and of no use if the sketch decides
	if thin {
		plan = append(plan, factoredEntry(p, f.exhausted).when(leads))
	}
	plan = append(plan, d.inPieces(form, f.plan)...)
	if thin && math.IsInf(f.whole, 1) {
		plan = append(plan, factoredEntry(p, nil).when(func() bool { return !leads() }))
	}
	return append(plan, d.dense(form)...)
}

// hopeless refuses a problem that is far too large for every way of holding it,
// before anything takes memory in proportion to its cones.
func (d *driver) hopeless(p *model.Problem) error {
	err := standard.Fits(p, d.MemoryLimit)
	if err == nil || !hasMatrix(p) || !gram.Takes(p) || d.Blocks == Dense {
		return err
	}
	if size := gram.Measure(p); factored.Fits(size, 2*min(d.MemoryLimit, math.MaxInt64/2)) != nil {
		return factored.Fits(size, d.MemoryLimit)
	}
	return nil
}

func factoredEntry(p *model.Problem, exhausted func(flops float64) bool) entry {
	return entry{name: "factored", blocks: "factored", build: func(_ context.Context, s method.Settings) (method.Method, error) {
		if !gram.Takes(p) {
			return nil, errors.New("a factor cannot hold quaternion or octonion matrices, nor serve a quadratic objective")
		}
		m, err := factored.New(p, s, exhausted)
		if m == nil {
			return nil, err
		}
		return m, err
	}}
}

// sketch returns the method for one block whose diagonal is fixed or capped, if p is such.
func (d *driver) sketch(p *model.Problem) []entry {
	if d.Oracle == Recentred || len(p.Outer)+len(p.Quadratic) > 0 {
		return nil
	}
	diagonal := standard.FindDiagonal(p)
	if diagonal == nil {
		return nil
	}
	build := func(_ context.Context, s method.Settings) (method.Method, error) { return sketched.New(p, diagonal, s) }
	return []entry{{name: "sketched", blocks: "factored", build: build}}
}

// inPieces returns the dense methods on p's pieces. The plan is not asked for until
// their turn comes, and they stand aside if it is nil.
func (d *driver) inPieces(form *lazyForm, pieces func() *chordal.Plan) []entry {
	var pieced *chordal.Split
	inner := sync.OnceValue(func() []entry {
		if pieces() == nil {
			return nil
		}
		pieced = pieces().Split()
		return d.dense(d.formOf(pieced.Problem))
	})
	plan := d.dense(form)
	for k := range plan {
		plan[k].build = func(ctx context.Context, s method.Settings) (method.Method, error) {
			if inner() == nil {
				return nil, nil
			}
			m, err := inner()[k].build(ctx, s)
			if err != nil {
				err = fmt.Errorf("in the pieces of a chordal decomposition, %w", err)
			}
			return m, err
		}
	}
	back := func(_ context.Context, a judge.Answer, _ method.Claim) judge.Answer { return pieced.Back(a) }
	return restatement{blocks: "chordal", back: back}.through(plan)
}
