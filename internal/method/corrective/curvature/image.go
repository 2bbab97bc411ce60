package curvature

import "github.com/scsolve/scsolve/internal/linalg/dense"

// imager fills in the images' entries for the top eigenvectors from..to.
type imager struct {
	*realBlock
	ofEntries       bool
	vectors         dense.Matrix // Q
	roots, images   dense.Matrix
	from, to, parts int
}

type imageScratch struct {
	left, right, product, whole buffer
	slot                        []int32 // each matrix row's place among the used ones, plus one
	used                        []int32
}

// Do computes one share of the images.
func (im *imager) Do(part int) {
	s := &im.shared.threads[part]
	if len(s.slot) < im.n {
		s.slot = make([]int32, im.n)
	}
	for r := part; r < im.images.Rows; r += im.parts {
		if im.ofEntries {
			im.image(s, im.images.Row(r), []int32{int32(r)}, []float64{1})
		} else {
			index, value := im.a.Row(r)
			im.image(s, im.images.Row(r), index, value)
		}
	}
}

// image computes (AP)'Q, for the matrix A that the columns make.
func (im *imager) image(s *imageScratch, dst []float64, index []int32, value []float64) {
	deep := im.n - im.k
	vectors := im.vectors.Slice(0, im.n, 0, deep+im.to)
	top := vectors.Slice(0, im.n, deep+im.from, deep+im.to)
	var left dense.Matrix
	if byEntries, whole := productCosts(float64(len(index)), float64(im.n), float64(top.Cols)); byEntries <= whole {
		left, vectors = im.sparseProduct(s, top, vectors, index, value)
	} else {
		a := s.whole.matrix(im.n, im.n)
		im.spreadRow(1, a, index, value)
		left = s.left.matrix(im.n, top.Cols)
		dense.Mul(1, left, 1, a, dense.N, top, dense.N, 0)
	}
	product := s.product.matrix(top.Cols, vectors.Cols)
	dense.Mul(1, product, 1, left, dense.T, vectors, dense.N, 0)
	for c := im.from; c < im.to; c++ {
		length := deep + c + 1
		dense.MulElem(dst[:length], product.Row(c - im.from)[:length], im.roots.Row(c)[:length])
		dst = dst[length:]
	}
}

// productCosts returns the work of the two ways to AP, for an A of order n with
// that many entries in its upper triangle, and a P of k columns.
func productCosts(entries, n, k float64) (byEntries, whole float64) {
	return 2 * entries * (200 + 5*k), n*n*(k+streamCost) + scatterCost*entries + 3000
}

// sparseProduct returns the rows of AP that are not zero, and the same rows of Q.
func (im *imager) sparseProduct(s *imageScratch, top, vectors dense.Matrix, index []int32, value []float64) (left, right dense.Matrix) {
	most := min(2*len(index), im.n)
	left, right = s.left.matrix(most, top.Cols), s.right.matrix(most, vectors.Cols)
	s.used = s.used[:0]
	add := func(p, q int32, v float64) {
		if at := s.slot[p]; at > 0 {
			dense.Axpy(left.Row(int(at-1)), v, top.Row(int(q)))
			return
		}
		dense.Scale(left.Row(len(s.used)), v, top.Row(int(q)))
		copy(right.Row(len(s.used)), vectors.Row(int(p)))
		s.used = append(s.used, p)
		s.slot[p] = int32(len(s.used))
	}
	for k, e := range index {
		if p, q := im.p[e], im.q[e]; p == q {
			add(p, p, value[k])
		} else {
			add(p, q, value[k]/2)
			add(q, p, value[k]/2)
		}
	}
	for _, p := range s.used {
		s.slot[p] = 0
	}
	left.Rows, right.Rows = len(s.used), len(s.used)
	return left, right
}
