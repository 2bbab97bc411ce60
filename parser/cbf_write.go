package parser

import (
	"strings"

	"github.com/scsolve/scsolve/model"
)

// cbfFile is a plain problem in the numbering of CBF.
type cbfFile struct {
	source []model.Variable
	first  []int // each variable's first scalar, or its number among the matrices

	variables, constraints  []cbfBlock
	matrixOrders, lmiOrders []int

	objF, objA, f, a, b, h, d coordinates
}

// cbfObjective stands for the objective where the number of a constraint would.
const cbfObjective = -1

var cbfCones = [...]string{model.Free: "F", model.NonNeg: "L+", model.SOC: "Q", model.RotatedSOC: "QR"}

func writeCBF(out *lineWriter, p *model.Problem) error {
	p, err := plain(p)
	if err != nil {
		return err
	}
	c := newCBFFile(p)
	items := []struct {
		keyword string
		indices int
		list    *coordinates
	}{
		{"OBJFCOORD", 3, &c.objF}, {"OBJACOORD", 1, &c.objA},
		{"FCOORD", 4, &c.f}, {"ACOORD", 2, &c.a}, {"BCOORD", 1, &c.b},
		{"HCOORD", 4, &c.h}, {"DCOORD", 3, &c.d},
	}
	for _, item := range items {
		if err := item.list.merge(); err != nil {
			return err
		}
	}

	out.comment("#", p.Name)
	out.words("VER").end()
	out.ints(1).end()
	startCBFItem(out, "OBJSENSE").words([...]string{model.Min: "MIN", model.Max: "MAX"}[p.Objective.Sense]).end()
	writeCBFOrders(out, "PSDVAR", c.matrixOrders)
	writeCBFBlocks(out, "VAR", c.variables)
	writeCBFOrders(out, "PSDCON", c.lmiOrders)
	writeCBFBlocks(out, "CON", c.constraints)
	if p.Objective.Constant != 0 {
		startCBFItem(out, "OBJBCOORD").float(p.Objective.Constant).end()
	}
	for _, item := range items {
		if len(*item.list) > 0 {
			startCBFItem(out, item.keyword).ints(len(*item.list)).end()
		}
		for _, e := range *item.list {
			out.ints(e.at[:item.indices]...).float(e.value).end()
		}
	}
	return nil
}

func startCBFItem(out *lineWriter, keyword string) *lineWriter {
	out.end()
	out.words(keyword).end()
	return out
}

func writeCBFOrders(out *lineWriter, keyword string, orders []int) {
	if len(orders) > 0 {
		startCBFItem(out, keyword).ints(len(orders)).end()
	}
	for _, n := range orders {
		out.ints(n).end()
	}
}

func writeCBFBlocks(out *lineWriter, keyword string, blocks []cbfBlock) {
	if len(blocks) > 0 {
		last := blocks[len(blocks)-1]
		startCBFItem(out, keyword).ints(last.start+last.size, len(blocks)).end()
	}
	for _, b := range blocks {
		out.words(b.cone).ints(b.size).end()
	}
}

// appendCBFBlock adds scalars in a cone, joining them to the last block if that
// has the same linear cone. It returns the number of the first.
func appendCBFBlock(blocks *[]cbfBlock, cone string, size int) (start int) {
	if n := len(*blocks); n > 0 {
		last := &(*blocks)[n-1]
		start = last.start + last.size
		if last.cone == cone && !strings.HasPrefix(cone, "Q") {
			last.size += size
			return start
		}
	}
	*blocks = append(*blocks, cbfBlock{cone: cone, start: start, size: size})
	return start
}

// cbfCone names a vector cone. A Q cone has at least two entries.
func cbfCone(cone model.Cone, size int) string {
	if cone == model.SOC && size == 1 {
		cone = model.NonNeg
	}
	return cbfCones[cone]
}

func newCBFFile(p *model.Problem) *cbfFile {
	c := &cbfFile{source: p.Variables}
	for _, v := range p.Variables {
		if v.Cone == model.PSD {
			c.first, c.matrixOrders = append(c.first, len(c.matrixOrders)), append(c.matrixOrders, v.Size)
		} else {
			c.first = append(c.first, appendCBFBlock(&c.variables, cbfCone(v.Cone, v.Size), v.Size))
		}
	}
	for _, t := range p.Objective.Terms {
		c.addTerm(cbfObjective, t)
	}
	for _, row := range p.Rows {
		cone, limit := "F", 0.0
		switch {
		case hasMin(row.Min) && hasMax(row.Max):
			cone, limit = "L=", row.Min
		case hasMin(row.Min):
			cone, limit = "L+", row.Min
		case hasMax(row.Max):
			cone, limit = "L-", row.Max
		}
		i := appendCBFBlock(&c.constraints, cone, 1)
		c.b.add(-limit, i)
		for _, t := range row.Terms {
			c.addTerm(i, t)
		}
	}
	for _, k := range p.ConeConstraints {
		if k.Cone == model.PSD {
			c.addLMI(&k)
			continue
		}
		start := appendCBFBlock(&c.constraints, cbfCone(k.Cone, k.Size), k.Size)
		for _, t := range entryTerms(&k) {
			c.addTerm(start+t.Entry, t.Term)
		}
	}
	return c
}

// addTerm adds a term to constraint i, or to the objective.
func (c *cbfFile) addTerm(i int, t model.Term) {
	if t.Variable == noVariable {
		c.b.add(t.Coef, i)
		return
	}
	v, first := &c.source[t.Variable], c.first[t.Variable]
	if offDiagonal(v.Cone, v.Size, t.Index) {
		t.Coef /= 2
	}
	switch row, column := t.Index%v.Size, t.Index/v.Size; { // of the lower triangle
	case v.Cone == model.PSD && i == cbfObjective:
		c.objF.add(t.Coef, first, row, column)
	case v.Cone == model.PSD:
		c.f.add(t.Coef, i, first, row, column)
	case i == cbfObjective:
		c.objA.add(t.Coef, first+t.Index)
	default:
		c.a.add(t.Coef, i, first+t.Index)
	}
}

// addLMI adds a matrix constraint. It can name only scalar variables, so an entry
// of a matrix variable enters through a new scalar that is set equal to it.
func (c *cbfFile) addLMI(k *model.ConeConstraint) {
	number := len(c.lmiOrders)
	c.lmiOrders = append(c.lmiOrders, k.Size)
	copies := map[model.Term]int{}
	for _, t := range entryTerms(k) {
		row, column := t.Entry%k.Size, t.Entry/k.Size
		if t.Variable == noVariable {
			c.d.add(t.Coef, number, row, column)
			continue
		}
		scalar := c.first[t.Variable] + t.Index
		if c.source[t.Variable].Cone == model.PSD {
			entry := model.Term{Variable: t.Variable, Index: t.Index, Coef: 1}
			var known bool
			if scalar, known = copies[entry]; !known {
				scalar = appendCBFBlock(&c.variables, "F", 1)
				copies[entry] = scalar
				i := appendCBFBlock(&c.constraints, "L=", 1)
				c.addTerm(i, entry)
				c.a.add(-1, i, scalar)
			}
		}
		c.h.add(t.Coef, number, scalar, row, column)
	}
}
