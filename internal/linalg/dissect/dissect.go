package dissect

import (
	"context"

	"github.com/scsolve/scsolve/internal/linalg/par"
)

// leastPart is the number of nodes under which a part is not split again.
const leastPart = 160

// Graph has the links Links[Start[i]:Start[i+1]] at node i. Each is listed at both its ends.
type Graph struct {
	Start []int
	Links []int32
}

func (g Graph) size() int          { return len(g.Start) - 1 }
func (g Graph) of(i int32) []int32 { return g.Links[g.Start[i]:g.Start[i+1]] }

// part is a subgraph, with the original number of each node.
type part struct {
	Graph
	nodes []int32
}

// Stages splits the graph up to depth times over. It returns depth for the nodes of
// the first separator, one less for those of the next two, and so on, and zero for
// the rest. The result does not depend on threads. If ctx ends, it splits less.
func Stages(ctx context.Context, threads int, g Graph, depth uint8) []uint8 {
	stage, whole := make([]uint8, g.size()), part{g, make([]int32, g.size())}
	for i := range whole.nodes {
		whole.nodes[i] = int32(i)
	}
	for parts := []part{whole}; depth > 0; depth-- {
		halves := make([]part, 2*len(parts))
		par.Run(threads, len(parts), par.Func(func(k int) {
			p := parts[k]
			if len(p.nodes) < leastPart || ctx.Err() != nil {
				return
			}
			side := separate(p.Graph)
			for i, s := range side {
				if s == between {
					stage[p.nodes[i]] = depth
				}
			}
			if depth > 1 {
				halves[2*k], halves[2*k+1] = p.halves(side)
			}
		}))
		parts = halves
	}
	return stage
}

// halves returns the subgraphs on the two sides of a separator.
func (p part) halves(side []uint8) (left, right part) {
	var nodes, links [3]int
	number := make([]int32, len(side))
	for i, s := range side {
		number[i] = int32(nodes[s])
		nodes[s]++
		links[s] += p.Start[i+1] - p.Start[i]
	}
	var halves [2]part
	for s := range halves {
		halves[s] = part{Graph{make([]int, 1, nodes[s]+1), make([]int32, 0, links[s])}, make([]int32, 0, nodes[s])}
	}
	for i, s := range side {
		if s == between {
			continue
		}
		h := &halves[s]
		list := h.Links
		for _, j := range p.of(int32(i)) {
			if side[j] == s {
				list = append(list, number[j])
			}
		}
		h.Links, h.Start, h.nodes = list, append(h.Start, len(list)), append(h.nodes, p.nodes[i])
	}
	return halves[0], halves[1]
}
