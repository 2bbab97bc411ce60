package dissect

import (
	"math/rand/v2"
	"slices"
)

const (
	// between is the side of a node in the separator. The others are 0 and 1.
	between = 2
	// heavierSide is the largest share of the weight that one side may have.
	heavierSide = 0.62
	// seeds is how many separators are grown on the coarsest graph.
	seeds = 5
	// A graph of at least retryFrom nodes is separated retries times from the level at
	// which it has shrunk by retryShrink, where that costs little.
	retries, retryFrom, retryShrink = 3, 2000, 16
)

// cut is a separator and the two sides that it leaves, with the weight of each.
type cut struct {
	side   []uint8
	weight [3]int32
}

// cost prefers a light separator, and among those an even split.
func (c *cut) cost() float64 {
	a, b, s := float64(c.weight[0]), float64(c.weight[1]), float64(c.weight[between])
	return (s + 0.01) * (a + b + s) * (a + b + s) / ((a + s/2 + 0.01) * (b + s/2 + 0.01))
}

// separate returns the side of each node.
func separate(g Graph) []uint8 {
	n := g.size()
	top := &weighted{Graph: g, weight: slices.Repeat([]int32{1}, n)}
	r := newRefiner(n)
	r.rng = rand.New(rand.NewPCG(uint64(n), uint64(len(g.Links))))
	return r.separate(top, n >= retryFrom).side
}

func (r *refiner) separate(g *weighted, retry bool) cut {
	if retry && g.size() < r.total/retryShrink {
		return bestOf(retries, func() cut { return r.separate(g, false) })
	}
	if g.size() > coarsest {
		if pairs, pairOf := g.match(r.rng, int32(max(2, 3*r.total/(2*coarsest)))); 20*len(pairs) < 19*g.size() {
			c := r.separate(g.contract(pairs, pairOf), retry)
			side := make([]uint8, g.size())
			for i, pair := range pairOf {
				side[i] = c.side[pair]
			}
			c.side = side
			r.refine(g, &c)
			return c
		}
	}
	return bestOf(seeds, func() cut {
		c := r.grow(g)
		r.refine(g, &c)
		return c
	})
}

func bestOf(tries int, try func() cut) cut {
	best := try()
	for range tries - 1 {
		if c := try(); c.cost() < best.cost() {
			best = c
		}
	}
	return best
}

// grow spreads side 0 breadth-first from a random node until it outweighs side 1.
func (r *refiner) grow(g *weighted) cut {
	n := int32(g.size())
	c := cut{slices.Repeat([]uint8{1}, int(n)), [3]int32{1: int32(r.total)}}
	queue, seed := r.boundary[:0], r.rng.Int32N(n)
	for head := 0; c.weight[0] < c.weight[1]; head++ {
		if head == len(queue) {
			for c.side[seed] != 1 {
				seed = (seed + 1) % n
			}
			c.move(g, seed, between)
			queue = append(queue, seed)
		}
		c.move(g, queue[head], 0)
		for _, j := range g.of(queue[head]) {
			if c.side[j] == 1 {
				c.move(g, j, between)
				queue = append(queue, j)
			}
		}
	}
	return c
}

func (c *cut) move(g *weighted, i int32, to uint8) {
	c.weight[c.side[i]] -= g.weight[i]
	c.weight[to] += g.weight[i]
	c.side[i] = to
}
