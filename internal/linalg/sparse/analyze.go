package sparse

import (
	"context"
	"math"
	"slices"
)

// maxWidth caps a supernode's columns. It bounds the unused upper triangle of a
// panel and the buffer for updates, and is wide enough for the dense kernels.
const maxWidth = 384

// Structure is what is known of a matrix beyond its pattern.
type Structure struct {
	// Negative says which pivots are negative. It is nil for a definite matrix.
	Negative []bool
	// Stage, if not nil, has every variable of a lower stage eliminated before any of a higher one.
	Stage []uint8
	// Threads is the number of threads that the analysis and Solve may use.
	Threads int
}

// Cholesky is the factorisation P A P' = L S L' of quasi-definite matrices that
// share one pattern. S is a diagonal of signs, known beforehand.
type Cholesky struct {
	order      []int32 // order[k] is the original number of variable k
	pattern    permuted
	supernodes []supernode
	flops      float64
	nonzeros   int
	numeric    // allocated by the first call of Factor
}

// A supernode is a run of columns of L that are stored with one pattern, as a
// row-major panel whose first rows are the triangle on the diagonal.
type supernode struct {
	first, width, height int
	sign                 float64
	rows                 []int32
	panel                []float64
}

// Analyze orders the variables and counts the cost of factoring. lower is the
// pattern of the lower triangle, diagonal included; its values are not read and
// it is not kept. The factor itself is allocated by the first call of Factor.
func Analyze(lower *Matrix) *Cholesky {
	return AnalyzeSigned(lower, Structure{})
}

// AnalyzeSigned is Analyze for a quasi-definite matrix.
func AnalyzeSigned(lower *Matrix, s Structure) *Cholesky {
	return s.analyze(context.Background(), lower, math.Inf(1))
}

// analyzeWithin is Analyze, but returns nil early if the factorisation would
// cost more than maxFlops, or ctx ends.
func analyzeWithin(ctx context.Context, lower *Matrix, maxFlops float64) *Cholesky {
	return Structure{}.analyze(ctx, lower, maxFlops)
}

func (s Structure) analyze(ctx context.Context, lower *Matrix, maxFlops float64) *Cholesky {
	order := minimumDegree(ctx, lower, s.Stage, maxFlops)
	if order == nil {
		return nil
	}
	tree := eliminationTree(permute(lower, order, false))
	rank := postorder(tree)
	c := &Cholesky{order: make([]int32, len(order))}
	parent := filled(len(order), none)
	for j, k := range rank {
		c.order[k] = order[j]
		if tree[j] != none {
			parent[k] = rank[tree[j]]
		}
	}
	c.pattern = permute(lower, c.order, true)
	count := columnCounts(c.pattern, parent)
	for _, entries := range count {
		c.nonzeros += int(entries)
		c.flops += float64(entries) * float64(entries)
	}
	if c.flops > maxFlops {
		return nil
	}
	sign := make([]float64, len(order))
	for k, i := range c.order {
		if sign[k] = 1; s.Negative != nil && s.Negative[i] {
			sign[k] = -1
		}
	}
	c.supernodes = partition(parent, count, sign)
	return c
}

// Flops returns the number of additions and multiplications in one factorisation.
func (c *Cholesky) Flops() float64 { return c.flops }

// Nonzeros returns the number of entries of L.
func (c *Cholesky) Nonzeros() int { return c.nonzeros }

// partition groups the columns into supernodes. A run of columns with nested
// patterns joins the run before it, if that is its child and few zeros need be stored.
func partition(parent, count []int32, sign []float64) []supernode {
	var all []supernode
	entries := 0 // the true entries of the last supernode
	for first := 0; first < len(parent); {
		end, own := first+1, int(count[first])
		for end < len(parent) && end-first < maxWidth && int(parent[end-1]) == end && count[end] == count[end-1]-1 && sign[end] == sign[first] {
			own += int(count[end])
			end++
		}
		s := supernode{first: first, width: end - first, height: int(count[first]), sign: sign[first]}
		if first > 0 && int(parent[first-1]) == first && sign[first-1] == s.sign {
			child := all[len(all)-1]
			joined := supernode{first: child.first, width: child.width + s.width, height: child.width + s.height, sign: s.sign}
			if worthPadding(joined, entries+own) {
				all, s, own = all[:len(all)-1], joined, entries+own
			}
		}
		all, entries, first = append(all, s), own, end
	}
	return all
}

// worthPadding reports whether a supernode with so many true entries gains
// more from longer loops than it loses on its zeros.
func worthPadding(s supernode, entries int) bool {
	stored := s.width*s.height - s.width*(s.width-1)/2
	zeros := float64(stored-entries) / float64(stored)
	switch {
	case s.width <= 16:
		return zeros <= 0.25
	case s.width <= 64:
		return zeros <= 0.12
	default:
		return zeros <= 0.05 && s.width <= maxWidth
	}
}

// findRows lists each supernode's rows: its own columns, the matrix's entries
// in them, and what its children pass up.
func (c *Cholesky) findRows() {
	total := 0
	for _, s := range c.supernodes {
		total += s.height
	}
	pool := make([]int32, total)
	seen := filled(len(c.order), none)
	child, sibling := filled(len(c.supernodes), none), filled(len(c.supernodes), none)
	for k := range int32(len(c.supernodes)) {
		s := &c.supernodes[k]
		rows := pool[:0:s.height]
		pool = pool[s.height:]
		add := func(list []int32) {
			for _, i := range list {
				if seen[i] != k {
					seen[i], rows = k, append(rows, i)
				}
			}
		}
		for j := s.first; j < s.first+s.width; j++ {
			seen[j], rows = k, append(rows, int32(j))
		}
		for d := child[k]; d != none; d = sibling[d] {
			add(c.supernodes[d].rows[c.supernodes[d].width:])
		}
		add(c.pattern.other[c.pattern.start[s.first]:c.pattern.start[s.first+s.width]])
		slices.Sort(rows[s.width:])
		s.rows = rows
		if s.height > s.width {
			parent := c.owner[rows[s.width]]
			sibling[k], child[parent] = child[parent], k
		}
	}
}
