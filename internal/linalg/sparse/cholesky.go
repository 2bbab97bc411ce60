package sparse

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/par"
)

// Cholesky is the factorisation P A P' = L D L' of quasi-definite matrices that
// share one pattern. L has a unit diagonal, and the signs of D are known beforehand.
type Cholesky struct {
	flops    float64
	nonzeros int
	threads  int
	pending  *analysis // until the first call of Factor

	order, rank   []int32 // the variable of each column, and the column of each variable
	sign          []int8
	entries, size int      // of the matrix, and of the factor as it is stored
	diagonal      []uint32 // the source of each column's diagonal entry
	// A dropped pivot is zero, and so is its inverse.
	pivot, inverse []float64

	thin, solving   dense.Columns // solving has slots for the rows outside a task
	crossingStart   []int32
	crossings       []dense.Crossing
	panels          []panel
	widest, tallest int

	tasks    []task
	queue    []int32
	progress []par.Progress // the columns that a task has finished, counted from column 0
	slots    int            // the rows and the slots of all tasks
	workers  []*worker
	crew     crew

	request
	sweep
}

// request is the factorisation under way.
type request struct {
	values  []float64
	tiny    float64
	done    <-chan struct{} // ends the work when it is closed
	strict  bool            // and so does the first dropped pivot
	dropped atomic.Int64
}

// worker is the scratch space of one thread.
type worker struct {
	dense.PanelWork
	sum   []float64 // of a thin column, by row; zero between uses
	local []int32   // a row's place in the panel being factored
	place []int32
	front []float64 // the right-hand sides at the rows of a panel
}

func (c *Cholesky) newWorker() *worker {
	w := &worker{sum: make([]float64, len(c.order))}
	if len(c.panels) > 0 {
		w.PanelWork, w.local = dense.NewPanelWork(c.widest, c.tallest), make([]int32, len(c.order))
		w.place, w.front = make([]int32, c.tallest), make([]float64, dense.Sides*c.tallest)
	}
	return w
}

// Factor factors the matrix that has the given values, in the order of the
// pattern's entries. A pivot that is not finite, has the wrong sign, or is at most
// tiny times its original diagonal entry is dropped: its variable is zero in solves.
// Factor returns the number of such pivots. Only its first call allocates.
func (c *Cholesky) Factor(threads int, values []float64, tiny float64) int {
	return c.factor(threads, values, tiny, nil, false)
}

// FactorWithin is Factor, but gives up if ctx ends. After an error the factor is of no use.
func (c *Cholesky) FactorWithin(ctx context.Context, threads int, values []float64, tiny float64) (dropped int, err error) {
	return c.factor(threads, values, tiny, ctx.Done(), false), ctx.Err()
}

// definite reports whether all pivots are positive. It gives up at the first
// that is not, or if ctx ends; only success leaves a usable factor.
func (c *Cholesky) definite(ctx context.Context, threads int, values []float64) bool {
	return c.factor(threads, values, 0, ctx.Done(), true) == 0 && ctx.Err() == nil
}

func (c *Cholesky) factor(threads int, values []float64, tiny float64, done <-chan struct{}, strict bool) int {
	if c.pending != nil {
		c.layOut(c.pending)
		c.pending = nil
	}
	c.values, c.tiny, c.done, c.strict = values[:c.entries], tiny, done, strict
	c.dropped.Store(0)
	c.run(threads, factoring)
	c.values = nil
	return int(c.dropped.Load())
}

// abandoned reports whether the rest of the factorisation is of no use.
func (c *Cholesky) abandoned() bool {
	select {
	case <-c.done:
		return true
	default:
		return c.strict && c.dropped.Load() > 0
	}
}

// factorTask looks left: a column gathers what earlier ones owe it, always in
// the same order, and waits for a panel only when it comes to need it.
func (c *Cholesky) factorTask(w *worker, k int) {
	t := &c.tasks[k]
	clear(c.thin.Values[c.thin.Start[t.first]:c.thin.Start[t.thinEnd]])
	c.load(c.thin.Values, t.inputs, t.first, t.thinEnd)
	for _, d := range t.below {
		c.progress[d].Await(c.tasks[d].thinEnd)
	}
	if !c.abandoned() {
		c.count(c.factorThin(w.sum, t.first, t.thinEnd))
	}
	c.progress[k].Set(t.thinEnd)
	for i := range t.panels {
		p := &t.panels[i]
		if !c.abandoned() {
			c.count(c.factorPanel(w, p))
		}
		c.progress[k].Set(p.first + p.u.Rows)
	}
}

func (c *Cholesky) count(dropped int) {
	if dropped > 0 {
		c.dropped.Add(int64(dropped))
	}
}

// floor returns what pivot j must exceed, with its sign, while it still holds the matrix's entry.
func (c *Cholesky) floor(j int) float64 {
	sign := float64(c.sign[j])
	if size := c.tiny * sign * c.pivot[j]; size > 0 {
		return sign * size
	}
	return math.Copysign(0, sign)
}

func (c *Cholesky) factorThin(sum []float64, lo, hi int) (dropped int) {
	start, rows, values := c.thin.Start, c.thin.Rows, c.thin.Values
	for j := lo; j < hi; j++ {
		pivot, crossings := c.pivot[j], c.crossings[c.crossingStart[j]:c.crossingStart[j+1]]
		own := values[start[j]:start[j+1]]
		if len(crossings) > 0 {
			pivot -= c.thin.Gather(sum, crossings, c.pivot)
			for q, i := range rows[start[j]:][:len(own)] {
				own[q], sum[i] = own[q]+sum[i], 0
			}
		}
		if !dense.Accepts(pivot, c.floor(j)) {
			clear(own)
			c.pivot[j], c.inverse[j] = 0, 0
			dropped++
			continue
		}
		inverse := 1 / pivot
		c.pivot[j], c.inverse[j] = pivot, inverse
		for q := range own {
			own[q] *= inverse
		}
	}
	return dropped
}

func (c *Cholesky) factorPanel(w *worker, p *panel) (dropped int) {
	width, local := p.u.Rows, w.local
	clear(p.u.Data)
	c.load(p.u.Data, p.inputs, p.first, p.first+width)
	for j := range width {
		local[p.first+j] = int32(j)
	}
	for q, i := range p.rows {
		local[i] = int32(width + q)
	}
	for r := range width {
		j, row := p.first+r, p.u.Data[r*p.u.Stride:]
		row[r], c.pivot[j] = c.pivot[j], c.floor(j)
		if crossings := c.crossings[c.crossingStart[j]:c.crossingStart[j+1]]; len(crossings) > 0 {
			row[r] -= c.thin.GatherAt(row, local, crossings, c.pivot)
		}
	}
	for _, u := range p.updates {
		from := &c.panels[u.panel]
		rows := from.rows[u.lo:]
		place := w.place[:len(rows)]
		for q, i := range rows {
			place[q] = local[i]
		}
		if from.task != p.task {
			c.progress[from.task].Await(from.first + from.u.Rows)
		}
		w.Update(p.u, place, int(u.hi-u.lo), from.u, c.pivot[from.first:])
	}
	return w.Factor(p.u, c.pivot[p.first:], c.inverse[p.first:])
}
