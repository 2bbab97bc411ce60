package dense

import (
	"math"

	"github.com/scsolve/scsolve/internal/linalg/par"
)

// The number of scratch vectors that a merge takes.
const (
	mergeFloats = 7
	mergeInts   = 5
)

// merge joins the eigensystems of two halves. In their basis the whole is a
// diagonal matrix plus one of rank one. Indices here count from lo.
//
// The k rows that survive deflation are gathered by support: left, both, right.
// The new eigenvectors then take two products that skip the blocks of zeros,
// and land in the first k rows of z, by ascending value.
type merge struct {
	control
	secular
	tree           *tree
	lo, half, size int
	z              Matrix

	live        []int     // by pole, its row before the merge
	slot        []int     // by pole, its row in gathered
	counts      [3]int    // by support
	origin, tau []float64 // by root

	// By slot: the pole, and the coupling for which the computed roots are exact.
	slotPole, slotCoupling []float64

	first, last int // the roots whose coefficients are being formed
	parts       int
}

func (m *merge) floats(i int) []float64 { return m.tree.floats[mergeFloats*m.lo+i*m.size:][:m.size] }
func (m *merge) ints(i int) []int       { return m.tree.ints[mergeInts*m.lo+i*m.size:][:m.size] }

func (m *merge) square(a Matrix) Matrix { return a.Slice(m.lo, m.lo+m.size, m.lo, m.lo+m.size) }

// findValues updates the tree's values and order for a node of its current level.
func (m *merge) findValues(t *tree, node int, c control) {
	lo, hi := t.bounds(t.depth, node)
	_, mid := t.bounds(t.depth+1, 2*node)
	*m = merge{control: c, tree: t, lo: lo, half: mid - lo, size: hi - lo}
	m.z = m.square(t.z)
	live, done := m.deflate()
	m.arrange(live)
	k := len(live)
	m.parts = max(1, min(4*m.threads, k/16))
	par.Run(m.threads, m.parts, (*rootJob)(m))
	m.vacate(done)

	d, order, roots := t.d[lo:hi], t.order[lo:hi], m.ints(4)[:k]
	for i := range roots {
		d[i], roots[i] = m.origin[i]+m.tau[i], i
	}
	mergeByValue(order, roots, done, d)
	for i := range order {
		order[i] += lo
	}
}

// arrange sets up the secular equation, and gives each live row its slot.
func (m *merge) arrange(live []int) {
	k, coupling, kind := len(live), m.floats(0), m.ints(0)
	m.live, m.slot = live, m.ints(3)[:k]
	m.d, m.weight, m.origin, m.tau = m.floats(1)[:k], m.floats(2)[:k], m.floats(3)[:k], m.floats(4)[:k]
	m.slotPole, m.slotCoupling = m.floats(5)[:k], m.floats(6)[:k]
	for _, row := range live {
		m.counts[kind[row]]++
	}
	next := [3]int{0, m.counts[leftHalf], k - m.counts[rightHalf]}
	for j, row := range live {
		m.d[j], m.weight[j] = m.tree.d[m.lo+row], coupling[row]*coupling[row]
		m.slot[j] = next[kind[row]]
		m.slotPole[m.slot[j]] = m.d[j]
		next[kind[row]]++
	}
}

type rootJob merge

// Do finds a share of the roots, and gathers as many rows.
func (j *rootJob) Do(part int) {
	m := (*merge)(j)
	gathered, kind := m.square(m.tree.gathered), m.ints(0)
	lo, hi := par.Span(len(m.live), m.parts, part)
	for i := lo; i < hi; i++ {
		m.origin[i], m.tau[i], _ = m.root(i)
		from, to := 0, m.size
		switch kind[m.live[i]] {
		case leftHalf:
			to = m.half
		case rightHalf:
			from = m.half
		}
		copy(gathered.Row(m.slot[i])[from:to], m.z.Row(m.live[i])[from:to])
	}
}

// vacate moves the deflated rows among the first k to the places of live rows
// further down. The other deflated rows are never touched.
func (m *merge) vacate(done []int) {
	d, kind, k := m.tree.d[m.lo:], m.ints(0), len(m.live)
	free := k
	for i, row := range done {
		if row >= k {
			continue
		}
		for kind[free] == deflated {
			free++
		}
		copy(m.z.Row(free), m.z.Row(row))
		d[free], done[i] = d[row], free
		free++
	}
}

// findVectors forms the eigenvectors of the count largest values.
func (m *merge) findVectors(count int) error {
	k := len(m.live)
	m.first = k
	for _, row := range m.tree.order[m.lo+m.size-count : m.lo+m.size] {
		m.first = min(m.first, row-m.lo)
	}
	if m.first == k {
		return nil
	}
	if m.stopped() {
		return ErrStopped
	}
	par.Run(m.threads, m.parts, (*couplingJob)(m))
	gathered, mixing := m.square(m.tree.gathered), m.square(m.tree.mixing)
	left, right := k-m.counts[rightHalf], m.counts[leftHalf]
	batch := roundUp(ceilDiv(k, ceilDiv(k, max(1, pollWork()/m.size*2/k))), line)
	for ; m.first < k; m.first = m.last {
		if m.stopped() {
			return ErrStopped
		}
		m.last = min(m.first+batch, k)
		par.Run(m.threads, m.parts, (*mixingJob)(m))
		Mul(m.threads, m.z.Slice(m.first, m.last, 0, m.half), 1,
			mixing.Slice(0, m.last-m.first, 0, left), N, gathered.Slice(0, left, 0, m.half), N, 0)
		Mul(m.threads, m.z.Slice(m.first, m.last, m.half, m.size), 1,
			mixing.Slice(0, m.last-m.first, right, k), N, gathered.Slice(right, k, m.half, m.size), N, 0)
	}
	return nil
}

type couplingJob merge

// Do recomputes a share of the couplings from the roots, up to a common factor.
// This is what keeps the vectors of close roots orthogonal: see Gu and
// Eisenstat, "A divide-and-conquer algorithm for the symmetric tridiagonal
// eigenproblem".
func (j *couplingJob) Do(part int) {
	m := (*merge)(j)
	coupling := m.floats(0)
	lo, hi := par.Span(len(m.live), m.parts, part)
	for i := lo; i < hi; i++ {
		square := ((m.origin[i] - m.d[i]) + m.tau[i]) * gapProduct(m.d, m.origin, m.tau, i)
		m.slotCoupling[m.slot[i]] = math.Copysign(math.Sqrt(square), coupling[m.live[i]])
	}
}

type mixingJob merge

// Do forms a share of the eigenvectors of the rank-one problem.
func (j *mixingJob) Do(part int) {
	m := (*merge)(j)
	mixing := m.square(m.tree.mixing)
	lo, hi := par.Span(m.last-m.first, m.parts, part)
	for i := lo; i < hi; i++ {
		row := mixing.Row(i)[:len(m.live)]
		square := poleVector(row, m.slotPole, m.slotCoupling, m.origin[m.first+i], m.tau[m.first+i])
		scale(row, row, 1/math.Sqrt(square))
	}
}
