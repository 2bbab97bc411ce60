package system

import (
	"cmp"
	"math"
	"slices"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
)

// block is a matrix cone's part of AHA', whose entries are ⟨Aₐ, W A_b W⟩. Its rows go
// from the sparsest to the densest, and each meets those before it. So W Aₐ W is
// needed only at the spots that they use.
type block struct {
	standard.Block
	clique
	algebra eja.Cone

	spots        []int32        // positions in the upper triangle, in the order of first use
	down, across []int32        // their rows and columns
	reach        []int32        // how many spots the rows up to each use
	coef         *sparse.Matrix // rows by spots; an entry off the diagonal counts twice

	// Row a is Σ (eₚv' + veₚ') over its arms, which start at arms[a]. An arm has the
	// pivot p and the row of vectors that holds v.
	arms    []int
	pivots  []int32
	vectors *sparse.Matrix

	// Where the rows are dense, the entries are the products of L'AₐL, for W = LL'. That is
	// as quick, and loses half as many digits. images holds their upper triangles.
	root, images dense.Matrix
	work         float64
	sums         []float64 // the packed result, unless the block is large enough to share out
}

// span is the stretch of a row of A that lies in one block.
type span struct {
	row    int32
	lo, hi int
}

func newBlocks(f *standard.Form, rows []int32) []*block {
	spans := make([][]span, len(f.Matrices))
	for r, i := range rows {
		index, _ := f.A.Row(int(i))
		for lo, _ := slices.BinarySearch(index, int32(f.Vectors())); lo < len(index); {
			k := f.MatrixOf(int(index[lo]))
			b := f.Matrices[k]
			n, _ := slices.BinarySearch(index[lo:], int32(b.Start+b.Cone.Len(b.Size)))
			spans[k] = append(spans[k], span{int32(r), f.A.Start[i] + lo, f.A.Start[i] + lo + n})
			lo += n
		}
	}
	var blocks []*block
	var number []int32
	for k, b := range f.Matrices {
		if n := b.Cone.Len(b.Size); len(spans[k]) > 0 {
			number = append(number[:0], make([]int32, n)...)
			blocks = append(blocks, newBlock(b, f.A, spans[k], number))
		}
	}
	return blocks
}

// newBlock takes number, a zero for each coordinate, as scratch.
func newBlock(of standard.Block, a *sparse.Matrix, spans []span, number []int32) *block {
	slices.SortStableFunc(spans, func(s, t span) int { return cmp.Compare(s.hi-s.lo, t.hi-t.lo) })
	n := of.Size
	b := &block{Block: of, algebra: cones.Algebra(of.Cone, n), coef: &sparse.Matrix{Rows: len(spans), Start: []int{0}}}
	for _, s := range spans {
		for e := s.lo; e < s.hi; e++ {
			at := int(a.Index[e]) - of.Start
			i, j, v := at/n%n, at%n, a.Value[e]
			if i > j {
				continue
			}
			if number[at] == 0 {
				b.spots, b.down, b.across = append(b.spots, int32(at)), append(b.down, int32(i)), append(b.across, int32(j))
				number[at] = int32(len(b.spots))
			}
			if i < j {
				v *= 2
			}
			b.coef.Index, b.coef.Value = append(b.coef.Index, number[at]-1), append(b.coef.Value, v)
		}
		b.rows, b.reach = append(b.rows, s.row), append(b.reach, int32(len(b.spots)))
		b.coef.Start = append(b.coef.Start, len(b.coef.Index))
		b.work += float64(len(b.coef.Index) + n*(s.hi-s.lo))
	}
	b.coef.Cols = len(b.spots)
	if of.Cone == model.PSD {
		b.findArms()
	}
	const denseShare = 24 // a product is about this much faster than a sparse one
	if r := len(spans); of.Cone == model.PSD && r >= 12 && n >= 6 && denseShare*len(b.coef.Index) > r*triangle(n) {
		b.root, b.images = dense.New(n, n), dense.New(r, triangle(n))
	}
	return b
}

// findArms gives each entry of a row to the busier of its two indices.
func (b *block) findArms() {
	degree, arm := make([]int32, b.Size), make([]int, b.Size)
	v := &sparse.Matrix{Cols: b.Size, Start: []int{0}, Index: make([]int32, len(b.coef.Index)), Value: make([]float64, len(b.coef.Index))}
	b.arms, b.vectors = []int{0}, v
	ends := func(spot int32) (pivot, other int32) {
		if i, j := b.down[spot], b.across[spot]; degree[j] > degree[i] {
			return j, i
		}
		return b.down[spot], b.across[spot]
	}
	for a := range b.rows {
		index, value := b.coef.Row(a)
		for _, spot := range index {
			degree[b.down[spot]]++
			degree[b.across[spot]]++
		}
		for _, spot := range index {
			p, _ := ends(spot)
			if arm[p]++; arm[p] == 1 {
				b.pivots = append(b.pivots, p)
			}
		}
		pivots := b.pivots[b.arms[a]:]
		for _, p := range pivots {
			start := v.Start[len(v.Start)-1]
			v.Start, arm[p] = append(v.Start, start+arm[p]), start
		}
		for k, spot := range index {
			p, other := ends(spot)
			v.Index[arm[p]], v.Value[arm[p]] = other, value[k]/2
			arm[p]++
		}
		for _, spot := range index {
			i, j := b.down[spot], b.across[spot]
			degree[i], degree[j], arm[i], arm[j] = 0, 0, 0, 0
		}
		b.arms = append(b.arms, len(b.pivots))
	}
	v.Rows = len(b.pivots)
}

