package dense

import (
	"math"
	"sync/atomic"

	"github.com/scsolve/scsolve/internal/linalg/par"
)

const (
	// leafOrder bounds the leaves: above it, a merge costs less than the QR
	// steps that it saves.
	leafOrder = 20
	// sharedOrder is the order above which threads share one merge at a time.
	// Smaller merges run side by side, and are too short to poll Stop.
	sharedOrder = 384
)

// tree solves the tridiagonal eigenproblem by Cuppen's divide and conquer. It
// tears T into leaves by rank-one changes, solves those, and merges them in pairs.
//
// A node owns the range [lo, hi) of every vector below, and that square of every
// matrix, so nodes on one level are independent. Its eigenvalue d[i] belongs to
// row i of z, and order lists those i by ascending value.
type tree struct {
	control
	d, e  []float64
	z     Matrix
	order []int

	gathered Matrix // the rows of z that a merge combines
	mixing   Matrix // their coefficients; borrowed from the caller
	leaves   Matrix
	floats   []float64
	ints     []int
	merges   []merge

	depth   int // of the level in progress; the root's is 0
	failed  atomic.Bool
	storage [4]buffer
}

// bounds returns the range of a node on the given level.
func (t *tree) bounds(depth, node int) (lo, hi int) {
	n := int64(len(t.d))
	return int(n * int64(node) >> depth), int(n * int64(node+1) >> depth)
}

// solve overwrites d with the eigenvalues. The eigenvectors are not in z until
// finish, and scratch is in use until then.
func (t *tree) solve(c control, d, e []float64, scratch Matrix) error {
	n := len(d)
	t.control, t.d, t.e, t.order = c, d, e, resize(t.order, n)
	t.z = t.storage[0].matrix(n, n)
	if n <= qrOrder {
		t.merges = t.merges[:0]
		return t.solveLeaf(0, n, t.z)
	}
	t.mixing, t.gathered = scratch, t.storage[1].matrix(n, n)
	t.leaves = t.storage[2].matrix(n, leafOrder)
	t.floats, t.ints = t.storage[3].floats(mergeFloats*n), resize(t.ints, mergeInts*n)
	for i := 0; i < n; i += pollRows {
		if t.stopped() {
			return ErrStopped
		}
		clear(t.z.Data[i*t.z.Stride : min(i+pollRows, n)*t.z.Stride])
	}
	if err := t.solveLeaves(); err != nil {
		return err
	}
	t.merges = resize(t.merges, 1<<(t.depth-1))
	for t.depth--; t.depth > 0; t.depth-- {
		if err := t.mergeLevel(); err != nil {
			return err
		}
	}
	t.merges[0].findValues(t, 0, t.control)
	return nil
}

// finish completes the rows of z for the count largest eigenvalues.
func (t *tree) finish(count int) error {
	if len(t.merges) == 0 {
		return nil
	}
	err := t.merges[0].findVectors(count)
	t.mixing = Matrix{}
	return err
}

func (t *tree) solveLeaves() error {
	t.depth = 1
	for ceilDiv(len(t.d), 1<<t.depth) > leafOrder {
		t.depth++
	}
	for node := 1; node < 1<<t.depth; node++ {
		cut, _ := t.bounds(t.depth, node)
		t.d[cut-1] -= math.Abs(t.e[cut-1])
		t.d[cut] -= math.Abs(t.e[cut-1])
	}
	t.failed.Store(false)
	par.Run(t.threads, 1<<t.depth, (*leafJob)(t))
	if t.failed.Load() {
		return errNoConvergence
	}
	return nil
}

type leafJob tree

// Do solves one leaf.
func (j *leafJob) Do(node int) {
	t := (*tree)(j)
	lo, hi := t.bounds(t.depth, node)
	z := t.leaves
	z.Data = z.from(lo, 0)
	if t.solveLeaf(lo, hi, z) != nil {
		t.failed.Store(true)
	}
	copyBlock(t.z.from(lo, lo), t.z.Stride, z.Data, z.Stride, hi-lo, hi-lo)
}

// solveLeaf leaves the eigenvectors in z, with rows padded to whole vectors.
func (t *tree) solveLeaf(lo, hi int, z Matrix) error {
	z.Rows, z.Cols = hi-lo, roundUp(hi-lo, lanes())
	clear(z.Data[:z.Rows*z.Stride])
	for i := range z.Rows {
		z.Data[i*z.Stride+i] = 1
		t.order[lo+i] = lo + i
	}
	err := diagonalise(control{}, t.d[lo:hi], t.e[lo:hi-1], z)
	sortByValue(t.order[lo:hi], t.d)
	return err
}

// sortByValue is an insertion sort, for short or nearly sorted lists.
func sortByValue(rows []int, d []float64) {
	for i, row := range rows {
		for ; i > 0 && d[rows[i-1]] > d[row]; i-- {
			rows[i] = rows[i-1]
		}
		rows[i] = row
	}
}

// mergeByValue merges two sorted lists into dst.
func mergeByValue(dst, a, b []int, d []float64) {
	for i := range dst {
		if len(b) == 0 || len(a) > 0 && d[a[0]] <= d[b[0]] {
			dst[i], a = a[0], a[1:]
		} else {
			dst[i], b = b[0], b[1:]
		}
	}
}

func (t *tree) mergeLevel() error {
	nodes := 1 << t.depth
	if t.stopped() {
		return ErrStopped
	}
	if len(t.d)/nodes <= sharedOrder {
		par.Run(t.threads, nodes, (*levelJob)(t))
		return nil
	}
	for node := range nodes {
		m := &t.merges[node]
		m.findValues(t, node, t.control)
		if err := m.findVectors(m.size); err != nil {
			return err
		}
	}
	return nil
}

type levelJob tree

// Do merges the children of one node.
func (j *levelJob) Do(node int) {
	m := &j.merges[node]
	m.findValues((*tree)(j), node, control{})
	_ = m.findVectors(m.size) // only Stop makes it fail
}
