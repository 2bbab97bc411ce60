package maxcut

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/scsolve/scsolve/internal/linalg/par"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// Edge joins two nodes, numbered from 0. Its weight may be negative.
type Edge struct {
	From, To int
	Weight   float64
}

// Graph is an undirected graph. Parallel edges add up, and loops are never cut.
type Graph struct {
	Nodes int
	Edges []Edge
	// Names holds the nodes' names. If it is nil, node i is called First + i.
	Names []string
	First int
	// Notes says how Read took whatever in the file could be taken two ways.
	Notes []string
}

// Name returns what the file calls node i.
func (g *Graph) Name(i int) string {
	if g.Names != nil {
		return g.Names[i]
	}
	return strconv.Itoa(g.First + i)
}

func (g *Graph) check() error {
	if g == nil || g.Nodes < 1 {
		return errors.New("the graph has no nodes")
	}
	if g.Nodes > math.MaxInt32 {
		return fmt.Errorf("%d nodes are more than the %d supported", g.Nodes, math.MaxInt32)
	}
	total := 0.0
	for k, e := range g.Edges {
		if min(e.From, e.To) < 0 || max(e.From, e.To) >= g.Nodes {
			return fmt.Errorf("edge %d joins nodes %d and %d, but the nodes are 0 to %d", k, e.From, e.To, g.Nodes-1)
		}
		if total += math.Abs(e.Weight); !(total <= 1e280) {
			return fmt.Errorf("edge %d has weight %g; the weights must be finite and sum to under 1e280 in size", k, e.Weight)
		}
	}
	return nil
}

// cost returns -L/4, whose product with xx' is minus the weight of the cut x.
// Each row starts with its diagonal entry.
func (g *Graph) cost(threads int) *sparse.Matrix {
	n := g.Nodes
	c := &sparse.Matrix{Rows: n, Cols: n, Start: make([]int, n+1)}
	// Each thread reads all edges, and writes the rows of its own nodes.
	parts := min(threads, 1+len(g.Edges)>>16)
	eachEnd := func(visit func(node, other int, weight float64)) {
		par.Run(threads, parts, par.Func(func(part int) {
			lo, hi := par.Span(n, parts, part)
			for _, e := range g.Edges {
				if lo <= e.From && e.From < hi {
					visit(e.From, e.To, e.Weight)
				}
				if lo <= e.To && e.To < hi {
					visit(e.To, e.From, e.Weight)
				}
			}
		}))
	}
	eachEnd(func(node, _ int, _ float64) { c.Start[node+1]++ })
	next := make([]int, n)
	for i := range n {
		next[i] = c.Start[i] + 1
		c.Start[i+1] += c.Start[i] + 1
	}
	c.Index, c.Value = make([]int32, c.Start[n]), make([]float64, c.Start[n])
	eachEnd(func(node, other int, weight float64) {
		c.Index[next[node]], c.Value[next[node]] = int32(other), weight/4
		next[node]++
	})
	// Close the gaps that loops and parallel edges leave.
	place, kept := next, 0
	clear(place)
	for i := range n {
		index, value := c.Row(i)
		first, degree := kept, 0.0
		kept++
		for k := 1; k < len(index); k++ {
			j, v := index[k], value[k]
			switch {
			case int(j) == i:
				continue
			case place[j] > first:
				c.Value[place[j]] += v
			default:
				place[j], c.Index[kept], c.Value[kept] = kept, j, v
				kept++
			}
			degree += v
		}
		c.Start[i], c.Index[first], c.Value[first] = first, int32(i), -degree
	}
	c.Start[n], c.Index, c.Value = kept, c.Index[:kept], c.Value[:kept]
	return c
}
