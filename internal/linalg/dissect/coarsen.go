package dissect

import "math/rand/v2"

const (
	// coarsest is the number of nodes at which shrinking stops.
	coarsest = 100
	// shuffled is the run of nodes that are matched in random order: short enough to stay in cache.
	shuffled = 256
)

// weighted is a graph whose nodes and links stand for several of a finer one.
type weighted struct {
	Graph
	weight   []int32 // of each node
	strength []int32 // of each link; nil if all are one
}

// match pairs each node with the free neighbour that it is most strongly linked to, if
// they weigh at most heaviest together. It returns the pairs, and the pair of each node.
func (g *weighted) match(rng *rand.Rand, heaviest int32) (pairs [][2]int32, pairOf []int32) {
	n := int32(g.size())
	mate := make([]int32, n) // plus one
	var turn [shuffled]int32
	lonely := int32(-1)
	for k := range int32(shuffled) {
		at := rng.Int32N(k + 1)
		turn[k], turn[at] = turn[at], k
	}
	for base := int32(0); base < n; base += shuffled {
		for _, k := range turn {
			i := base + k
			if i >= n || mate[i] != 0 {
				continue
			}
			best := g.strongest(i, mate, heaviest-g.weight[i])
			if len(g.of(i)) == 0 && 2*g.weight[i] <= heaviest {
				// Nodes without links pair up with each other.
				if lonely < 0 {
					lonely = i
				} else {
					best, lonely = lonely, -1
				}
			}
			mate[i], mate[best] = best+1, i+1
		}
	}
	pairs, pairOf = make([][2]int32, 0, n*5/8), make([]int32, n)
	for i := range n {
		if j := mate[i] - 1; j >= i {
			pairOf[i], pairOf[j] = int32(len(pairs)), int32(len(pairs))
			pairs = append(pairs, [2]int32{i, j})
		}
	}
	return pairs, pairOf
}

// strongest returns the best mate for i that weighs at most room, or i itself.
func (g *weighted) strongest(i int32, mate []int32, room int32) int32 {
	best, most := i, int32(0)
	if g.strength == nil {
		list := g.of(i)
		// The search starts at a scattered place, so that pairs have no common direction.
		for k, at := 0, int(uint64(uint32(i)*0x9e3779b1)*uint64(len(list))>>32); k < len(list); k, at = k+1, at+1 {
			if at == len(list) {
				at = 0
			}
			if mate[list[at]] == 0 {
				return list[at]
			}
		}
		return i
	}
	strength := g.strength[g.Start[i]:]
	for k, j := range g.of(i) {
		if strength[k] > most && mate[j] == 0 && g.weight[j] <= room {
			best, most = j, strength[k]
		}
	}
	return best
}

// contract returns the graph of the pairs.
func (g *weighted) contract(pairs [][2]int32, pairOf []int32) *weighted {
	start, weight := make([]int, len(pairs)+1), make([]int32, len(pairs))
	links, strength := make([]int32, len(g.Links)+1), make([]int32, len(g.Links)+1)
	// after is one past the place of a pair in the list that is being made, if it is there.
	after, end := make([]int, len(pairs)), 0
	for c, pair := range pairs {
		first := end
		for _, i := range pair[:1+min(pair[1]-pair[0], 1)] {
			weight[c] += g.weight[i]
			for q := g.Start[i]; q < g.Start[i+1]; q++ {
				d, s := pairOf[g.Links[q]], int32(1)
				if int(d) == c {
					continue
				}
				if g.strength != nil {
					s = g.strength[q]
				}
				at, fresh := after[d], 0
				if at <= first {
					at, fresh = end+1, 1
				}
				after[d], links[at-1], end = at, d, end+fresh
				strength[at-1] += s
			}
		}
		start[c+1] = end
	}
	return &weighted{Graph{start, links[:end]}, weight, strength[:end]}
}
