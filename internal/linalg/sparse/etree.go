package sparse

// permuted is the lower triangle of P A P' without its values.
type permuted struct {
	start  []int
	other  []int32 // the entry's row when held by columns, its column when held by rows
	source []int   // the entry's position in the original pattern
}

// permute renumbers node order[k] of lower as k, and groups the entries by
// column or by row.
func permute(lower *Matrix, order []int32, byColumn bool) permuted {
	n := lower.Rows
	rank := inverse(order)
	place := func(i int, j int32) (group, other int32) {
		lo, hi := min(rank[i], rank[j]), max(rank[i], rank[j])
		if byColumn {
			return lo, hi
		}
		return hi, lo
	}
	start := make([]int, n+2)
	for i := range n {
		for _, j := range lower.columns(i) {
			group, _ := place(i, j)
			start[group+2]++
		}
	}
	for i := range n {
		start[i+2] += start[i+1]
	}
	p := permuted{start: start[:n+1], other: make([]int32, start[n+1])}
	if byColumn {
		p.source = make([]int, len(p.other))
	}
	for i := range n {
		for k, j := range lower.columns(i) {
			group, other := place(i, j)
			at := start[group+1]
			start[group+1]++
			p.other[at] = other
			if byColumn {
				p.source[at] = lower.Start[i] + k
			}
		}
	}
	return p
}

func (p permuted) group(i int) []int32 { return p.other[p.start[i]:p.start[i+1]] }

func inverse(order []int32) []int32 {
	rank := make([]int32, len(order))
	for k, i := range order {
		rank[i] = int32(k)
	}
	return rank
}

// eliminationTree returns, for each column of the factor, the row of its first
// entry under the diagonal, or none.
func eliminationTree(byRow permuted) []int32 {
	n := len(byRow.start) - 1
	parent, shortcut := filled(n, none), filled(n, none)
	for i := range int32(n) {
		for _, j := range byRow.group(int(i)) {
			for j != none && j != i {
				up := shortcut[j]
				shortcut[j] = i
				if up == none {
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
func columnCounts(byColumn permuted, parent []int32) []int32 {
	n := len(parent)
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
		for _, i := range byColumn.group(int(j)) {
			if i == j {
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
