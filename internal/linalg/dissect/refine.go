package dissect

import "math/rand/v2"

const (
	// passes bounds the passes over one level, and patience the moves of one without a gain.
	passes   = 12
	patience = 200
)

// refiner improves separators by the moves of Fiduccia and Mattheyses. A node leaves
// the separator for one side, and its neighbours on the other side take its place.
type refiner struct {
	rng      *rand.Rand
	total    int // the weight of the graph
	boundary []int32
	history  []change
	heap     []candidate // the separator's nodes, by what a move of each would gain
	position []int32     // of a node in the heap
}

type candidate struct{ gain, node int32 }

type change struct {
	node int32
	from uint8
}

func newRefiner(n int) *refiner {
	return &refiner{total: n, position: make([]int32, n), boundary: make([]int32, 0, n)}
}

// refine makes passes towards each side in turn, until neither gains.
func (r *refiner) refine(g *weighted, c *cut) {
	r.boundary = r.boundary[:0]
	for i, s := range c.side {
		if s == between {
			r.boundary = append(r.boundary, int32(i))
		}
	}
	to := uint8(0)
	if c.weight[1] < c.weight[0] {
		to = 1
	}
	for pass, idle := 0, 0; pass < passes && idle < 2; pass, to = pass+1, 1-to {
		if idle++; r.pass(g, c, to) {
			idle = 0
		}
	}
}

// pass moves nodes to one side, through losses too, and goes back to the best cut that it met.
func (r *refiner) pass(g *weighted, c *cut, to uint8) (gained bool) {
	side, other, limit := c.side, 1-to, int32(heavierSide*float64(r.total))
	r.heap, r.history = r.heap[:0], r.history[:0]
	for _, i := range r.boundary {
		gain := g.weight[i]
		for _, j := range g.of(i) {
			if side[j] == other {
				gain -= g.weight[j]
			}
		}
		r.push(candidate{gain, i})
	}
	best, lightest, kept := c.cost(), c.weight[between], 0
	for idle, most := 0, min(3*len(r.boundary), patience); len(r.heap) > 0 && idle < most; idle++ {
		i := r.pop()
		if c.weight[to]+g.weight[i] > limit || idle > most/8 && 4*c.weight[between] > 5*lightest {
			break
		}
		c.move(g, i, to)
		r.history = append(r.history, change{i, between})
		for _, j := range g.of(i) {
			if side[j] == other {
				r.draw(g, c, j)
			}
		}
		if cost := c.cost(); cost < best {
			best, lightest, kept, idle = cost, c.weight[between], len(r.history), -1
		}
	}
	for k := len(r.history) - 1; k >= kept; k-- {
		c.move(g, r.history[k].node, r.history[k].from)
	}
	boundary := r.boundary[:0]
	for _, i := range r.boundary {
		if side[i] == between {
			boundary = append(boundary, i)
		}
	}
	for _, h := range r.history[:kept] {
		if h.from == other && side[h.node] == between {
			boundary = append(boundary, h.node)
		}
	}
	r.boundary = boundary
	return kept > 0
}

// draw brings node j into the separator.
func (r *refiner) draw(g *weighted, c *cut, j int32) {
	from, gain := c.side[j], g.weight[j]
	c.move(g, j, between)
	r.history = append(r.history, change{j, from})
	for _, k := range g.of(j) {
		switch c.side[k] {
		case from:
			gain -= g.weight[k]
		case between:
			at := r.position[k]
			r.raise(at, candidate{r.heap[at].gain + g.weight[j], k})
		}
	}
	r.push(candidate{gain, j})
}

func (r *refiner) push(c candidate) {
	r.heap = append(r.heap, c)
	r.raise(int32(len(r.heap)-1), c)
}

// raise puts c at the given place or above it. Among equals, the latest comes first.
func (r *refiner) raise(at int32, c candidate) {
	for at > 0 && r.heap[(at-1)/2].gain <= c.gain {
		r.put(at, r.heap[(at-1)/2])
		at = (at - 1) / 2
	}
	r.put(at, c)
}

func (r *refiner) pop() int32 {
	top, n := r.heap[0].node, int32(len(r.heap)-1)
	last, at := r.heap[n], int32(0)
	for child := int32(1); child < n; child = 2*at + 1 {
		if child+1 < n && r.heap[child+1].gain > r.heap[child].gain {
			child++
		}
		if r.heap[child].gain < last.gain {
			break
		}
		r.put(at, r.heap[child])
		at = child
	}
	r.put(at, last)
	r.heap = r.heap[:n]
	return top
}

func (r *refiner) put(at int32, c candidate) { r.heap[at], r.position[c.node] = c, at }
