package neon

func forwardRows(t *Text) {
	const sum, element = 4, 5
	x, u, ldu, n, left := t.base("t"), t.base("u"), t.stride("ldu"), t.length("t"), t.integer("rows")
	top := t.label()
	t.place(top)
	t.op("SUB $4, %v", n)
	t.choose(left, func(count int) {
		rows, at := t.rows(u, ldu, count), t.clone(x)
		for c := range 4 {
			t.element(x, c, c)
			for r := range min(c, count) {
				t.element(rows[r], c, element)
				t.takeScaled(c, element, r)
			}
			t.op("FMOVD F%d, %d(%v)", c, 8*c, x)
		}
		t.advance(4, append(rows, at)...)
		t.sweep(n, []int{4}, append(rows, at), func(p piece) {
			t.load(at, p, sum)
			for r, row := range rows {
				t.load(row, p, element)
				t.takeScaled(sum, element, r)
			}
			t.store(sum, at, p)
		})
	})
	t.op("ADD %v<<2, %v", ldu, u)
	t.advance(4, x, u)
	t.op("SUBS $4, %v", left)
	t.op("BGT %s", top)
}

// backwardRows sweeps from the right, so that the unknowns just found come last.
func backwardRows(t *Text) {
	const known, element = 8, 12
	ldu, first, count := t.stride("ldu"), t.integer("rows"), t.integer("rows")
	t.op("SUB $1, %v", first)
	t.op("AND $-4, %v", first)
	t.op("SUB %v, %v", first, count)
	top := t.label()
	t.place(top)
	x, u, left := t.base("t"), t.base("u"), t.length("t")
	t.op("MADD %v, %v, %v, %v", ldu, u, first, u)
	t.op("SUB $4, %v", left)
	t.op("ADD %v<<3, %v", left, x)
	t.op("ADD %v<<3, %v", left, u)
	t.op("SUB %v, %v", first, left)
	t.choose(count, func(count int) {
		rows := t.rows(u, ldu, count)
		t.zero(2 * count)
		t.countDown(left, 4, func() {
			for _, p := range pieces(4) {
				t.load(x, p, known)
				for r, row := range rows {
					t.load(row, p, element)
					t.addProduct(2*r+p.j, element, known)
				}
			}
			t.advance(-4, append(rows, x)...)
		})
		for r := 3; r >= 0; r-- {
			if t.element(x, r, known+r); r >= count {
				continue
			}
			t.add(2*r, 2*r, 2*r+1)
			t.addPairs(2*r, 2*r, 2*r)
			t.op("FSUBD F%d, F%d", 2*r, known+r)
			for c := 3; c > r; c-- {
				t.element(rows[r], c, element)
				t.takeScaled(known+r, element, known+c)
			}
			t.op("FMOVD F%d, %d(%v)", known+r, 8*r, x)
		}
	})
	t.op("MOVD $4, %v", count)
	t.op("SUBS $4, %v", first)
	t.op("BGE %s", top)
}

// eachEntry runs body for each entry of the column at start, with its value in
// register 2 and a pointer to its row of y.
func eachEntry(t *Text, start, y, rows, values register, body func(at register)) {
	q, end, at, top, test := t.register(), t.register(), t.register(), t.label(), t.label()
	t.op("LDPSW (%v), (%v, %v)", start, q, end)
	t.op("B %s", test)
	t.place(top)
	t.op("MOVW (%v)(%v<<2), %v", rows, q, at)
	t.op("FMOVD (%v)(%v<<3), F2", values, q)
	t.op("ADD %v<<5, %v, %v", at, y, at)
	body(at)
	t.op("ADD $1, %v", q)
	t.place(test)
	t.op("CMP %v, %v", end, q)
	t.op("BLT %s", top)
}

func pushFour(t *Text) {
	y, own, start, rows, values := t.base("y"), t.base("own"), t.base("start"), t.base("rows"), t.base("values")
	t.countDown(t.length("own"), 4, func() {
		t.op("FLDPQ (%v), (F0, F1)", own)
		eachEntry(t, start, y, rows, values, func(at register) {
			t.op("FLDPQ (%v), (F3, F4)", at)
			t.takeScaled(3, 0, 2)
			t.takeScaled(4, 1, 2)
			t.op("FSTPQ (F3, F4), (%v)", at)
		})
		t.op("ADD $4, %v", start)
		t.advance(4, own)
	})
}

func pullFour(t *Text) {
	y, own, start, rows, values := t.base("y"), t.base("own"), t.base("start"), t.base("rows"), t.base("values")
	inverse, n := t.base("inverse"), t.length("inverse")
	t.op("ADD %v<<5, %v", n, own)
	t.op("ADD %v<<3, %v", n, inverse)
	t.op("ADD %v<<2, %v", n, start)
	t.countDown(n, 1, func() {
		t.op("SUB $4, %v", start)
		t.advance(-4, own)
		t.advance(-1, inverse)
		t.op("FLDPQ (%v), (F0, F1)", own)
		t.element(inverse, 0, 2)
		t.scaled(0, 0, 2)
		t.scaled(1, 1, 2)
		eachEntry(t, start, y, rows, values, func(at register) {
			t.op("FLDPQ (%v), (F3, F4)", at)
			t.takeScaled(0, 3, 2)
			t.takeScaled(1, 4, 2)
		})
		t.op("FSTPQ (F0, F1), (%v)", own)
	})
}
