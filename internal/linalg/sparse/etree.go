package sparse

// elimination is an order of a graph's nodes and what it makes of the factor.
// Columns are numbered so that each subtree is a run that ends at its root.
type elimination struct {
	order    []int32 // the node of each column
	parent   []int32 // the row of a column's first entry under the diagonal, or none
	count    []int32 // its entries, with the diagonal
	flops    float64
	nonzeros int
}

func newElimination(g graph, order []int32) *elimination {
	tree := eliminationTree(g, order)
	rank := postorder(tree)
	e := &elimination{order: make([]int32, len(order)), parent: filled(len(order), none)}
	for j, k := range rank {
		e.order[k] = order[j]
		if tree[j] != none {
			e.parent[k] = rank[tree[j]]
		}
	}
	e.count = columnCounts(g, e.order, e.parent)
	for _, entries := range e.count {
		e.nonzeros += int(entries)
		e.flops += float64(entries) * float64(entries)
	}
	return e
}

// eliminationTree returns the parent of each column.
func eliminationTree(g graph, order []int32) []int32 {
	n, rank := len(order), inverse(order)
	parent, shortcut := filled(n, none), filled(n, int32(n))
	for i := range int32(n) {
		for _, v := range g.of(order[i]) {
			for j := rank[v]; j < i; {
				up := shortcut[j]
				shortcut[j] = i
				if up > i {
					parent[j] = i
				}
				j = up
			}
		}
	}
	return parent
}

// postorder returns a new number for each node such that every subtree is a
// run that ends at its root. Siblings keep their order.
func postorder(parent []int32) []int32 {
	size := subtreeSizes(parent)
	rank := make([]int32, len(parent))
	free := make([]int32, len(parent)) // the end of the part of a node's run that is not given out yet
	roots := int32(len(parent))
	for j := len(parent) - 1; j >= 0; j-- {
		end := &roots
		if parent[j] != none {
			end = &free[parent[j]]
		}
		rank[j], free[j] = *end-1, *end-1
		*end -= size[j]
	}
	return rank
}

func subtreeSizes(parent []int32) []int32 {
	size := filled(len(parent), 1)
	for j, p := range parent {
		if p != none {
			size[p] += size[j]
		}
	}
	return size
}

// columnCounts returns the number of entries in each column of the factor,
// given a postordered tree, in time nearly linear in the pattern.
//
// Row i of the factor is the union of the tree's paths from the columns of row
// i of the matrix up to i. Put +1 on each such column, -1 where two consecutive
// paths meet, and -1 on the parent of i: the sum over the subtree of j is then
// one exactly if j is in the row (Gilbert, Ng and Peyton, "An efficient
// algorithm to compute row and column counts for sparse Cholesky factorization").
func columnCounts(g graph, order, parent []int32) []int32 {
	n, rank := len(parent), inverse(order)
	count, previous := make([]int32, n), filled(n, none)
	// Following up from a finished column leads to its lowest unfinished ancestor.
	up := make([]int32, n)
	for j := range up {
		up[j] = int32(j)
	}
	for j := range int32(n) {
		if previous[j] == none {
			count[j]++
		}
		for _, v := range g.of(order[j]) {
			i := rank[v]
			if i < j {
				continue
			}
			count[j]++
			if meet := previous[i]; meet != none {
				for up[meet] != meet {
					up[meet] = up[up[meet]]
					meet = up[meet]
				}
				count[meet]--
			}
			previous[i] = j
		}
		if p := parent[j]; p != none {
			up[j] = p
			count[p] += count[j] - 1
		}
	}
	return count
}
