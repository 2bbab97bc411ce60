package neon

// dotRows takes four rows at a time, so that they share the loads of x.
func dotRows(t *Text) {
	dst, a, lda, left, n := t.base("dst"), t.base("a"), t.stride("lda"), t.length("dst"), t.length("x")
	for _, height := range []int{4, 1} {
		t.countDown(left, height, func() {
			rows, x := t.rows(a, lda, height), t.base("x")
			t.zero(2 * height)
			t.sweep(n, []int{4, 1}, append(rows, x), func(p piece) {
				t.load(x, p, 8)
				for i, row := range rows {
					t.load(row, p, 9)
					t.addProduct(2*i+p.j, 8, 9)
				}
			})
			for i := range rows {
				t.add(i, 2*i, 2*i+1)
			}
			for _, p := range pieces(height) {
				t.addPairs(8, 2*p.j, 2*p.j+1)
				t.store(8, dst, p)
			}
			t.op("ADD %v<<%d, %v", lda, height/2, a)
			t.advance(height, dst)
		})
	}
}

// combineRows keeps up to eight vectors of dst in registers across all rows.
func combineRows(t *Text) {
	const factor, scratch, alpha, beta = 8, 9, 10, 11
	dst, a, n, lda, incx := t.base("dst"), t.base("a"), t.length("dst"), t.stride("lda"), t.stride("incx")
	t.number("alpha", alpha)
	t.number("beta", beta)
	for _, width := range []int{16, 8, 4, 2, 1} {
		t.countDown(n, width, func() {
			row, x := t.clone(a), t.base("x")
			t.zero(len(pieces(width)))
			t.countDown(t.integer("rows"), 1, func() {
				t.element(x, 0, factor)
				for _, p := range pieces(width) {
					t.load(row, p, scratch)
					t.addScaled(p.j, scratch, factor)
				}
				t.op("ADD %v, %v", lda, row)
				t.op("ADD %v, %v", incx, x)
			})
			for _, p := range pieces(width) {
				t.load(dst, p, scratch)
				t.scaled(scratch, scratch, beta)
				t.addScaled(scratch, p.j, alpha)
				t.store(scratch, dst, p)
			}
			t.advance(width, dst, a)
		})
	}
}

// rotateRows carries the row that two successive rotations share in registers.
func rotateRows(t *Text) {
	const next, out, cos, sin = 4, 5, 6, 7
	a, lda, cols := t.base("a"), t.stride("lda"), t.integer("cols")
	for _, width := range []int{8, 4, 1} {
		t.countDown(cols, width, func() {
			row, below, cosines, sines := t.clone(a), t.register(), t.base("cos"), t.base("sin")
			for _, p := range pieces(width) {
				t.load(row, p, p.j)
			}
			t.countDown(t.length("cos"), 1, func() {
				t.op("ADD %v, %v, %v", lda, row, below)
				t.element(cosines, 0, cos)
				t.element(sines, 0, sin)
				for _, p := range pieces(width) {
					t.load(below, p, next)
					t.scaled(out, next, sin)
					t.addScaled(out, p.j, cos)
					t.store(out, row, p)
					t.scaled(next, next, cos)
					t.takeScaled(next, p.j, sin)
					t.op("VMOV V%d.B16, V%d.B16", next, p.j)
				}
				t.op("MOVD %v, %v", below, row)
				t.advance(1, cosines, sines)
			})
			for _, p := range pieces(width) {
				t.store(p.j, row, p)
			}
			t.advance(width, a)
		})
	}
}

// symvRows uses each element twice for one load: in the inner product of its
// row with x, and in the multiple of its row that goes to y.
func symvRows(t *Text) {
	const factors, xs, ys, element = 8, 12, 13, 14
	y, x, first := t.base("y"), t.base("x"), t.integer("first")
	rows, own := t.rows(t.base("a"), t.stride("lda"), 4), t.register()
	t.op("ADD %v<<3, %v, %v", first, x, own)
	t.zero(8)
	for i := range rows {
		t.element(own, i, factors+i)
	}
	t.sweep(first, []int{4}, append(rows, x, y), func(p piece) {
		t.load(x, p, xs)
		t.load(y, p, ys)
		for i, row := range rows {
			t.load(row, p, element)
			t.addProduct(2*i+p.j, element, xs)
			t.addScaled(ys, element, factors+i)
		}
		t.store(ys, y, p)
	})
	for i, row := range rows {
		t.add(i, 2*i, 2*i+1)
		t.addPairs(i, i, i)
		for j := range i + 1 {
			t.element(row, j, element)
			t.addScaled(i, element, factors+j)
			if j < i {
				t.addScaled(j, element, factors+i)
			}
		}
	}
	for i := range rows {
		t.element(y, i, ys)
		t.add(ys, ys, i)
		t.op("FMOVD F%d, %d(%v)", ys, 8*i, y)
	}
}
