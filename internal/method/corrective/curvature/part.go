package curvature

import (
	"slices"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/internal/prepare/standard"
)

// part is the piece of A that lies in one matrix block. Its columns are the
// entries of the upper triangle that some row touches, and its values multiply
// that one entry.
type part struct {
	touched []int32        // the rows of A
	a       *sparse.Matrix // one row for each of those
	entries []int32        // each column's index in the block
	own     []float64      // scratch, one for each row
}

func (p *part) rows() []int32 { return p.touched }

// gather sets dst to the columns' shares of A'v.
func (p *part) gather(team dense.Team, dst, v []float64) {
	for r, i := range p.touched {
		p.own[r] = v[i]
	}
	clear(dst)
	p.a.AddRows(team, dst, p.own)
}

// scatter adds A times the columns' values x to dst.
func (p *part) scatter(team dense.Team, dst, x []float64) {
	p.a.DotRows(team, p.own, x)
	for r, i := range p.touched {
		dst[i] += p.own[r]
	}
}

// passCost returns the work of gather and scatter together.
func (p *part) passCost() float64 {
	if nonzeros := float64(len(p.a.Index)); nonzeros < 0.9*float64(p.a.Rows)*float64(p.a.Cols) {
		return 2 * scatterCost * nonzeros
	}
	return 2 * streamCost * float64(len(p.a.Index))
}

// addSquares adds the diagonal of A diag(w) A' to dst.
func (p *part) addSquares(dst, w []float64) {
	for r, i := range p.touched {
		index, value := p.a.Row(r)
		for k, e := range index {
			dst[i] += value[k] * value[k] * w[e]
		}
	}
}

func splitBlocks(f *standard.Form) []part {
	parts := make([]part, len(f.Matrices))
	for k := range parts {
		parts[k].a = &sparse.Matrix{Start: []int{0}}
	}
	if len(parts) == 1 { // spares a large block the copies of a growing slice
		room := len(f.A.Index)/2 + len(f.B)
		parts[0].a.Index, parts[0].a.Value = make([]int32, 0, room), make([]float64, 0, room)
	}
	for i := range f.B {
		index, value := f.A.Row(i)
		from, _ := slices.BinarySearch(index, int32(f.Vectors()))
		for from < len(index) {
			k := f.MatrixOf(int(index[from]))
			b, p := f.Matrices[k], &parts[k]
			for end := b.Start + b.Cone.Len(b.Size); from < len(index) && int(index[from]) < end; from++ {
				at := int(index[from]) - b.Start
				if other, _ := cones.Mirror(b.Cone, b.Size, at); other == at {
					p.a.Index, p.a.Value = append(p.a.Index, int32(at)), append(p.a.Value, value[from])
				} else if at < other {
					p.a.Index, p.a.Value = append(p.a.Index, int32(at)), append(p.a.Value, 2*value[from])
				}
			}
			p.touched, p.a.Start = append(p.touched, int32(i)), append(p.a.Start, len(p.a.Index))
		}
	}
	for k, b := range f.Matrices {
		p := &parts[k]
		position := make([]int32, b.Cone.Len(b.Size))
		p.entries = sortedUnion(nil, p.a.Index, position)
		for n, at := range p.a.Index {
			p.a.Index[n] = position[at] - 1
		}
		p.a.Rows, p.a.Cols = len(p.touched), len(p.entries)
		p.own = make([]float64, len(p.touched))
	}
	return parts
}

// sortedUnion appends the distinct items to the empty dst, in order. position must
// be zero at each; it is left holding their positions in dst, plus one.
func sortedUnion(dst, items, position []int32) []int32 {
	for _, i := range items {
		if position[i] == 0 {
			position[i] = 1
			dst = append(dst, i)
		}
	}
	slices.Sort(dst)
	for k, i := range dst {
		position[i] = int32(k + 1)
	}
	return dst
}

// workspace is scratch that the blocks of a system use in turn.
type workspace struct {
	local, inner, mixed, images, whole, first, second buffer
	threads                                           []imageScratch
}

type buffer []float64

// matrix returns a rows×cols view with unspecified contents.
func (b *buffer) matrix(rows, cols int) dense.Matrix {
	return dense.View(rows, cols, b.vector(rows*cols))
}

func (b *buffer) vector(n int) []float64 {
	if cap(*b) < n {
		*b = make([]float64, n+n/4)
	}
	return (*b)[:n]
}
