package sparse

import "math"

const none = -1

// graph is the pattern of a symmetric matrix, both triangles, without the diagonal.
type graph struct {
	start []int
	links []int32
}

func newGraph(lower *Matrix) graph {
	n := lower.Rows
	start := make([]int, n+2)
	for i := range n {
		degree := 0
		for _, j := range lower.columns(i) {
			if int(j) != i {
				degree++
				start[j+2]++
			}
		}
		start[i+2] += degree
	}
	for i := range n {
		start[i+2] += start[i+1]
	}
	links := make([]int32, start[n+1])
	for i := range n {
		at := start[i+1]
		for _, j := range lower.columns(i) {
			if int(j) != i {
				links[at], links[start[j+1]] = j, int32(i)
				at++
				start[j+1]++
			}
		}
		start[i+1] = at
	}
	return graph{start[:n+1], links}
}

func (g graph) size() int          { return len(g.start) - 1 }
func (g graph) of(i int32) []int32 { return g.links[g.start[i]:g.start[i+1]] }

// crowded is the degree above which a node is dense: an ordering would
// rescan it at nearly every step, and it belongs last anyway.
func (g graph) crowded() int { return int(16 + 10*math.Sqrt(float64(g.size()))) }

func filled(n int, value int32) []int32 {
	s := make([]int32, n)
	for i := range s {
		s[i] = value
	}
	return s
}

func inverse(order []int32) []int32 {
	rank := make([]int32, len(order))
	for k, i := range order {
		rank[i] = int32(k)
	}
	return rank
}
