package curvature

import (
	"cmp"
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

// sharesOf returns how many entries each of a block's stands for: 2 above the diagonal, 1 on it and 0 below.
func sharesOf(b standard.Block) []uint8 {
	shares := make([]uint8, b.Cone.Len(b.Size))
	for at := range shares {
		other, _ := cones.Mirror(b.Cone, b.Size, at)
		shares[at] = uint8(1 + cmp.Compare(other, at))
	}
	return shares
}

// eachPiece visits the part of row i of A that lies in matrix k, wherever there is one.
func eachPiece(f *standard.Form, visit func(i, k int, index []int32, value []float64)) {
	for i := range f.B {
		index, value := f.A.Row(i)
		from, _ := slices.BinarySearch(index, int32(f.Vectors()))
		for from < len(index) {
			k := f.MatrixOf(int(index[from]))
			b := f.Matrices[k]
			length, _ := slices.BinarySearch(index[from:], int32(b.Start+b.Cone.Len(b.Size)))
			visit(i, k, index[from:from+length], value[from:from+length])
			from += length
		}
	}
}

func splitBlocks(f *standard.Form) []part {
	parts := make([]part, len(f.Matrices))
	// The count spares a large block the copies of a growing slice.
	shares, counts := make([][]uint8, len(parts)), make([]int, len(parts))
	for k, b := range f.Matrices {
		shares[k] = sharesOf(b)
	}
	eachPiece(f, func(_, k int, index []int32, _ []float64) {
		share, start, count := shares[k], f.Matrices[k].Start, 0
		for _, j := range index {
			count += int(share[int(j)-start]+1) / 2
		}
		counts[k] += count
	})
	for k, count := range counts {
		parts[k].a = &sparse.Matrix{Start: []int{0}, Index: make([]int32, 0, count), Value: make([]float64, 0, count)}
	}
	eachPiece(f, func(i, k int, index []int32, value []float64) {
		p, share, start := &parts[k], shares[k], int32(f.Matrices[k].Start)
		columns, values := p.a.Index, p.a.Value
		for n, j := range index {
			if s := share[j-start]; s > 0 {
				columns, values = append(columns, j-start), append(values, float64(s)*value[n])
			}
		}
		p.a.Index, p.a.Value = columns, values
		p.touched, p.a.Start = append(p.touched, int32(i)), append(p.a.Start, len(columns))
	})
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
