package planted

import (
	"fmt"
	"math"

	"github.com/scsolve/scsolve/model"
	"gonum.org/v1/gonum/floats"
)

// limits draws an equation, an inequality or a range that value satisfies, and
// a multiplier that is zero unless value lies at the limit it uses.
func (b *builder) limits(value float64) (low, high, multiplier float64) {
	low, high = math.Inf(-1), math.Inf(1)
	room := uniform(b.rng, 0.02, 0.3)
	y := uniform(b.rng, 0.1, 1)
	switch b.rng.IntN(9) {
	case 0:
		return value, high, y
	case 1:
		return low, value, -y
	case 2:
		return value, value + room, y
	case 3:
		return value - room, value, -y
	case 4:
		return value - room, high, 0
	case 5:
		return value - room, value + room, 0
	case 6:
		y = -y
	}
	return value, value, y
}

// addRow adds a row whose eigenvalues lie between -1 and 1.
func (b *builder) addRow() {
	p := b.Problem
	a := zeroBlocks(p.Variables)
	always := b.rng.IntN(len(a))
	for k, v := range p.Variables {
		switch {
		case k != always && b.rng.IntN(4) == 0:
		case v.Cone == model.Free:
			a[k] = uniformVector(b.rng, v.Size, -1, 1)
		default:
			f := randomFrame(b.rng, v.Cone, v.Size)
			a[k] = f.form(uniformVector(b.rng, len(f.units), -1, 1))
		}
	}
	row := model.Row{Name: fmt.Sprintf("r%d", len(p.Rows)+1), Terms: a.terms(1)}
	var y float64
	row.Min, row.Max, y = b.limits(Evaluate(row.Terms, b.Point))
	p.Rows = append(p.Rows, row)
	b.Multipliers = append(b.Multipliers, y)
	b.Norms = append(b.Norms, 1)
	b.cost.addScaled(y, a)
	b.costNorm += math.Abs(y)
	b.weight += math.Abs(y)
}

// addBounds bounds about half the entries of the two variables that General adds.
func (b *builder) addBounds() {
	variables := b.Problem.Variables
	for k := len(variables) - 2; k < len(variables); k++ {
		v := &variables[k]
		for i, value := range b.Point[k] {
			low, high, y := -model.NoBound, math.Inf(1), 0.0
			if b.rng.IntN(2) == 0 {
				low, high, y = b.limits(value)
			}
			v.Lower, v.Upper = append(v.Lower, low), append(v.Upper, high)
			b.cost[k][i] += y
			b.weight += math.Abs(y)
		}
	}
}

// addConeConstraint adds a constraint whose every entry has two terms and a constant.
func (b *builder) addConeConstraint() {
	p := b.Problem
	c := model.ConeConstraint{
		Name: fmt.Sprintf("k%d", len(p.ConeConstraints)+1),
		Cone: model.NonNeg + model.Cone(b.rng.IntN(4)),
		Size: 2 + b.rng.IntN(3),
	}
	f := randomFrame(b.rng, c.Cone, c.Size)
	member, multiplier := b.spectra(len(f.units))
	value, z := f.member(member), f.member(multiplier)
	prices := fold(c.Cone, c.Size, f.member(multiplier))
	for entry := range value {
		if c.Cone == model.PSD && entry/c.Size > entry%c.Size {
			continue
		}
		terms := []model.Term{b.randomTerm(len(p.Variables) - 2), b.randomTerm(b.rng.IntN(len(p.Variables)))}
		for _, t := range terms {
			c.Terms = append(c.Terms, model.EntryTerm{Entry: entry, Term: t})
			b.cost[t.Variable][t.Index] += prices[entry] * t.Coef
		}
		c.Constants = append(c.Constants, model.EntryConstant{Entry: entry, Value: value[entry] - Evaluate(terms, b.Point)})
	}
	p.ConeConstraints = append(p.ConeConstraints, c)
	b.ConeMultipliers = append(b.ConeMultipliers, z)
	b.gap += floats.Dot(z, value)
	b.weight += floats.Norm(z, 1)
}

// randomTerm returns a term on some entry of the variable, in the real part of a matrix.
func (b *builder) randomTerm(variable int) model.Term {
	v := b.Problem.Variables[variable]
	index := b.rng.IntN(v.Size)
	if v.Cone.Parts() > 0 {
		other := b.rng.IntN(v.Size)
		index = min(index, other)*v.Size + max(index, other)
	}
	return model.Term{Variable: variable, Index: index, Coef: uniform(b.rng, -1, 1)}
}
