package curvature

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/par"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// A real block's share is the Gram matrix of the rows' images √G∘(Q'A_i Q), of
// which only the last k rows of the lower triangle are kept. If the rows touch
// fewer entries than there are rows, the entries' images are taken instead, and A
// is applied afterwards.

// imageLimit is the most numbers of images held at once.
const imageLimit = 1 << 21

func (b *realBlock) formCosts() (byRows, byEntries float64) {
	n, k := float64(b.n), float64(b.k)
	rows, entries, nonzeros := float64(len(b.touched)), float64(len(b.p)), float64(len(b.a.Index))
	length := n*k - k*(k-1)/2
	each := 10*n*k + 300*k + 5000
	byRows = rows*rows*length/2 + b.support*n*k + rows*(each+min(productCosts(nonzeros/max(rows, 1), n, k)))
	byEntries = entries*entries*length/2 + entries*each + nonzeros*(200+5*entries) + nonzeros*(200+5*rows)
	scatter := scatterCost * rows * rows / 2
	return byRows + scatter, byEntries + scatter
}

func (b *realBlock) form(ctx context.Context) dense.Matrix {
	w, rows := b.shared, len(b.touched)
	local := w.local.matrix(rows, rows)
	if apply, _ := b.costs(); b.approximates(apply) {
		b.separable.form(ctx, local)
	} else if byRows, byEntries := b.formCosts(); byRows <= byEntries {
		b.gram(ctx, local, false)
	} else {
		inner := w.inner.matrix(len(b.p), len(b.p))
		b.gram(ctx, inner, true)
		w.sandwich(b.team(), local, b.a, inner)
	}
	return local
}

// sandwich sets the lower triangle of dst to A K A', given that of K in w.inner, which it overwrites.
func (w *workspace) sandwich(team dense.Team, dst dense.Matrix, a *sparse.Matrix, k dense.Matrix) {
	team.Mirror(k)
	mixed := w.mixed.matrix(a.Rows, k.Rows)
	combine(team, mixed, a, k, false)
	turned := w.inner.matrix(k.Rows, a.Rows)
	team.Transpose(turned, mixed)
	combine(team, dst, a, turned, true)
}

// combine sets dst, or only its lower triangle, to A times x.
func combine(team dense.Team, dst dense.Matrix, a *sparse.Matrix, x dense.Matrix, lower bool) {
	type product struct {
		dst, x dense.Matrix
		a      *sparse.Matrix
		lower  bool
	}
	dense.Rows(team, dst.Rows, dst.Cols*(1+len(a.Index)/a.Rows), product{dst, x, a, lower}, func(p product, lo, hi int) {
		for r := lo; r < hi; r++ {
			row := p.dst.Row(r)
			if p.lower {
				row = row[:r+1]
			}
			clear(row)
			index, value := p.a.Row(r)
			for k, e := range index {
				dense.Axpy(row, value[k], p.x.Row(int(e))[:len(row)])
			}
		}
	})
}

// gram sets the lower triangle of dst to the Gram matrix of the images.
func (b *realBlock) gram(ctx context.Context, dst dense.Matrix, ofEntries bool) {
	n, deep, w := b.n, b.n-b.k, b.shared
	im := &b.imager
	im.ofEntries, im.vectors = ofEntries, w.whole.matrix(n, n)
	b.team().Transpose(im.vectors, b.v)
	im.roots = w.first.matrix(b.k, n)
	for c := range b.k {
		roots := im.roots.Row(c)
		for a := range deep + c + 1 {
			count := 2.0 // the mirror image counts too, and g is halved among the top
			if a >= deep && a < deep+c {
				count = 4
			}
			roots[a] = math.Sqrt(count * b.g.Data[a*b.k+c])
		}
	}
	im.parts = 1
	if dst.Rows*n*b.k > 1<<15 {
		im.parts = b.threads
	}
	for len(w.threads) < im.parts {
		w.threads = append(w.threads, imageScratch{})
	}
	for im.from = 0; im.from < b.k && ctx.Err() == nil; im.from = im.to {
		length := 0
		for im.to = im.from; im.to < b.k && (im.to < im.from+8 || length*dst.Rows < imageLimit); im.to++ {
			length += deep + im.to + 1
		}
		im.images = w.images.matrix(dst.Rows, length)
		par.Run(b.threads, im.parts, im)
		dense.MulLower(b.threads, dst, 1, im.images, dense.N, im.images, dense.T, float64(min(im.from, 1)))
	}
}
