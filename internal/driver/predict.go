package driver

import (
	"context"
	"math"
	"sync"

	"github.com/scsolve/scsolve/internal/method/corrective"
	"github.com/scsolve/scsolve/internal/method/factored"
	"github.com/scsolve/scsolve/internal/prepare/chordal"
	"github.com/scsolve/scsolve/internal/prepare/gram"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
)

// denseRounds is the usual number of rounds on matrices that are held whole.
const denseRounds = 18

// forecast is the time that each way of holding a problem's matrices is expected to
// take, or +Inf if it would pass the memory limit. Time is counted in flops of the
// dense kernels, so that the choice is the same on every machine.
type forecast struct {
	whole, factored float64
	// The pieces take time to find, so they are sought only once they might matter.
	// They cannot take less than floor. The plan is nil unless they are worth having.
	floor  float64
	pieces func() (*chordal.Plan, float64)
	// The same goes for the fixed frame, which takes +Inf unless it suits the problem.
	fixedFloor float64
	fixed      func() float64
}

func newForecast(p *model.Problem, eps float64, limit int64) *forecast {
	const stepsPerDigit, width, leastPerRow = 120, 8, 5e4
	flops := func(c chordal.Cost) float64 {
		if c.Bytes > float64(limit) {
			return math.Inf(1)
		}
		return denseRounds * c.Flops
	}
	size := gram.Measure(p)
	f := &forecast{whole: flops(roundCost(p, nil)), factored: stepsPerDigit * max(-math.Log10(eps), 2) * factored.StepFlops(size, width)}
	f.floor = min(f.whole, denseRounds*leastPerRow*size.Order)
	f.pieces = sync.OnceValues(func() (*chordal.Plan, float64) {
		// A pattern whose cliques have hundreds of members makes too many rows.
		if plan := split(p, chordalOrder, 1e7+5e3*size.Order, limit); plan != nil {
			if cost := flops(roundCost(p, plan)); chordalLead*cost < f.whole {
				return plan, cost
			}
		}
		return nil, f.whole
	})
	f.fixedFloor = corrective.LeastFlops * cubedOrders(p)
	f.fixed = sync.OnceValue(func() float64 {
		if len(p.Outer) == 0 && standard.Fits(p, limit) == nil {
			if form := standard.New(p, 1); corrective.Suits(p, form, 1) {
				return corrective.Flops(form.Form)
			}
		}
		return math.Inf(1)
	})
	return f
}

// cubedOrders returns the sum of the cubes of the matrices' orders.
func cubedOrders(p *model.Problem) (sum float64) {
	add := func(cone model.Cone, size int) {
		sum += float64(cone.Parts()) * float64(cone.Len(size)) * float64(size)
	}
	for _, v := range p.Variables {
		add(v.Cone, v.Size)
	}
	for _, c := range p.ConeConstraints {
		add(c.Cone, c.Size)
	}
	return sum
}

// split is chordal.Analyze, unless even the smallest pieces would pass the memory limit.
func split(p *model.Problem, order int, maxFlops float64, limit int64) *chordal.Plan {
	const leastBytesPerRow = 1000
	if leastBytesPerRow*gram.Measure(p).Order > float64(limit) {
		return nil
	}
	return chordal.Analyze(context.Background(), p, order, maxFlops)
}

func (f *forecast) plan() *chordal.Plan {
	plan, _ := f.pieces()
	return plan
}

// under reports whether so many flops are fewer than the best of the other ways takes.
func (f *forecast) under(flops float64) bool {
	if flops < f.floor || flops >= f.whole {
		return flops < f.floor
	}
	_, best := f.pieces()
	return flops < best
}

// factoredLeads reports whether a factor is tried first. Against pieces it need only
// be no slower: they take so much more memory.
func (f *forecast) factoredLeads() bool {
	return factoredLead*f.factored < f.whole && f.under(f.factored/factoredLead)
}

// exhausted reports whether a factor that has cost so much should give way.
func (f *forecast) exhausted(flops float64) bool {
	if flops > f.fixedFloor && flops > factoredShare*f.fixed() {
		return true
	}
	return flops > f.factored && !f.under(flops/factoredShare)
}

// roundCost is the cost of a round with every matrix held whole, but for those that
// the plan splits. It may be nil.
func roundCost(p *model.Problem, plan *chordal.Plan) (c chordal.Cost) {
	type tally struct {
		last          int
		rows, entries float64
	}
	read := make([]tally, len(p.Variables))
	note := func(variable, row int, entries float64) {
		t := &read[variable]
		if t.entries += entries; t.last != row+1 {
			t.last, t.rows = row+1, t.rows+1
		}
	}
	for i := range p.Rows {
		for _, t := range p.Rows[i].Terms {
			note(t.Variable, i, 1)
		}
	}
	for _, t := range p.Outer {
		if n := float64(len(t.Vector)); t.Row != model.InObjective {
			note(t.Variable, t.Row, n*n/2)
		}
	}
	add := func(cone model.Cone, size int, t tally, pieces chordal.Cost, split bool) {
		if !split {
			// Rows beyond the number of its entries are not independent.
			n := float64(size * cone.Parts())
			rows := min(t.rows, n*float64(size+1)/2)
			pieces = chordal.Cost{Bytes: 112*n*n + 8*rows*rows, Flops: chordal.MatrixCost(n, rows, 0).Flops + min(10*t.entries*t.entries, 2*rows*n*n*n)}
		}
		c.Add(pieces)
	}
	for k, v := range p.Variables {
		if v.Cone.Parts() > 0 {
			pieces, split := plan.Variable(k)
			add(v.Cone, v.Size, read[k], pieces, split)
		}
	}
	for k := range p.ConeConstraints {
		if m := &p.ConeConstraints[k]; m.Cone == model.PSD {
			pieces, split := plan.Constraint(k)
			add(m.Cone, m.Size, tally{rows: distinctEntries(p, m.Terms), entries: float64(len(m.Terms))}, pieces, split)
		}
	}
	return c
}

// distinctEntries counts the entries of variables that the terms read, or more if
// the terms of one entry are not together.
func distinctEntries(p *model.Problem, terms []model.EntryTerm) float64 {
	runs, scalars := 0, 0
	seen := map[int]bool{}
	for k, t := range terms {
		if k > 0 && t.Variable == terms[k-1].Variable && t.Index == terms[k-1].Index {
			continue
		}
		if runs++; (k == 0 || t.Variable != terms[k-1].Variable) && !seen[t.Variable] {
			v := &p.Variables[t.Variable]
			seen[t.Variable], scalars = true, scalars+v.Cone.Len(v.Size)
		}
	}
	return float64(min(runs, scalars))
}
