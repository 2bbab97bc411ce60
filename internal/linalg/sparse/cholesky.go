package sparse

import (
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

const (
	// hugePivot replaces a rejected pivot on the diagonal of L, as in dense.CholeskyGuarded.
	hugePivot = 1e64
	// narrow is the width under which plain loops beat a call of a dense kernel.
	narrow = 6
	// smallUpdate is the count of products under which the same holds for an update.
	smallUpdate = 400
	// updateRows is how many rows of an update are formed at a time.
	updateRows = 1024
)

// numeric is the storage of a left-looking factorisation.
type numeric struct {
	owner []int32 // the supernode of each column
	local []int32 // a row's place in the panel being factored
	// A factored supernode waits in the list of the next one that it updates.
	waiting, behind []int32
	cursor          []int32 // its first row that has not been used as a column of an update
	floor           []float64
	update          []float64
	scratch         []float64
}

func (s *supernode) matrix() dense.Matrix {
	return dense.Matrix{Rows: s.height, Cols: s.width, Stride: s.width, Data: s.panel}
}

func (c *Cholesky) allocate() {
	n, count := len(c.order), len(c.supernodes)
	c.owner, c.local = make([]int32, n), make([]int32, n)
	c.waiting, c.behind, c.cursor = make([]int32, count), make([]int32, count), make([]int32, count)
	total, width, height := 0, 0, 0
	for k, s := range c.supernodes {
		for j := range s.width {
			c.owner[s.first+j] = int32(k)
		}
		total += s.width * s.height
		width, height = max(width, s.width), max(height, s.height)
	}
	c.floor, c.scratch = make([]float64, width), make([]float64, n)
	c.update = make([]float64, width*min(height, updateRows))
	pool := makeLarge[float64](total)
	for k := range c.supernodes {
		s := &c.supernodes[k]
		s.panel, pool = pool[:s.width*s.height], pool[s.width*s.height:]
	}
	c.findRows()
}

// Factor factors the matrix that has the given values, in the order of the
// pattern's entries. A pivot that is NaN, or at most tiny times its original
// diagonal entry, is made huge, so that its variable drops out of solves.
// Factor returns the number of such pivots. Only its first call allocates.
func (c *Cholesky) Factor(threads int, values []float64, tiny float64) int {
	c.reset()
	dropped := 0
	for k := range c.supernodes {
		dropped += c.factorSupernode(threads, k, values, tiny)
	}
	return dropped
}

// definite reports whether all pivots are positive. It gives up at the first
// that is not, or when stop returns true; only success leaves a usable factor.
func (c *Cholesky) definite(threads int, values []float64, stop func() bool) bool {
	c.reset()
	for k, s := range c.supernodes {
		if (s.height > maxWidth || k%256 == 0) && stop() || c.factorSupernode(threads, k, values, 0) > 0 {
			return false
		}
	}
	return true
}

func (c *Cholesky) reset() {
	if c.owner == nil {
		c.allocate()
	}
	for k := range c.waiting {
		c.waiting[k] = none
	}
}

func (c *Cholesky) factorSupernode(threads, k int, values []float64, tiny float64) (dropped int) {
	s := &c.supernodes[k]
	for place, i := range s.rows {
		c.local[i] = int32(place)
	}
	clear(s.panel)
	floor := c.floor[:s.width]
	for j := range floor {
		for at := c.pattern.start[s.first+j]; at < c.pattern.start[s.first+j+1]; at++ {
			s.panel[int(c.local[c.pattern.other[at]])*s.width+j] += s.sign * values[c.pattern.source[at]]
		}
		floor[j] = max(0, tiny*s.panel[j*s.width+j])
	}
	for d := c.waiting[k]; d != none; {
		from, next := &c.supernodes[d], c.behind[d]
		lo := int(c.cursor[d])
		hi := lo + 1
		for hi < from.height && int(from.rows[hi]) < s.first+s.width {
			hi++
		}
		switch products := (from.height - lo) * (hi - lo) * from.width; {
		case from.width == 1:
			c.subtractColumn(s, from, lo, hi)
		case products < smallUpdate || from.width < narrow && hi-lo < narrow:
			c.subtractSmall(s, from, lo, hi)
		default:
			c.subtractLarge(threads, s, from, lo, hi)
		}
		c.enqueue(d, hi)
		d = next
	}
	if s.width < narrow {
		dropped = s.factorNarrow(floor)
	} else {
		dropped = dense.CholeskyGuarded(threads, s.matrix(), floor)
	}
	c.enqueue(int32(k), s.width)
	return dropped
}

// enqueue makes supernode d wait for the owner of its row at the given place.
func (c *Cholesky) enqueue(d int32, place int) {
	if rows := c.supernodes[d].rows; place < len(rows) {
		next := c.owner[rows[place]]
		c.cursor[d], c.behind[d], c.waiting[next] = int32(place), c.waiting[next], d
	}
}

// The three subtract methods take from[lo:] from[lo:hi]' away from the panel of s.

func (c *Cholesky) subtractColumn(s, from *supernode, lo, hi int) {
	rows := from.rows[lo:]
	column := from.panel[lo:][:len(rows)]
	local, width := c.local, s.width
	for j := range hi - lo {
		target, scale := s.panel[int(rows[j])-s.first:], s.sign*from.sign*column[j]
		for i := j; i < len(rows); i++ {
			target[int(local[rows[i]])*width] -= scale * column[i]
		}
	}
}

func (c *Cholesky) subtractSmall(s, from *supernode, lo, hi int) {
	w, local, width := from.width, c.local, s.width
	for j := lo; j < hi; j++ {
		target, rest := s.panel[int(from.rows[j])-s.first:], from.panel[j*w:]
		right := rest[:w]
		for k, i := range from.rows[j:] {
			target[int(local[i])*width] -= s.sign * from.sign * shortDot(right, rest[k*w:])
		}
	}
}

func (c *Cholesky) subtractLarge(threads int, s, from *supernode, lo, hi int) {
	all, columns := from.matrix(), from.rows[lo:hi]
	right := all.Slice(lo, hi, 0, from.width)
	left := int(columns[0]) - s.first
	if top := int(c.local[columns[0]]); int(c.local[from.rows[from.height-1]])-top == from.height-1-lo {
		// The rows are consecutive in s too, so no scattering is needed.
		target := s.matrix().Slice(top, top+from.height-lo, left, left+hi-lo)
		dense.MulLower(threads, target, -s.sign*from.sign, all.Slice(lo, from.height, 0, from.width), dense.N, right, dense.T, 1)
		return
	}
	consecutive := int(columns[hi-lo-1]-columns[0]) == hi-lo-1 && hi-lo >= 2*narrow
	for top := lo; top < from.height; top += updateRows {
		bottom := min(top+updateRows, from.height)
		product := dense.View(bottom-top, hi-lo, c.update)
		multiply := dense.Mul
		if top == lo {
			multiply = dense.MulLower
		}
		multiply(threads, product, s.sign*from.sign, all.Slice(top, bottom, 0, from.width), dense.N, right, dense.T, 0)
		for i := top; i < bottom; i++ {
			target := s.panel[int(c.local[from.rows[i]])*s.width:]
			row := product.Row(i - top)[:min(i+1, hi)-lo]
			if consecutive {
				dense.Axpy(target[left:left+len(row)], -1, row)
				continue
			}
			for j, v := range row {
				target[int(columns[j])-s.first] -= v
			}
		}
	}
}

// factorNarrow is dense.CholeskyGuarded for a panel of a few columns.
func (s *supernode) factorNarrow(floor []float64) (dropped int) {
	w, panel := s.width, s.panel
	for j := range w {
		row := panel[j*w : j*w+j]
		root := hugePivot
		if pivot := panel[j*w+j] - shortDot(row, row); pivot > floor[j] {
			root = math.Sqrt(pivot)
		} else {
			dropped++
		}
		panel[j*w+j] = root
		scale := 1 / root
		for at := (j + 1) * w; at < len(panel); at += w {
			panel[at+j] = (panel[at+j] - shortDot(row, panel[at:])) * scale
		}
	}
	return dropped
}

// shortDot returns the product of x with the start of y. It is inlined.
func shortDot(x, y []float64) (sum float64) {
	y = y[:len(x)]
	for k, v := range x {
		sum += v * y[k]
	}
	return sum
}
