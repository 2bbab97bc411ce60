package sparse

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dissect"
)

const (
	// cheapCount is the most entries of a column that is eliminated before the graph is dissected.
	cheapCount = 5
	// A dissection costs about so much for each node and each link, in the
	// unit of cost.go, and saves about this share of the work where it helps.
	dissectionNodeCost, dissectionLinkCost = 800, 120
	dissectionGain                         = 0.25
)

// cost is about that of a factorisation and its solves.
func (e *elimination) cost() float64 {
	return vectorCost*e.flops/2 + sweeps*streamCost*float64(e.nonzeros)
}

// dissectionDepth returns how many levels of separators are worth their cost. The
// first few bring most of the gain, and come together or not at all.
func (e *elimination) dissectionDepth(g graph, factorisations int) (depth uint8) {
	// An order has little to gain where the matrix itself has most of the entries.
	fill := 1 - float64(len(g.links))/float64(e.nonzeros)
	gain := dissectionGain * fill * (float64(factorisations) - 0.75) * e.cost() // one alone has few solves
	if ratio := gain / float64(dissectionNodeCost*g.size()+dissectionLinkCost*len(g.links)); ratio > 1 {
		return uint8(min(4+math.Log2(ratio), 10))
	}
	return 0
}

// dissect returns the elimination under a nested dissection of the first stage:
// minimum degree, with each separator held back until the parts that it separates
// are done. It is nil if that is clearly dearer than e, or ctx ends.
func (e *elimination) dissect(ctx context.Context, s Structure, g graph, depth uint8) *elimination {
	stage, crowded := make([]uint8, g.size()), g.crowded()
	for i := range int32(g.size()) {
		switch {
		case s.Stage != nil && s.Stage[i] > math.MaxUint8-depth:
			return nil
		case s.Stage != nil && s.Stage[i] > 0:
			stage[i] = depth + s.Stage[i]
		case len(g.of(i)) > crowded:
			stage[i] = depth
		}
	}
	core, nodes := e.core(g, stage)
	for k, level := range dissect.Stages(ctx, s.Threads, core, depth) {
		stage[nodes[k]] = level
	}
	order := minimumDegree(ctx, g, stage, 1.2*e.flops)
	if order == nil {
		return nil
	}
	return newElimination(g, order)
}

// core returns the graph on the nodes of stage zero, once the subtrees of short
// columns are eliminated, and the nodes that are left in it.
func (e *elimination) core(g graph, stage []uint8) (core dissect.Graph, nodes []int32) {
	n := g.size()
	kept := make([]bool, n)
	for j, p := range e.parent {
		if kept[j] = kept[j] || e.count[j] > cheapCount; kept[j] && p != none {
			kept[p] = true
		}
	}
	// Each eliminated subtree leaves a clique on its border, which is kept at its root.
	root, number := filled(n, none), filled(n, none)
	for j := n - 1; j >= 0; j-- {
		if kept[j] {
			continue
		}
		i, p := e.order[j], e.parent[j]
		if root[i] = i; p != none && !kept[p] {
			root[i] = root[e.order[p]]
		}
	}
	border, size := make([][cheapCount - 1]int32, n), make([]uint8, n)
	for i := range int32(n) {
		if root[i] != none || stage[i] > 0 {
			continue
		}
		number[i], nodes = int32(len(nodes)), append(nodes, i)
		for _, j := range g.of(i) {
			if r := root[j]; r != none && (size[r] == 0 || border[r][size[r]-1] != number[i]) {
				border[r][size[r]] = number[i]
				size[r]++
			}
		}
	}
	core = dissect.Graph{Start: make([]int, 1, len(nodes)+1), Links: make([]int32, 0, len(g.links))}
	seen := filled(len(nodes), none)
	for k, i := range nodes {
		seen[k] = i
		for _, j := range g.of(i) {
			reached := number[j : j+1]
			if r := root[j]; r != none {
				reached = border[r][:size[r]]
			}
			for _, l := range reached {
				if l != none && seen[l] != i {
					seen[l], core.Links = i, append(core.Links, l)
				}
			}
		}
		core.Start = append(core.Start, len(core.Links))
	}
	return core, nodes
}
