package neon

import (
	"fmt"
	"log"
	"strings"
)

// Kernels has the emitter of each kernel that NEON speeds up.
var Kernels = map[string]func(*Text){
	"dot": dot, "axpy": axpy, "scale": scale, "mulElem": mulElem,
	"dotRows": dotRows, "combineRows": combineRows, "rotateRows": rotateRows, "symvRows": symvRows,
	"copyBlock": copyBlock, "transposeBlock": transposeBlock, "mulStrip": mulStrip, "scaleStrip": scaleStrip,
	"forwardRows": forwardRows, "backwardRows": backwardRows, "pushFour": pushFour, "pullFour": pullFour,
}

// Text is a file of assembly.
type Text struct {
	strings.Builder
	offsets map[string]int // of the current function's parameters and its result
	labels  int
	used    int // its general registers
}

// Function adds a kernel, whose parameters are as in "dst, x []float64; alpha float64".
// It may return one word.
func (t *Text) Function(name, params string, returns bool, emit func(*Text)) {
	t.offsets, t.labels, t.used = map[string]int{}, 0, 0
	size := 0
	for group := range strings.SplitSeq(params, "; ") {
		cut := strings.LastIndex(group, " ")
		for param := range strings.SplitSeq(group[:cut], ", ") {
			t.offsets[param] = size
			switch kind := group[cut+1:]; {
			case kind == "bool":
				size++
			case kind[0] == '[':
				size += 24
			default:
				size += 8
			}
		}
	}
	if t.offsets["ret"] = size; returns {
		size += 8
	}
	fmt.Fprintf(&t.Builder, "\nTEXT ·%s(SB), NOSPLIT, $0-%d\n", name, size)
	emit(t)
	t.op("RET")
}

func (t *Text) op(format string, operands ...any) {
	fmt.Fprintf(&t.Builder, "\t"+format+"\n", operands...)
}

// register is a general register.
type register int

func (r register) String() string { return fmt.Sprintf("R%d", int(r)) }

// register hands out the next free one. R18 belongs to the platform, and those from R27 to Go.
func (t *Text) register() register {
	r := t.used
	if t.used++; r >= 18 {
		r++
	}
	if r >= 27 {
		log.Fatal("out of registers")
	}
	return register(r)
}

// scope frees the registers that body takes.
func (t *Text) scope(body func()) {
	used := t.used
	body()
	t.used = used
}

func (t *Text) param(name, suffix string, offset int) string {
	return fmt.Sprintf("%s%s+%d(FP)", name, suffix, t.offsets[name]+offset)
}

func (t *Text) fresh(from string) register {
	r := t.register()
	t.op("MOVD %s, %v", from, r)
	return r
}

func (t *Text) base(name string) register    { return t.fresh(t.param(name, "_base", 0)) }
func (t *Text) length(name string) register  { return t.fresh(t.param(name, "_len", 8)) }
func (t *Text) integer(name string) register { return t.fresh(t.param(name, "", 0)) }
func (t *Text) clone(r register) register    { return t.fresh(r.String()) }

// stride loads a parameter that counts elements, as a count of bytes.
func (t *Text) stride(name string) register {
	r := t.integer(name)
	t.op("LSL $3, %v", r)
	return r
}

// rows returns pointers to count rows that are step apart.
func (t *Text) rows(first, step register, count int) []register {
	rows := []register{t.clone(first)}
	for len(rows) < count {
		next := t.register()
		t.op("ADD %v, %v, %v", step, rows[len(rows)-1], next)
		rows = append(rows, next)
	}
	return rows
}

// advance moves pointers on by so many elements.
func (t *Text) advance(elements int, pointers ...register) {
	for _, p := range pointers {
		if elements < 0 {
			t.op("SUB $%d, %v", -8*elements, p)
		} else {
			t.op("ADD $%d, %v", 8*elements, p)
		}
	}
}

func (t *Text) label() string {
	t.labels++
	return fmt.Sprintf("l%d", t.labels)
}

func (t *Text) place(label string) { t.WriteString(label + ":\n") }

// countDown runs body, and takes step from n, while n is at least step.
func (t *Text) countDown(n register, step int, body func()) {
	top, done := t.label(), t.label()
	t.op("CMP $%d, %v", step, n)
	t.op("BLT %s", done)
	t.place(top)
	t.scope(body)
	t.op("SUB $%d, %v", step, n)
	t.op("CMP $%d, %v", step, n)
	t.op("BGE %s", top)
	t.place(done)
}

// choose emits body(i) for i from 1 to 4, and runs that for the lesser of n and 4.
func (t *Text) choose(n register, body func(i int)) {
	done := t.label()
	for i := 4; i > 1; i-- {
		smaller := t.label()
		t.op("CMP $%d, %v", i, n)
		t.op("BLT %s", smaller)
		t.scope(func() { body(i) })
		t.op("B %s", done)
		t.place(smaller)
	}
	t.scope(func() { body(1) })
	t.place(done)
}

// piece is the j-th vector of a run of elements, with one or two of them.
type piece struct{ j, count int }

func pieces(elements int) (all []piece) {
	for j := 0; 2*j < elements; j++ {
		all = append(all, piece{j, min(2, elements-2*j)})
	}
	return all
}

// element is the k-th element alone.
func (t *Text) element(from register, k, v int) { t.op("FMOVD %d(%v), F%d", 8*k, from, v) }

func (p piece) move() string { return [...]string{1: "FMOVD", 2: "FMOVQ"}[p.count] }

func (t *Text) load(from register, p piece, v int) { t.op("%s %d(%v), F%d", p.move(), 16*p.j, from, v) }
func (t *Text) store(v int, to register, p piece)  { t.op("%s F%d, %d(%v)", p.move(), v, 16*p.j, to) }

// sweep runs body over n elements, in runs of each size in turn, and advances the pointers.
func (t *Text) sweep(n register, sizes []int, pointers []register, body func(piece)) {
	t.scope(func() {
		left := t.clone(n)
		for _, size := range sizes {
			t.countDown(left, size, func() {
				for _, p := range pieces(size) {
					body(p)
				}
				t.advance(size, pointers...)
			})
		}
	})
}
