package standard

import (
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// reduction relates a form to a smaller one, whose rows and columns are some of its own.
type reduction interface {
	// restore returns the larger form's x and y. If one is nil, the other is a ray.
	restore(x, y []float64) (_, _ []float64)
	reduce(x, y []float64) (_, _ []float64)
}

// kept holds the old place of each column and row that a reduction leaves.
type kept struct{ columns, rows []int32 }

func (k kept) reduce(x, y []float64) (_, _ []float64) { return pick(x, k.columns), pick(y, k.rows) }

// simplify makes the reductions that are always worth having.
func (s *Problem) simplify() {
	if f, d := mergeMirrors(s.unsplit); d != nil {
		s.unsplit, s.reductions = f, []reduction{d}
	}
	const mostReductions = 8
	for len(s.reductions) < mostReductions {
		c := findFace(s.unsplit)
		if c == nil {
			break
		}
		f := c.restrict()
		if f == nil {
			break
		}
		s.unsplit, s.reductions = f, append(s.reductions, c)
	}
}

// Substituted returns the problem without most of its free columns, or nil if they
// cannot go. Its linear system is larger as a rule, but needs less regularisation.
func (s *Problem) Substituted() *Problem {
	f, d := substitute(s.unsplit)
	if d == nil {
		return nil
	}
	t := *s
	t.unsplit, t.reductions = f, append(slices.Clone(s.reductions), d)
	t.Form, t.origin = split(t.unsplit)
	return &t
}

// number gives the places that are not negative their order, and returns the old place of each.
func number(places []int32) []int32 {
	kept := make([]int32, 0, len(places))
	for old, v := range places {
		if v >= 0 {
			places[old], kept = int32(len(kept)), append(kept, int32(old))
		}
	}
	return kept
}

func moved(blocks []Block, by int) []Block {
	blocks = slices.Clone(blocks)
	for k := range blocks {
		blocks[k].Start += by
	}
	return blocks
}

// renumber starts a matrix with the entries of a, which may be nil, in new places. A row whose place is negative goes.
func renumber(a *sparse.Matrix, rowOf, columnOf []int32, rows, columns int) *sparse.Builder {
	b := sparse.NewBuilder(rows, columns)
	if a == nil {
		return b
	}
	b.Grow(len(a.Index))
	for i := range a.Rows {
		index, value := a.Row(i)
		for k := 0; k < len(index) && rowOf[i] >= 0; k++ {
			b.Add(int(rowOf[i]), int(columnOf[index[k]]), value[k])
		}
	}
	return b
}

func pick(x []float64, places []int32) []float64 {
	picked := make([]float64, len(places))
	for k, at := range places {
		picked[k] = x[at]
	}
	return picked
}

// spread is the inverse of pick, with zeros elsewhere. It keeps a nil x.
func spread(x []float64, places []int32, n int) []float64 {
	if x == nil {
		return nil
	}
	whole := make([]float64, n)
	for k, at := range places {
		whole[at] = x[k]
	}
	return whole
}
