package chordal

import (
	"context"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// Cost is what one round of a method that holds every matrix whole is expected to
// take: the flops of the dense kernels that would last as long, and the memory.
type Cost struct{ Flops, Bytes float64 }

// Add adds another cost.
func (c *Cost) Add(d Cost) { c.Flops, c.Bytes = c.Flops+d.Flops, c.Bytes+d.Bytes }

// MatrixCost is the cost of a matrix of order n that so many rows read, of which
// kept are left for another matrix to eliminate.
func MatrixCost(n, rows, kept float64) Cost {
	return Cost{
		Flops: (rows*rows*rows-kept*kept*kept)/3 + 150*rows*rows + 20*n*n*n + 4000*n*n + 1e5,
		Bytes: 160*n*n + 16*rows*rows + 400*rows + 2000,
	}
}

// clique is a node of a tree. Its separator is what it has in common with its parent.
type clique struct {
	members   []int32 // ascending
	separator []int32 // ascending
	parent    int     // a later clique, or none
}

const none = -1

// position returns where a member is in the clique.
func (c *clique) position(node int32) int {
	at, _ := slices.BinarySearch(c.members, node)
	return at
}

// tree is a clique tree of a chordal graph that contains a pattern.
type tree struct {
	cliques []clique
	owner   []int32 // of each node, the last clique that holds it
	cost    Cost
}

// home returns the clique that accounts for an entry of the pattern, and the entry's place in it.
func (t *tree) home(i, j int) (k, a, b int) {
	k = int(min(t.owner[i], t.owner[j]))
	return k, t.cliques[k].position(int32(i)), t.cliques[k].position(int32(j))
}

// group is a clique in the making, at the position of the last node that it owns.
type group struct {
	own, separator float64 // numbers of nodes
	rows           float64 // that read it, but for those of its separator
	into           int32   // the position of the group that took it in, or none
}

// newTree returns nil if a Cholesky factorisation of the pattern would cost more
// than maxFlops. The value of an entry is the number of rows that read it, and
// there are no more than rows in all. parts is 2 for a complex matrix, or else 1.
func newTree(ctx context.Context, lower *sparse.Matrix, parts, rows, maxFlops float64) *tree {
	factor := sparse.AnalyzeWithin(ctx, lower, sparse.Structure{}, maxFlops)
	if factor == nil {
		return nil
	}
	order, parent := factor.Pivots()
	later, reads := fill(lower, order, parent)
	entries := func(n float64) float64 { return n * (parts*(n-1)/2 + 1) }
	groups := make([]group, len(order))
	for k := range groups {
		groups[k] = group{own: 1, separator: float64(len(later[k])), into: none}
	}
	price := func(g group, reads float64) Cost {
		kept := entries(g.separator)
		return MatrixCost(parts*(g.own+g.separator), g.rows+kept+min(reads, rows), kept)
	}
	for k, up := range parent {
		if up >= 0 {
			groups[up].rows += entries(groups[k].separator)
		}
	}
	find := func(k int32) int32 {
		root := k
		for groups[root].into != none {
			root = groups[root].into
		}
		for k != root {
			k, groups[k].into = groups[k].into, root
		}
		return root
	}
	for range 3 {
		for k, up := range parent {
			if up < 0 || groups[k].into != none {
				continue
			}
			up = find(up)
			child, host := &groups[k], &groups[up]
			both := *host
			both.own, both.rows = host.own+child.own, host.rows+child.rows-entries(child.separator)
			apart, merged := price(*child, reads[k]).Flops, price(both, reads[k]+reads[up]).Flops
			// A long clique that takes in one node after another saves each time, yet
			// two cliques would do better. So its cost for each node must not rise.
			nested := child.separator == host.own+host.separator
			if nested || merged < apart+price(*host, reads[up]).Flops && (child.own <= host.own || merged/both.own <= apart/child.own) {
				*host, child.into = both, up
				reads[up] += reads[k]
			}
		}
	}

	t, number := &tree{owner: make([]int32, len(order))}, make([]int32, len(order))
	for k, g := range groups {
		if g.into == none {
			number[k] = int32(len(t.cliques))
			t.cliques = append(t.cliques, clique{members: make([]int32, 0, int(g.own+g.separator)), parent: none})
			t.cost.Add(price(g, reads[k]))
		}
	}
	for k, node := range order {
		t.owner[node] = number[find(int32(k))]
		c := &t.cliques[t.owner[node]]
		if c.members = append(c.members, node); groups[k].into != none {
			continue
		}
		for _, at := range later[k] {
			c.separator = append(c.separator, order[at])
		}
		if parent[k] >= 0 {
			c.parent = int(number[find(parent[k])])
		}
		c.members = append(c.members, c.separator...)
		slices.Sort(c.members)
		slices.Sort(c.separator)
	}
	return t
}

// fill returns, for each position of the order, the later ones that it meets in the
// chordal graph, and about how many rows read those entries.
func fill(lower *sparse.Matrix, order, parent []int32) (later [][]int32, reads []float64) {
	n := len(order)
	rank, seen := make([]int32, n), slices.Repeat([]int32{none}, n)
	for k, node := range order {
		rank[node] = int32(k)
	}
	later, reads = make([][]int32, n), make([]float64, n)
	for i := range n {
		index, value := lower.Row(i)
		for e, j := range index {
			first, second := min(rank[i], rank[j]), max(rank[i], rank[j])
			later[first], reads[first] = append(later[first], second), reads[first]+value[e]
		}
	}
	for k := range int32(n) {
		seen[k] = k
		later[k] = slices.DeleteFunc(later[k], func(at int32) bool {
			again := seen[at] == k
			seen[at] = k
			return again
		})
		if parent[k] >= 0 {
			later[parent[k]] = append(later[parent[k]], later[k]...)
		}
		reads[k] = math.Sqrt(reads[k] * min(reads[k], float64(len(later[k])+1)))
	}
	return later, reads
}
