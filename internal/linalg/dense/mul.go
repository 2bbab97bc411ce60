package dense

import "github.com/scsolve/scsolve/internal/linalg/par"

const (
	// parallelWork is the number of multiply-adds that repays a fork and join.
	parallelWork = 1 << 19
	// skinnyRows is the most rows of c for which b is read where it lies: up to
	// here, too few strips share a packed copy to repay it.
	skinnyRows = 104
	// tinySide bounds the products that need no blocking at all.
	tinySide = 64
)

// Mul sets c = alpha·opA(a)·opB(b) + beta·c. If beta is 0, c is not read.
func Mul(threads int, c Matrix, alpha float64, a Matrix, opA Op, b Matrix, opB Op, beta float64) {
	if mulTiny(&c, alpha, &a, opA, &b, opB, beta) {
		return
	}
	p := product{c: c, a: a, b: b, opA: opA, opB: opB, alpha: alpha, beta: beta}
	p.run(threads)
}

// MulLower is Mul for the elements of c on and below the diagonal. Those above
// it are left with unspecified values. c may have more rows than columns.
func MulLower(threads int, c Matrix, alpha float64, a Matrix, opA Op, b Matrix, opB Op, beta float64) {
	if mulTiny(&c, alpha, &a, opA, &b, opB, beta) {
		return
	}
	p := product{c: c, a: a, b: b, opA: opA, opB: opB, alpha: alpha, beta: beta, lower: true}
	p.run(threads)
}

// mulTiny does a product with no side above a cache line, whose plan would cost more
// than its arithmetic. It reports false, and does nothing, for any other.
func mulTiny(c *Matrix, alpha float64, a *Matrix, opA Op, b *Matrix, opB Op, beta float64) bool {
	if max(c.Rows, c.Cols, a.Rows, a.Cols) > line || min(c.Rows, c.Cols, a.Rows, a.Cols) <= 0 || beta != 0 && beta != 1 {
		return false
	}
	m, k := a.shape(opA)
	kb, n := b.shape(opB)
	if rows, cols := c.shape(N); k != kb || m != rows || n != cols {
		panic(badShape)
	}
	right, ldb, rowStep, colStep := b.Data, b.Stride, a.Stride, 1
	if opA == T {
		rowStep, colStep = 1, a.Stride
	}
	if opB == T {
		var flipped [line * line]float64
		transposeBlock(flipped[:], line, right, ldb, n, k)
		right, ldb = flipped[:], line
	}
	for i, height := 0, lanes(); i < m; i += height {
		mulStrip(c.Data[i*c.Stride:], c.Stride, a.Data[i*rowStep:], rowStep, colStep, right, ldb, 0, 0, min(height, m-i), n, k, alpha, beta == 1)
	}
	return true
}

// product is a matrix product and its plan. Threads divide c, never the inner
// dimension, and the plan's depth depends on the shapes alone, so each element
// is summed in the same order however many threads there are.
type product struct {
	c, a, b     Matrix
	opA, opB    Op
	alpha, beta float64
	lower       bool

	inner   int  // the dimension summed over
	depth   int  // how much of it one pass over c covers
	inPlace bool // b is not packed

	rowParts, colParts int
}

var products recycler[product]

func (p *product) run(threads int) {
	m, k := p.a.shape(p.opA)
	kb, n := p.b.shape(p.opB)
	if rows, cols := p.c.shape(N); k != kb || m != rows || n != cols {
		panic(badShape)
	}
	p.inner = k
	switch {
	case m == 0 || n == 0:
	case k == 0:
		p.applyBeta(0, m, 0, n)
	case max(m, n, k) <= tinySide:
		p.depth, p.inPlace = k, p.opB == N
		p.block(0, m, 0, n)
	case p.opB == T && !p.lower && m <= skinnyRows && 3*m <= min(n, k):
		p.runTransposed(threads)
	default:
		p.runBlocked(threads)
	}
}

// runTransposed computes cᵀ = b·opA(a)ᵀ, in which the large b is the operand
// that is never packed, and only the skinny a and c are transposed.
func (p *product) runTransposed(threads int) {
	scratch := buffers.get()
	q := product{
		c: scratch.matrix(p.c.Cols, p.c.Rows), a: p.b, b: p.a, opA: N, opB: !p.opA,
		alpha: p.alpha, beta: p.beta, inner: p.inner,
	}
	if p.beta != 0 {
		Transpose(q.c, p.c)
	}
	q.runBlocked(threads)
	Transpose(p.c, q.c)
	buffers.put(scratch)
}

func (p *product) runBlocked(threads int) {
	if float64(max(p.c.Rows, line))*float64(max(p.c.Cols, line))*float64(p.inner) < parallelWork {
		threads = 1
	}
	p.plan(threads)
	parts := p.rowParts * p.colParts
	if threads <= 1 {
		for part := range parts {
			p.Do(part)
		}
		return
	}
	// A copy goes to the workers, so that p can stay on the stack.
	job := products.get()
	*job = *p
	par.Run(threads, parts, job)
	*job = product{}
	products.put(job)
}

// plan sizes a block of b to half of the second-level cache, and cuts c into
// at least as many parts as there are threads.
func (p *product) plan(threads int) {
	const (
		inPlaceDepth = 64 // strided rows: few enough for the TLB
		packedDepth  = 256
		narrowDepth  = 1024 // when b is narrow, read a in longer runs
	)
	m, n, width := p.c.Rows, p.c.Cols, panelWidth()
	room := 8 * width * packedDepth
	if level == avx512 {
		room = 10 * width * packedDepth
	}
	panels := ceilDiv(n, width)
	p.inPlace = p.opB == N && m <= skinnyRows
	p.depth = min(max(room/(panels*width), packedDepth), narrowDepth)
	if p.inPlace && n > tinySide {
		p.depth = inPlaceDepth
	}
	p.depth = ceilDiv(p.inner, ceilDiv(p.inner, p.depth))

	p.rowParts, p.colParts = 1, ceilDiv(panels, room/(p.depth*width))
	switch {
	case threads <= 1:
	case m >= 2*n || panels < 2*threads && m >= n:
		p.rowParts = min(threads, ceilDiv(m, line))
	case p.lower:
		// The parts shrink from left to right, and the last ones even out the load.
		p.colParts = min(max(p.colParts, 3*threads), panels)
	default:
		p.colParts = min(roundUp(p.colParts, threads), panels)
		p.rowParts = min(max(threads/p.colParts, 1), ceilDiv(m, line))
	}
}

// Do computes one part of the plan.
func (p *product) Do(part int) {
	j0, j1 := alignedSpan(p.c.Cols, panelWidth(), p.colParts, part/p.rowParts)
	// A lower trapezoid has the area of the rectangle that starts halfway down its slope.
	skip := 0
	if p.lower {
		skip = min((j0+j1)/2, p.c.Rows) / line * line
	}
	i0, i1 := alignedSpan(p.c.Rows-skip, line, p.rowParts, part%p.rowParts)
	if part%p.rowParts > 0 {
		i0 += skip
	}
	p.block(i0, i1+skip, j0, j1)
}

// alignedSpan is par.Span with boundaries on multiples of unit.
func alignedSpan(n, unit, parts, part int) (lo, hi int) {
	lo, hi = par.Span(ceilDiv(n, unit), parts, part)
	return min(lo*unit, n), min(hi*unit, n)
}
