package standard

import (
	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/model"
)

// The zones of x, in order.
const (
	freeZone = iota
	orthantZone
	socZone
	matrixZone
	zones
)

// slot is a scalar or a block of x. Until the form is finished, its place is
// known only inside its zone. The zero slot is no slot.
type slot struct {
	cone         model.Cone
	size, offset int32
}

func (s slot) exists() bool { return s.size > 0 }

func (s slot) zone() int {
	switch s.cone {
	case model.Free:
		return freeZone
	case model.NonNeg:
		return orthantZone
	}
	if kind, _ := cones.Of(s.cone).Summand(int(s.size)); kind.Parts() == 0 {
		return socZone
	}
	return matrixZone
}

// costRow is the row number under which the builder takes terms of the objective.
const costRow = -1

type entry struct {
	row, offset int32
	zone        uint8
	value       float64
}

// slack is a coordinate of x whose value follows from the rest of its row.
type slack struct {
	row   int
	slot  slot
	index int
	coef  float64
}

// builder assembles a form from slots and rows.
type builder struct {
	length  [zones]int
	start   [zones]int // set by finish
	blocks  []slot
	entries []entry
	slacks  []slack
	b       []float64

	like   *Form // if not nil, its matrices are taken, and only b and c are built
	digest digest
}

// begin makes room for the form of a program.
func (b *builder) begin(g *program, like *Form) {
	rows := len(g.min)
	if b.like = like; like == nil {
		b.entries = make([]entry, 0, g.formEntries())
	} else {
		b.entries, rows = make([]entry, 0, len(like.C)/4), len(like.B)
	}
	b.b, b.slacks = make([]float64, 0, rows), make([]slack, 0, rows/2)
}

func (b *builder) layout() digest { return b.digest }

func (b *builder) newSlot(cone model.Cone, size int) slot {
	s := slot{cone: cone, size: int32(size)}
	s.offset = int32(b.length[s.zone()])
	b.length[s.zone()] += cone.Len(size)
	b.digest.add(int(cone), size, 0)
	if cone > model.NonNeg {
		cones.Summands(cone, size, func(kind model.Cone, size, offset int) {
			b.blocks = append(b.blocks, slot{kind, int32(size), s.offset + int32(offset)})
		})
	}
	return s
}

func (b *builder) newRow(rhs float64) int {
	b.b = append(b.b, rhs)
	return len(b.b) - 1
}

// add puts coef times the slot's entry at index into a row.
func (b *builder) add(row int, s slot, index int, coef float64) {
	if row != costRow {
		if b.digest.add(row, int(s.offset)+index, coef*float64(1+s.cone)); b.like != nil {
			return
		}
	}
	zone := uint8(s.zone())
	if other, sign := cones.Mirror(s.cone, int(s.size), index); other != index {
		coef /= 2
		b.entries = append(b.entries, entry{int32(row), s.offset + int32(other), zone, sign * coef})
	}
	b.entries = append(b.entries, entry{int32(row), s.offset + int32(index), zone, coef})
}

// addSlack is add for an entry that takes up what the row leaves.
func (b *builder) addSlack(row int, s slot, index int, coef float64) {
	b.add(row, s, index, coef)
	b.slacks = append(b.slacks, slack{row, s, index, coef})
}

// newSlack adds a new nonnegative slack to a row.
func (b *builder) newSlack(row int, coef float64) slot {
	s := b.newSlot(model.NonNeg, 1)
	b.addSlack(row, s, 0, coef)
	return s
}

// at returns the position of the slot in x, once the form is finished.
func (b *builder) at(s slot) int { return b.start[s.zone()] + int(s.offset) }

// of returns the slot's part of x.
func (b *builder) of(s slot, x []float64) []float64 {
	end := b.at(s) + s.cone.Len(int(s.size))
	return x[b.at(s):end:end]
}

func (b *builder) finish() *Form {
	n := 0
	for zone, length := range b.length {
		b.start[zone] = n
		n += length
	}
	f := &Form{Free: b.length[freeZone], Orthant: b.length[orthantZone], B: b.b, C: make([]float64, n)}
	for _, s := range b.blocks {
		if block := (Block{s.cone, int(s.size), b.at(s)}); s.zone() == socZone {
			f.SOCs = append(f.SOCs, block)
		} else {
			f.Matrices = append(f.Matrices, block)
		}
	}
	a := sparse.NewBuilder(len(b.b), n)
	a.Grow(len(b.entries))
	for _, e := range b.entries {
		if j := b.start[e.zone] + int(e.offset); e.row == costRow {
			f.C[j] += e.value
		} else {
			a.Add(int(e.row), j, e.value)
		}
	}
	if b.digest.add(len(b.b), n, 0); b.like != nil {
		f.A, f.P, f.Q = b.like.A, b.like.P, b.like.Q
	} else {
		f.A = withoutZeros(a.Matrix())
	}
	b.entries, b.blocks, b.b = nil, nil, nil
	return f
}

// fillSlacks completes x, whose slacks are zero, so that it meets the rows of the
// form as far as signs allow. residual returns a row's right side less its left.
func (b *builder) fillSlacks(x []float64, residual func(row int) float64) {
	for _, s := range b.slacks {
		v := residual(s.row) / s.coef
		if s.slot.cone == model.NonNeg {
			v = max(v, 0)
		}
		setEntry(b.of(s.slot, x), s.slot.cone, int(s.slot.size), s.index, v)
	}
}

// setEntry sets an entry of a member of the cone, and its mirror image.
func setEntry(dst []float64, c model.Cone, size, index int, v float64) {
	other, sign := cones.Mirror(c, size, index)
	dst[other], dst[index] = sign*v, v
}

// multiplicity is how often an entry counts in a dot product of two members of the cone.
func multiplicity(c model.Cone, size, index int) float64 {
	if other, _ := cones.Mirror(c, size, index); other != index {
		return 2
	}
	return 1
}
