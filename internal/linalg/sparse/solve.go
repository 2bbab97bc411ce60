package sparse

import (
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

const (
	// sharedSolve is the size of a factor from which threads share a solve.
	sharedSolve = 1 << 16
	// sharedPass is the length from which they share a plain pass over its vectors.
	sharedPass = 1 << 14
	// cachedRows is how many rows of a panel serve every right-hand side before the next are read.
	cachedRows = 8
)

// sweep is the solve under way.
type sweep struct {
	xs    [dense.Sides][]float64
	used  int       // how many of xs
	sides int       // how many vectors y interleaves: one, or dense.Sides
	y     []float64 // by column, and then by slot
}

// Solve overwrites x with the solution of A y = x, for the matrix last factored.
func (c *Cholesky) Solve(x []float64) { c.SolveMany(c.threads, x) }

// SolveMany is Solve for each of xs. Up to four share one pass over the factor.
// Only the first solve for one vector, and the first for several, allocate.
func (c *Cholesky) SolveMany(threads int, xs ...[]float64) {
	for len(xs) > 0 {
		count := min(len(xs), dense.Sides)
		shared := c.begin(threads, xs[:count]...)
		c.run(shared, forward)
		c.run(shared, backward)
		c.run(min(shared, count*len(c.order)/sharedPass), unpermuting)
		xs = xs[count:]
	}
	clear(c.xs[:])
}

// Forward overwrites x with |D|^(-1/2) L⁻¹ P x: the first half of a solve.
func (c *Cholesky) Forward(x []float64) {
	c.run(c.begin(c.threads, x), forward)
	for j, inverse := range c.inverse {
		x[j] = c.y[j] * math.Sqrt(math.Abs(inverse))
	}
}

// Backward is the second half of a solve, after Forward.
func (c *Cholesky) Backward(x []float64) {
	threads := c.begin(c.threads, x)
	for j, pivot := range c.pivot {
		c.y[j] = x[j] * math.Sqrt(math.Abs(pivot))
	}
	c.run(threads, backward)
	c.unpermute(0, len(c.rank))
}

// begin sets up a sweep, and returns how many of the threads it should use.
func (c *Cholesky) begin(threads int, xs ...[]float64) int {
	c.used, c.sides = len(xs), 1
	for r, x := range xs {
		c.xs[r] = x[:len(c.order)]
	}
	if c.used > 1 {
		c.sides = dense.Sides
	}
	if len(c.y) < c.sides*c.slots {
		c.y = make([]float64, c.sides*c.slots)
	}
	if c.size+4*len(c.order) < sharedSolve {
		return 1
	}
	return threads
}

// permute fills the rows of y from lo to hi. Lanes without a vector repeat the last.
func (c *Cholesky) permute(lo, hi int) {
	order, last := c.order[lo:hi], c.used-1
	if c.sides == 1 {
		x, y := c.xs[0], c.y[lo:][:len(order)]
		for k, i := range order {
			y[k] = x[i]
		}
		return
	}
	x0, x1, x2, x3, y := c.xs[0], c.xs[1], c.xs[min(2, last)], c.xs[last], c.y[4*lo:]
	for k, i := range order {
		to := y[4*k : 4*k+4 : 4*k+4]
		to[0], to[1], to[2], to[3] = x0[i], x1[i], x2[i], x3[i]
	}
}

func (c *Cholesky) unpermute(lo, hi int) {
	rank, last, y := c.rank[lo:hi], c.used-1, c.y
	x0 := c.xs[0][lo:][:len(rank)]
	if c.sides == 1 {
		for i, k := range rank {
			x0[i] = y[k]
		}
		return
	}
	x1, x2, x3 := c.xs[1][lo:][:len(rank)], c.xs[min(2, last)][lo:][:len(rank)], c.xs[last][lo:][:len(rank)]
	for i, k := range rank {
		from := y[4*int(k) : 4*int(k)+4]
		x3[i], x2[i], x1[i], x0[i] = from[3], from[2], from[1], from[0]
	}
}

func (c *Cholesky) forwardTask(w *worker, k int) {
	t, y, sides := &c.tasks[k], c.y, c.sides
	c.permute(t.first, t.end)
	clear(y[sides*t.firstSlot:][:sides*len(t.outside)])
	for _, d := range t.below {
		c.progress[d].Await(1)
	}
	for r := range c.used {
		for _, f := range t.inflow {
			y[sides*int(f.row)+r] += y[sides*int(f.slot)+r]
		}
	}
	c.solving.Forward(y, sides, t.first, t.thinEnd)
	for i := range t.panels {
		if sides == 1 {
			t.panels[i].forward(y, w.front)
		} else {
			t.panels[i].forwardMany(y, w.front, c.used)
		}
	}
	c.progress[k].Set(1)
}

func (c *Cholesky) backwardTask(w *worker, k int) {
	t, y, sides := &c.tasks[k], c.y, c.sides
	for _, up := range t.above {
		c.progress[up].Await(1)
	}
	for r := range sides {
		slots := y[sides*t.firstSlot:]
		for s, i := range t.outside {
			slots[sides*s+r] = y[sides*int(i)+r]
		}
	}
	for i := len(t.panels) - 1; i >= 0; i-- {
		if sides == 1 {
			t.panels[i].backward(y, w.front, c.inverse)
		} else {
			t.panels[i].backwardMany(y, w.front, c.inverse, c.used)
		}
	}
	c.solving.Backward(y, sides, t.first, t.thinEnd, c.inverse)
	c.progress[k].Set(1)
}

func (p *panel) forward(y, front []float64) {
	width := p.u.Rows
	own := y[p.first:][:width]
	copy(front, own)
	clear(front[width:p.u.Stride])
	p.u.Forward(front, 0, width)
	copy(own, front)
	below := front[width:][:len(p.slots)]
	for q, i := range p.slots {
		y[i] += below[q]
	}
}

func (p *panel) backward(y, front, inverse []float64) {
	width := p.u.Rows
	own, below := y[p.first:][:width], front[width:][:len(p.slots)]
	*(*[4]float64)(front[(p.u.Cols-1)&^3:]) = [4]float64{}
	for j, scale := range inverse[p.first:][:width] {
		front[j] = own[j] * scale
	}
	for q, i := range p.slots {
		below[q] = y[i]
	}
	p.u.Backward(front, 0, width)
	copy(own, front)
}

// fronts cuts front into a vector for each lane.
func (p *panel) fronts(front []float64) (a, b, c, d []float64) {
	n := p.u.Stride
	return front[:n], front[n:][:n], front[2*n:][:n], front[3*n:][:n]
}

// chunk returns how many rows of the panel to apply to each vector in turn.
func (p *panel) chunk() int { return max(cachedRows, 3000/p.u.Stride&^3) }

func (p *panel) forwardMany(y, front []float64, used int) {
	width, stride, step := p.u.Rows, p.u.Stride, p.chunk()
	clear(front[:4*stride])
	a, b, c, d := p.fronts(front)
	for j := range width {
		own := y[4*(p.first+j):][:4]
		a[j], b[j], c[j], d[j] = own[0], own[1], own[2], own[3]
	}
	for lo := 0; lo < width; lo += step {
		for r := range used {
			p.u.Forward(front[r*stride:], lo, min(lo+step, width))
		}
	}
	p.store(y, front)
	for q, i := range p.slots {
		to, j := y[4*int(i):4*int(i)+4], width+q
		to[0], to[1], to[2], to[3] = to[0]+a[j], to[1]+b[j], to[2]+c[j], to[3]+d[j]
	}
}

func (p *panel) backwardMany(y, front, inverse []float64, used int) {
	width, stride, step := p.u.Rows, p.u.Stride, p.chunk()
	a, b, c, d := p.fronts(front)
	for j, scale := range inverse[p.first:][:width] {
		own := y[4*(p.first+j):][:4]
		a[j], b[j], c[j], d[j] = scale*own[0], scale*own[1], scale*own[2], scale*own[3]
	}
	for q, i := range p.slots {
		from, j := y[4*int(i):4*int(i)+4], width+q
		a[j], b[j], c[j], d[j] = from[0], from[1], from[2], from[3]
	}
	for j := p.u.Cols; j < stride; j++ {
		a[j], b[j], c[j], d[j] = 0, 0, 0, 0
	}
	for lo := (width - 1) / step * step; lo >= 0; lo -= step {
		for r := range used {
			p.u.Backward(front[r*stride:], lo, min(lo+step, width))
		}
	}
	p.store(y, front)
}

// store copies the panel's own rows from the fronts to y.
func (p *panel) store(y, front []float64) {
	a, b, c, d := p.fronts(front)
	for j := range p.u.Rows {
		own := y[4*(p.first+j):][:4]
		own[0], own[1], own[2], own[3] = a[j], b[j], c[j], d[j]
	}
}
