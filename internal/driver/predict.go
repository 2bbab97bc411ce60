package driver

import (
	"context"
	"math"
	"sync"

	"github.com/scsolve/scsolve/internal/method/corrective"
	"github.com/scsolve/scsolve/internal/method/factored"
	"github.com/scsolve/scsolve/internal/prepare/chordal"
	"github.com/scsolve/scsolve/internal/prepare/gram"
	"github.com/scsolve/scsolve/model"
)

// denseRounds is the usual number of rounds on matrices that are held whole.
const denseRounds = 12

// forecast is the time that each way of holding a problem's matrices is expected to
// take, or +Inf if it would pass the memory limit. Time is counted in flops of the
// dense kernels, so that the choice is the same on every machine.
type forecast struct {
	whole, factored float64
	// The pieces take time to find, so they are sought only once they might matter.
	// They cannot take less than floor. The plan is nil unless they are worth having.
	floor  float64
	pieces func() (*chordal.Plan, float64)
	// The same goes for the closer estimate of whole that the standard form gives.
	formFloor float64
	byForm    func() rival
}

// rival is what a factor is up against in dense matrices.
type rival struct {
	flops float64
	share float64 // of flops, that a factor may spend before it gives way
}

func newForecast(p *model.Problem, form *lazyForm, eps float64, limit int64) *forecast {
	const stepsPerDigit, width, leastPerRow, sparseRow = 120, 8, 5e4, 30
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
	f.formFloor = corrective.LeastFlops * cubedOrders(p)
	f.byForm = sync.OnceValue(func() rival {
		if len(p.Outer) > 0 || form.build() != nil {
			return rival{f.whole, recentredShare}
		}
		o := form.outlook()
		switch {
		case o.Leads:
			return rival{min(o.Recentred, o.Fixed), fixedShare}
		case doubtfulLead*f.factored < o.Recentred || o.Suits:
			return rival{o.Recentred, recentredShare}
		case form.Orthant == 0 && size.Entries < sparseRow*size.Order:
			return rival{o.Recentred, doubtfulShare}
		}
		return rival{o.Recentred, 0}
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
	if factoredLead*f.factored >= f.whole || !f.under(f.factored/factoredLead) {
		return false
	}
	return doubtfulLead*f.factored < f.formFloor || factoredLead*f.factored < f.byForm().flops && f.byForm().share > 0
}

// exhausted reports whether a factor that has cost so much should give way.
func (f *forecast) exhausted(flops float64) bool {
	if flops > doubtfulShare*f.formFloor && flops > f.byForm().share*f.byForm().flops {
		return true
	}
	return flops > f.factored && !f.under(flops/piecesShare)
}

// reading counts how the rows read a matrix of order n.
type reading struct {
	n, rows, entries float64
	// products is the number of products with a vector that the rows' matrices amount to.
	products float64

	last   int     // the row at hand
	within float64 // its entries so far
}

func (r *reading) note(row int, entries float64) {
	if r.rows == 0 || row != r.last {
		r.last, r.rows, r.within = row, r.rows+1, 0
	}
	r.products += min(r.within+entries, r.n) - min(r.within, r.n)
	r.entries, r.within = r.entries+entries, r.within+entries
}

// cost is that of a round with the matrix held whole. It has no more than so many independent rows.
func (r *reading) cost(independent float64) chordal.Cost {
	rows := min(r.rows, independent)
	forming := min(10*r.entries*r.entries, 4*r.n*r.n*r.products)
	return chordal.Cost{Bytes: 112*r.n*r.n + 8*rows*rows, Flops: chordal.MatrixCost(r.n, rows, 0).Flops + forming}
}

// roundCost is the cost of a round with every matrix held whole, but for those that
// the plan splits. It may be nil.
func roundCost(p *model.Problem, plan *chordal.Plan) (c chordal.Cost) {
	read, first := make([]reading, len(p.Variables)), make([]int, len(p.Variables)+1)
	for k := range p.Variables {
		v := &p.Variables[k]
		read[k].n, first[k+1] = float64(v.Size*v.Cone.Parts()), first[k]+v.Cone.Len(v.Size)
	}
	for i := range p.Rows {
		for _, t := range p.Rows[i].Terms {
			read[t.Variable].note(i, 1)
		}
	}
	for _, t := range p.Outer {
		if n := float64(len(t.Vector)); t.Row != model.InObjective {
			read[t.Variable].note(t.Row, n*n/2)
		}
	}
	for k := range p.Variables {
		if pieces, split := plan.Variable(k); split {
			c.Add(pieces)
		} else if read[k].n > 0 {
			c.Add(read[k].cost(read[k].n * float64(p.Variables[k].Size+1) / 2))
		}
	}
	// The rows that read an inequality's multiplier are the entries of the variables.
	for k := range p.ConeConstraints {
		m := &p.ConeConstraints[k]
		if pieces, split := plan.Constraint(k); split {
			c.Add(pieces)
		} else if m.Cone == model.PSD {
			r := reading{n: float64(m.Size)}
			for _, t := range m.Terms {
				r.note(first[t.Variable]+t.Index, 1)
			}
			c.Add(r.cost(min(r.n*(r.n+1)/2, float64(first[len(p.Variables)]))))
		}
	}
	return c
}
