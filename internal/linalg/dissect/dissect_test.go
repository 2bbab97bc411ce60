package dissect

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"
)

func graphOf(n int, links [][2]int) Graph {
	lists := make([][]int32, n)
	for _, l := range links {
		if l[0] != l[1] && !slices.Contains(lists[l[0]], int32(l[1])) {
			lists[l[0]], lists[l[1]] = append(lists[l[0]], int32(l[1])), append(lists[l[1]], int32(l[0]))
		}
	}
	g := Graph{Start: []int{0}}
	for _, list := range lists {
		g.Links = append(g.Links, list...)
		g.Start = append(g.Start, len(g.Links))
	}
	return g
}

func grid(rows, cols int) Graph {
	var links [][2]int
	for i := range rows * cols {
		links = append(links, [2]int{i, i - min(i%cols, 1)}, [2]int{i, i - cols*min(i/cols, 1)})
	}
	return graphOf(rows*cols, links)
}

// sizes checks that no link joins the two sides, and counts the nodes of each and of the separator.
func sizes(t *testing.T, g Graph, side []uint8) (count [3]int) {
	t.Helper()
	for i, s := range side {
		count[s]++
		for _, j := range g.of(int32(i)) {
			if s+side[j] == 1 {
				t.Fatalf("nodes %d and %d are linked across the separator", i, j)
			}
		}
	}
	return count
}

func TestSeparatorOfAStripCrossesItsWidth(t *testing.T) {
	g := grid(30, 200)
	if count := sizes(t, g, separate(g)); count[between] > 33 || min(count[0], count[1]) < 2000 {
		t.Errorf("sides and separator of %v nodes", count)
	}
}

func TestSeparatorsOfRandomGraphsSeparate(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for k := range 40 {
		n := leastPart + rng.IntN(2500)
		links := make([][2]int, k%5*n*rng.IntN(3)/2)
		for l := range links {
			links[l] = [2]int{rng.IntN(n), rng.IntN(n >> (k % 8))}
		}
		g := graphOf(n, links)
		if count := sizes(t, g, separate(g)); float64(max(count[0], count[1])) > 0.7*float64(n) {
			t.Errorf("case %d: sides and separator of %v nodes", k, count)
		}
	}
}

func TestStagesDoNotDependOnThreads(t *testing.T) {
	g := grid(70, 70)
	one, three := Stages(context.Background(), 1, g, 4), Stages(context.Background(), 3, g, 4)
	if !slices.Equal(one, three) || slices.Max(one) != 4 || !slices.Contains(one, 1) {
		t.Error("the stages depend on the threads, or lack a level")
	}
}