// scratch is one thread's space for the blocks.
type scratch struct {
	image, sums []float64
	squares     [4][]float64
}

func (s *scratch) matrix(k, rows, cols int) dense.Matrix {
	if len(s.squares[k]) < rows*cols {
		s.squares[k] = make([]float64, rows*cols)
	}
	return dense.View(rows, cols, s.squares[k][:rows*cols])
}

// image sets dst to W Aₐ W at the first spots.
func (b *block) image(dst []float64, a int, w []float64, s *scratch) {
	if b.Cone != model.PSD {
		b.jordanImage(dst, a, w, s)
		return
	}
	n, first, k := b.Size, b.arms[a], b.arms[a+1]-b.arms[a]
	point := dense.View(n, n, w)
	down, across := b.down[:len(dst)], b.across[:len(dst)]
	if k < 3 || n < 8 || 10*len(dst) < n*n {
		u := s.matrix(0, 1, n).Data
		clear(dst)
		for arm := first; arm < first+k; arm++ {
			b.turn(u, arm, point)
			wp := point.Row(int(b.pivots[arm]))
			for t, i := range down {
				j := across[t]
				dst[t] += wp[i]*u[j] + u[i]*wp[j]
			}
		}
		return
	}
	half := b.half(a, point, s)
	for t, i := range down {
		j := across[t]
		dst[t] = half.Data[int(i)*n+int(j)] + half.Data[int(j)*n+int(i)]
	}
}

// half returns the matrix that, with its transpose, adds up to F'AₐF.
func (b *block) half(a int, f dense.Matrix, s *scratch) dense.Matrix {
	n, first, k := b.Size, b.arms[a], b.arms[a+1]-b.arms[a]
	u, picked, half := s.matrix(0, k, n), s.matrix(1, k, n), s.matrix(2, n, n)
	if entries := b.coef.Start[a+1] - b.coef.Start[a]; 8*entries > k*n && k > 2 {
		clear(picked.Data)
		for r := range k {
			index, value := b.vectors.Row(first + r)
			for e, j := range index {
				picked.Data[r*n+int(j)] = value[e]
			}
		}
		dense.Mul(1, u, 1, picked, dense.N, f, dense.N, 0)
	} else {
		for r := range k {
			b.turn(u.Row(r), first+r, f)
		}
	}
	for r := range k {
		copy(picked.Row(r), f.Row(int(b.pivots[first+r])))
	}
	dense.Mul(1, half, 1, picked, dense.T, u, dense.N, 0)
	return half
}

// setRoot factors the point, with as little more on its diagonal as rounding calls for.
func (b *block) setRoot(threads int, w []float64) {
	for lift := 0.0; lift < 1; lift = max(10*lift, 1e-15) {
		copy(b.root.Data, w)
		for i := range b.Size {
			b.root.Row(i)[i] *= 1 + lift
		}
		if dense.Cholesky(threads, b.root) {
			break
		}
	}
	for i := range b.Size {
		clear(b.root.Row(i)[i+1:])
	}
}

// setImage sets row a of images, so that twice the product of two rows is their entry.
func (b *block) setImage(a int, s *scratch) {
	n, half, dst := b.Size, b.half(a, b.root, s).Data, b.images.Row(a)
	for i := range n {
		row := half[i*n : (i+1)*n]
		dst[0] = math.Sqrt2 * row[i]
		for j := i + 1; j < n; j++ {
			dst[j-i] = row[j] + half[j*n+i]
		}
		dst = dst[n-i:]
	}
}

// turn sets u to Wv for an arm's vector v.
func (b *block) turn(u []float64, arm int, w dense.Matrix) {
	index, value := b.vectors.Row(arm)
	dense.Scale(u, value[0], w.Row(int(index[0])))
	for e := 1; e < len(index); e++ {
		dense.Axpy(u, value[e], w.Row(int(index[e])))
	}
}

// jordanImage uses P(w)a = 2w∘(w∘a) - w²∘a, which holds in every algebra.
func (b *block) jordanImage(dst []float64, a int, w []float64, s *scratch) {
	row, t, u, v := s.matrix(0, 1, len(w)).Data, s.matrix(1, 1, len(w)).Data, s.matrix(2, 1, len(w)).Data, s.matrix(3, 1, len(w)).Data
	clear(row)
	index, value := b.coef.Row(a)
	for e, spot := range index {
		cones.AddCoef(row, b.Cone, b.Size, int(b.spots[spot]), value[e])
	}
	b.algebra.Product(t, w, row)
	b.algebra.Product(u, w, t)
	b.algebra.Product(t, w, w)
	b.algebra.Product(v, t, row)
	for k, at := range b.spots[:len(dst)] {
		dst[k] = 2*u[at] - v[at]
	}
}

// row sets sums to the products of row a with the rows up to it.
func (b *block) row(sums []float64, a int, w []float64, s *scratch) {
	image := s.image[:b.reach[a]]
	b.image(image, a, w, s)
	start, index, value := b.coef.Start, b.coef.Index, b.coef.Value
	e := 0
	for other := range sums[:a+1] {
		sum := 0.0
		for end := start[other+1]; e < end; e++ {
			sum += value[e] * image[index[e]]
		}
		sums[other] = sum
	}
}
