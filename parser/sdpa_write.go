package parser

import (
	"fmt"

	"github.com/scsolve/scsolve/model"
)

// maxSDPAVariables stops a large matrix variable, each entry of which becomes a
// variable of the file, from filling the memory.
const maxSDPAVariables = 1 << 24

// lmi is a minimisation in the form of an SDPA file: min c'x with Σ F_i x_i - F_0
// positive semidefinite. Everything in it is numbered from 1.
type lmi struct {
	variables []model.Variable
	first     []int // the number of each variable's first entry
	costs     []float64
	sizes     []int       // negative for a diagonal block
	entries   coordinates // at matrix, block, row, column

	// The last block holds the scalar inequalities, and is opened by the first.
	inScalars bool
}

func writeSDPA(out *lineWriter, p *model.Problem) error {
	p, err := plain(p)
	if err != nil {
		return err
	}
	maximise := p.Objective.Sense == model.Max
	if maximise {
		p = dual(p)
	}
	f, err := newLMI(p)
	if err != nil {
		return err
	}
	out.comment("*", p.Name)
	if maximise {
		out.comment("*", "This is the dual of a maximisation, with the same optimal value.")
		out.comment("*", "If that problem is unbounded, this one is infeasible, and the reverse.")
	}
	out.ints(len(f.costs)).end()
	out.ints(len(f.sizes)).end()
	out.ints(f.sizes...).end()
	for _, c := range f.costs {
		out.float(c)
	}
	out.end()
	for _, e := range f.entries {
		out.ints(e.at[:]...).float(e.value).end()
	}
	return nil
}

// newLMI restates a plain minimisation. An equality becomes two inequalities.
func newLMI(p *model.Problem) (*lmi, error) {
	f := &lmi{variables: p.Variables}
	if err := f.setCosts(p.Objective.Terms); err != nil {
		return nil, err
	}
	for _, c := range p.ConeConstraints {
		put := f.addBlock(c.Cone, c.Size)
		for _, t := range entryTerms(&c) {
			put(t.Entry, f.number(t.Term), t.Coef)
		}
	}
	for k, v := range p.Variables {
		if v.Cone > model.NonNeg {
			f.addVariable(k)
		}
	}
	f.addInequalities(p)
	if err := f.entries.merge(); err != nil {
		return nil, err
	}
	f.fillEmpty()
	return f, f.entries.merge()
}

func (f *lmi) setCosts(terms []model.Term) error {
	count := 0
	for _, v := range f.variables {
		f.first = append(f.first, count+1)
		if count += v.Size; v.Cone == model.PSD {
			count += v.Size * (v.Size - 1) / 2
		}
		if count > maxSDPAVariables {
			return fmt.Errorf("it would have more than %d variables; CBF holds it as it is", maxSDPAVariables)
		}
	}
	var costs coordinates
	for _, t := range terms {
		costs.add(t.Coef, f.number(t))
	}
	err := costs.merge()
	f.costs = make([]float64, count)
	for _, c := range costs {
		f.costs[c.at[0]-1] = c.value
	}
	return err
}

// number returns the i of the matrix F_i to which a term belongs.
func (f *lmi) number(t model.Term) int {
	if t.Variable == noVariable {
		return 0
	}
	if v := &f.variables[t.Variable]; v.Cone == model.PSD {
		i := t.Index / v.Size
		return f.first[t.Variable] + t.Index - i*(i+1)/2
	}
	return f.first[t.Variable] + t.Index
}

// add adds value times x_matrix, or the constant value, to an entry of the last block.
func (f *lmi) add(matrix, i, j int, value float64) {
	if matrix == 0 {
		value = -value
	}
	f.entries.add(value, matrix, len(f.sizes), i, j)
}

// addBlock opens a block that is positive semidefinite exactly when a vector or
// matrix lies in the cone, and returns the function that adds to its entries.
// The second-order cones become the arrow matrices [t u'; u tI] and [2p u'; u qI].
func (f *lmi) addBlock(cone model.Cone, size int) (put func(entry, matrix int, value float64)) {
	switch {
	case cone == model.PSD:
		f.sizes = append(f.sizes, size)
		return func(entry, matrix int, value float64) { f.add(matrix, entry/size+1, entry%size+1, value) }
	case cone == model.NonNeg || cone == model.RotatedSOC && size == 2:
		f.sizes = append(f.sizes, -size)
		return func(entry, matrix int, value float64) { f.add(matrix, entry+1, entry+1, value) }
	}
	shaft := 0 // the entry that runs down the diagonal
	if cone == model.RotatedSOC {
		shaft = 1
	}
	order := size - shaft
	f.sizes = append(f.sizes, order)
	return func(entry, matrix int, value float64) {
		switch {
		case entry < shaft:
			f.add(matrix, 1, 1, 2*value)
		case entry == shaft:
			for i := 1 + shaft; i <= order; i++ {
				f.add(matrix, i, i, value)
			}
		default:
			f.add(matrix, 1, entry+1-shaft, value)
		}
	}
}

// addVariable adds the block that keeps variable k in its cone.
func (f *lmi) addVariable(k int) {
	v := &f.variables[k]
	put := f.addBlock(v.Cone, v.Size)
	for index := range v.Cone.Len(v.Size) {
		if v.Cone != model.PSD || index/v.Size <= index%v.Size {
			put(index, f.number(model.Term{Variable: k, Index: index}), 1)
		}
	}
}

// atLeast starts the scalar inequality "... >= limit", and returns its place.
func (f *lmi) atLeast(limit float64) int {
	if !f.inScalars {
		f.inScalars, f.sizes = true, append(f.sizes, 0)
	}
	f.sizes[len(f.sizes)-1]--
	i := -f.sizes[len(f.sizes)-1]
	f.add(0, i, i, -limit)
	return i
}

// bound adds x_matrix >= limit.
func (f *lmi) bound(matrix int, limit float64) {
	i := f.atLeast(limit)
	f.add(matrix, i, i, 1)
}

func (f *lmi) addInequalities(p *model.Problem) {
	side := func(terms []model.Term, sign, limit float64) {
		i := f.atLeast(sign * limit)
		for _, t := range terms {
			f.add(f.number(t), i, i, sign*t.Coef)
		}
	}
	for _, row := range p.Rows {
		if hasMin(row.Min) {
			side(row.Terms, 1, row.Min)
		}
		if hasMax(row.Max) {
			side(row.Terms, -1, row.Max)
		}
	}
	for k, v := range p.Variables {
		for i := 0; v.Cone == model.NonNeg && i < v.Size; i++ {
			f.bound(f.first[k]+i, 0)
		}
	}
	// The format has no constant in the objective, so a variable stands for it.
	if constant := p.Objective.Constant; constant != 0 || len(f.costs) == 0 {
		f.costs = append(f.costs, 1)
		f.bound(len(f.costs), constant)
	}
}

// fillEmpty gives an entry to each F_i that has none, since solvers refuse an
// empty matrix. The bound lies on the side of x_i that its cost does not favour.
func (f *lmi) fillEmpty() {
	used := make([]bool, len(f.costs)+1)
	for _, e := range f.entries {
		used[e.at[0]] = true
	}
	for k, cost := range f.costs {
		if used[k+1] {
			continue
		}
		i, sign := f.atLeast(-1), 1.0
		if cost > 0 {
			sign = -1
		}
		f.add(k+1, i, i, sign)
	}
}
