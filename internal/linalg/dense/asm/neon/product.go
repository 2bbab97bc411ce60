package neon

// tileWidth is that of a panel of the right operand. A full tile of four rows
// takes 24 registers, which leaves six for a row of the panel and two for factors.
const tileWidth = 12

// mulStrip cuts the last, partial panel into narrower tiles.
func mulStrip(t *Text) {
	c, b, n := t.base("c"), t.base("b"), t.integer("n")
	steps := tileSteps{t.stride("ldc"), t.stride("rowStep"), t.stride("colStep"), t.stride("ldb")}
	t.choose(t.integer("m"), func(height int) {
		for _, width := range []int{tileWidth, 8, 4, 2, 1} {
			t.countDown(n, width, func() {
				t.scope(func() { steps.accumulate(t, b, height, width) })
				t.scope(func() { steps.finish(t, c, height, width) })
				if t.advance(width, c); width == tileWidth {
					t.op("ADD %v<<3, %v", t.integer("panelStep"), b)
				} else {
					t.advance(width, b)
				}
			})
		}
	})
}

type tileSteps struct{ ldc, rowStep, colStep, ldb register }

func (s tileSteps) accumulate(t *Text, panel register, height, width int) {
	const row, factor = 24, 30
	a, b, vectors := t.rows(t.base("a"), s.rowStep, height), t.clone(panel), pieces(width)
	k, offset, top := t.integer("k"), t.fresh("ZR"), t.label()
	t.zero(height * len(vectors))
	t.place(top)
	for _, p := range vectors {
		t.load(b, p, row+p.j)
	}
	for i := range a {
		t.op("FMOVD (%v)(%v), F%d", a[i], offset, factor+i%2)
		for _, p := range vectors {
			t.addScaled(i*len(vectors)+p.j, row+p.j, factor+i%2)
		}
	}
	t.op("ADD %v, %v", s.colStep, offset)
	t.op("ADD %v, %v", s.ldb, b)
	t.op("SUBS $1, %v", k)
	t.op("BNE %s", top)
}

func (s tileSteps) finish(t *Text, c register, height, width int) {
	const alpha, out = 24, 25
	rows, add, vectors := t.rows(c, s.ldc, height), t.register(), pieces(width)
	each := func(body func(row register, p piece, sum int)) {
		for i, row := range rows {
			for _, p := range vectors {
				body(row, p, i*len(vectors)+p.j)
				t.store(out, row, p)
			}
		}
	}
	overwrite, done := t.label(), t.label()
	t.number("alpha", alpha)
	t.op("MOVBU %s, %v", t.param("add", "", 0), add)
	t.op("CBZ %v, %s", add, overwrite)
	each(func(row register, p piece, sum int) {
		t.load(row, p, out)
		t.addScaled(out, sum, alpha)
	})
	t.op("B %s", done)
	t.place(overwrite)
	each(func(_ register, _ piece, sum int) { t.scaled(out, sum, alpha) })
	t.place(done)
}

func scaleStrip(t *Text) {
	dst, a, lda, d := t.base("dst"), t.base("a"), t.stride("lda"), t.base("d")
	t.choose(t.integer("cols"), func(cols int) {
		t.countDown(t.length("d"), 1, func() {
			t.element(d, 0, 0)
			for _, p := range pieces(cols) {
				t.load(a, p, 1)
				t.scaled(1, 1, 0)
				t.store(1, dst, p)
			}
			t.advance(1, d)
			t.advance(4, dst)
			t.op("ADD %v, %v", lda, a)
		})
	})
}
