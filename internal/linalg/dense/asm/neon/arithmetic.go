package neon

// Go's assembler lacks most floating-point vector instructions, so they are
// written as words. Vector registers are named by number, the destination first.

func (t *Text) word(code uint32, name string, d, n, m int, lane string) {
	t.op("WORD $%#08x // %s v%d.2d, v%d.2d, v%d.%s", code|uint32(m<<16|n<<5|d), name, d, n, m, lane)
}

func (t *Text) add(d, n, m int)      { t.word(0x4e60d400, "fadd", d, n, m, "2d") }
func (t *Text) multiply(d, n, m int) { t.word(0x6e60dc00, "fmul", d, n, m, "2d") }

// addPairs sets d to the sum of the lanes of n, and that of the lanes of m.
func (t *Text) addPairs(d, n, m int) { t.word(0x6e60d400, "faddp", d, n, m, "2d") }

// addProduct adds n·m to d.
func (t *Text) addProduct(d, n, m int) { t.op("VFMLA V%d.D2, V%d.D2, V%d.D2", m, n, d) }

// These three multiply n by the first lane of s.

func (t *Text) scaled(d, n, s int)     { t.word(0x4fc09000, "fmul", d, n, s, "d[0]") }
func (t *Text) addScaled(d, n, s int)  { t.word(0x4fc01000, "fmla", d, n, s, "d[0]") }
func (t *Text) takeScaled(d, n, s int) { t.word(0x4fc05000, "fmls", d, n, s, "d[0]") }

// zero clears the first count registers.
func (t *Text) zero(count int) {
	for v := range count {
		t.op("VMOVI $0, V%d.B16", v)
	}
}

// number loads the named float64 parameter.
func (t *Text) number(name string, v int) { t.op("FMOVD %s, F%d", t.param(name, "", 0), v) }
