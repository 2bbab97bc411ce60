package neon

// unrolled is the sizes of the runs in which a plain loop takes its elements.
var unrolled = []int{8, 2, 1}

func dot(t *Text) {
	x, y := t.base("x"), t.base("y")
	t.zero(4)
	t.sweep(t.length("x"), unrolled, []register{x, y}, func(p piece) {
		t.load(x, p, 4)
		t.load(y, p, 5)
		t.addProduct(p.j, 4, 5)
	})
	t.add(0, 0, 1)
	t.add(2, 2, 3)
	t.add(0, 0, 2)
	t.addPairs(0, 0, 0)
	t.op("FMOVD F0, %s", t.param("ret", "", 0))
}

func axpy(t *Text) {
	dst, x := t.base("dst"), t.base("x")
	t.number("alpha", 0)
	t.sweep(t.length("dst"), unrolled, []register{dst, x}, func(p piece) {
		t.load(x, p, 1)
		t.load(dst, p, 2)
		t.addScaled(2, 1, 0)
		t.store(2, dst, p)
	})
}

func scale(t *Text) {
	dst, x := t.base("dst"), t.base("x")
	t.number("alpha", 0)
	t.sweep(t.length("dst"), unrolled, []register{dst, x}, func(p piece) {
		t.load(x, p, 1)
		t.scaled(1, 1, 0)
		t.store(1, dst, p)
	})
}

func mulElem(t *Text) {
	dst, x, y := t.base("dst"), t.base("x"), t.base("y")
	t.sweep(t.length("dst"), unrolled, []register{dst, x, y}, func(p piece) {
		t.load(x, p, 0)
		t.load(y, p, 1)
		t.multiply(0, 0, 1)
		t.store(0, dst, p)
	})
}

func copyBlock(t *Text) {
	dst, a, ldd, lda, cols := t.base("dst"), t.base("a"), t.stride("ldd"), t.stride("lda"), t.integer("cols")
	t.countDown(t.integer("rows"), 1, func() {
		to, from := t.clone(dst), t.clone(a)
		t.sweep(cols, []int{12, 2, 1}, []register{to, from}, func(p piece) {
			t.load(from, p, p.j)
			t.store(p.j, to, p)
		})
		t.op("ADD %v, %v", ldd, dst)
		t.op("ADD %v, %v", lda, a)
	})
}

// transposeBlock moves squares of two by two.
func transposeBlock(t *Text) {
	dst, a, ldd, lda, rows := t.base("dst"), t.base("a"), t.stride("ldd"), t.stride("lda"), t.integer("rows")
	for _, height := range []int{4, 2, 1} {
		t.countDown(rows, height, func() {
			from, to := t.rows(a, lda, height), t.clone(dst)
			t.sweep(t.integer("cols"), []int{2, 1}, from, func(p piece) {
				for i, row := range from {
					t.load(row, p, i)
				}
				for _, zip := range []string{"VZIP1", "VZIP2"}[:p.count] {
					for _, q := range pieces(height) {
						t.op("%s V%d.D2, V%d.D2, V4.D2", zip, 2*q.j+1, 2*q.j)
						t.store(4, to, q)
					}
					t.op("ADD %v, %v", ldd, to)
				}
			})
			t.op("ADD %v<<%d, %v", lda, height/2, a)
			t.advance(height, dst)
		})
	}
}
