package curvature

import "github.com/scsolve/scsolve/internal/dense"

// imager fills in the images' entries for the top eigenvectors from..to.
type imager struct {
	*realBlock
	ofEntries       bool
	vectors         dense.Matrix // Q
	roots, images   dense.Matrix
	from, to, parts int
}

type imageScratch struct {
	left, right, product, compact, source buffer
	slot                                  []int32 // each matrix row's place in left and right, plus one
	used                                  []int32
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

// image computes P'AQ over the nonzero rows of the matrix A that the columns make.
func (im *imager) image(s *imageScratch, dst []float64, index []int32, value []float64) {
	deep := im.n - im.k
	width, count := deep+im.to, im.to-im.from
	s.used = s.used[:0]
	for _, e := range index {
		for _, p := range [2]int32{im.p[e], im.q[e]} {
			if s.slot[p] == 0 {
				s.used = append(s.used, p)
				s.slot[p] = int32(len(s.used))
			}
		}
	}
	left, right := s.left.matrix(len(s.used), count), s.right.matrix(len(s.used), width)
	for at, p := range s.used {
		copy(left.Row(at), im.vectors.Row(int(p))[deep+im.from:])
	}
	if byRows, whole := productCosts(float64(len(index)), float64(len(s.used)), float64(width)); byRows <= whole {
		im.sparseProduct(s, right, index, value)
	} else {
		im.denseProduct(s, right, index, value)
	}
	for _, p := range s.used {
		s.slot[p] = 0
	}
	product := s.product.matrix(count, width)
	dense.Mul(1, product, 1, left, dense.T, right, dense.N, 0)
	for c := im.from; c < im.to; c++ {
		length := deep + c + 1
		dense.MulElem(dst[:length], product.Row(c - im.from)[:length], im.roots.Row(c)[:length])
		dst = dst[length:]
	}
}

// productCosts returns the work of the two ways to AQ, for an A with that many
// entries in its upper triangle and that many rows that are not zero.
func productCosts(entries, used, width float64) (byRows, whole float64) {
	return 2 * entries * (200 + 5*width), used*used*(width+5) + used*(200+5*width) + 2*scatterCost*entries + 3000
}

// sparseProduct sets dst to the used rows of AQ, an entry at a time.
func (im *imager) sparseProduct(s *imageScratch, dst dense.Matrix, index []int32, value []float64) {
	clear(dst.Data)
	add := func(p, q int32, v float64) {
		dense.Axpy(dst.Row(int(s.slot[p]-1)), v, im.vectors.Row(int(q))[:dst.Cols])
	}
	for k, e := range index {
		if p, q := im.p[e], im.q[e]; p == q {
			add(p, p, value[k])
		} else {
			add(p, q, value[k]/2)
			add(q, p, value[k]/2)
		}
	}
}

// denseProduct does the same by one product.
func (im *imager) denseProduct(s *imageScratch, dst dense.Matrix, index []int32, value []float64) {
	used := len(s.used)
	a, source := s.compact.matrix(used, used), s.source.matrix(used, dst.Cols)
	clear(a.Data)
	for k, e := range index {
		p, q := int(s.slot[im.p[e]]-1), int(s.slot[im.q[e]]-1)
		a.Data[p*used+q] += value[k] / 2
		a.Data[q*used+p] += value[k] / 2
	}
	for at, p := range s.used {
		copy(source.Row(at), im.vectors.Row(int(p)))
	}
	dense.Mul(1, dst, 1, a, dense.N, source, dense.N, 0)
}
