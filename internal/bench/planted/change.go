package planted

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/scsolve/scsolve/model"
)

// Change is a way to restate a problem with a free trace that must not change its status.
type Change uint8

// The changes.
const (
	Shift         Change = iota // add 1e9 to some entries of a Free or NonNeg variable
	RowUnits                    // multiply some constraints by up to 1e9, or divide them
	VariableUnits               // likewise for some variables
	LargeBlock                  // add an unrelated block with data of 1e9
)

// String returns the change's name.
func (c Change) String() string {
	return [...]string{"shift", "row units", "variable units", "large block"}[c]
}

// Apply changes p in place, and returns what that adds to its optimum.
func (c Change) Apply(p *model.Problem, seed uint64) (added float64) {
	rng := rand.New(rand.NewPCG(seed, 1<<32+uint64(c)))
	switch c {
	case Shift:
		shift(p, rng)
	case RowUnits:
		changeRowUnits(p, rng)
	case VariableUnits:
		changeVariableUnits(p, rng)
	case LargeBlock:
		return addLargeBlock(p, rng)
	}
	return 0
}

const large = 1e9

func unit(rng *rand.Rand) float64 {
	if rng.IntN(2) == 0 {
		return 1
	}
	return math.Pow(large, uniform(rng, -1, 1))
}

func isScalar(v model.Variable) bool { return v.Cone == model.Free || v.Cone == model.NonNeg }

// moved applies f to a limit, unless that is absent.
func moved(limit float64, f func(float64) float64) float64 {
	if math.Abs(limit) >= model.NoBound {
		return limit
	}
	return f(limit)
}

func moveBounds(v *model.Variable, i int, f func(float64) float64) {
	for _, bounds := range [2][]float64{v.Lower, v.Upper} {
		if bounds != nil {
			bounds[i] = moved(bounds[i], f)
		}
	}
}

func shift(p *model.Problem, rng *rand.Rand) {
	k := rng.IntN(len(p.Variables))
	for !isScalar(p.Variables[k]) {
		k = (k + 1) % len(p.Variables)
	}
	v, by := &p.Variables[k], make([]float64, p.Variables[k].Size)
	if v.Cone == model.NonNeg {
		if v.Cone = model.Free; v.Lower == nil {
			v.Lower = make([]float64, v.Size)
		}
		for i, lower := range v.Lower {
			v.Lower[i] = max(lower, 0)
		}
	}
	for i := range 1 + rng.IntN(v.Size) {
		by[i] = large * float64(1-2*rng.IntN(2))
		moveBounds(v, i, func(bound float64) float64 { return bound + by[i] })
	}
	worth := func(terms ...model.Term) (sum float64) {
		for _, t := range terms {
			if t.Variable == k {
				sum += t.Coef * by[t.Index]
			}
		}
		return sum
	}
	for i := range p.Rows {
		row := &p.Rows[i]
		add := func(limit float64) float64 { return limit + worth(row.Terms...) }
		row.Min, row.Max = moved(row.Min, add), moved(row.Max, add)
	}
	for i := range p.ConeConstraints {
		c := &p.ConeConstraints[i]
		for _, t := range c.Terms {
			if w := worth(t.Term); w != 0 {
				c.Constants = append(c.Constants, model.EntryConstant{Entry: t.Entry, Value: -w})
			}
		}
	}
	if p.Objective != nil {
		p.Objective.Constant -= worth(p.Objective.Terms...)
	}
}

func changeRowUnits(p *model.Problem, rng *rand.Rand) {
	for i := range p.Rows {
		row, factor := &p.Rows[i], unit(rng)
		times := func(v float64) float64 { return v * factor }
		row.Min, row.Max = moved(row.Min, times), moved(row.Max, times)
		for n := range row.Terms {
			row.Terms[n].Coef *= factor
		}
	}
	for i := range p.ConeConstraints {
		c, factor := &p.ConeConstraints[i], unit(rng)
		for n := range c.Terms {
			c.Terms[n].Coef *= factor
		}
		for n := range c.Constants {
			c.Constants[n].Value *= factor
		}
	}
}

func changeVariableUnits(p *model.Problem, rng *rand.Rand) {
	units := make([][]float64, len(p.Variables))
	for k := range p.Variables {
		v := &p.Variables[k]
		units[k] = slices.Repeat([]float64{unit(rng)}, v.Cone.Len(v.Size))
		for i := 0; isScalar(*v) && i < v.Size; i++ {
			units[k][i] = unit(rng)
			moveBounds(v, i, func(bound float64) float64 { return bound / units[k][i] })
		}
	}
	eachTerm(p, func(t *model.Term) { t.Coef *= units[t.Variable][t.Index] })
}

func eachTerm(p *model.Problem, visit func(*model.Term)) {
	for _, row := range p.Rows {
		for n := range row.Terms {
			visit(&row.Terms[n])
		}
	}
	for _, c := range p.ConeConstraints {
		for n := range c.Terms {
			visit(&c.Terms[n].Term)
		}
	}
	for n := 0; p.Objective != nil && n < len(p.Objective.Terms); n++ {
		visit(&p.Objective.Terms[n])
	}
}

// addLargeBlock splits a budget between two uses, which cost nothing, or a little, or much.
func addLargeBlock(p *model.Problem, rng *rand.Rand) (cost float64) {
	k := len(p.Variables)
	p.Variables = append(p.Variables, model.Variable{Name: "budget", Cone: model.NonNeg, Size: 2})
	uses := func(first, second float64) []model.Term {
		return []model.Term{{Variable: k, Coef: first}, {Variable: k, Index: 1, Coef: second}}
	}
	p.Rows = append(p.Rows,
		model.Row{Name: "spent", Terms: uses(1, 1), Min: large, Max: large},
		model.Row{Name: "shared", Terms: uses(1, -3), Min: math.Inf(-1), Max: 0})
	if p.Objective == nil {
		return 0
	}
	price := [...]float64{0, 1, large}[rng.IntN(3)] * (1 - 2*float64(p.Objective.Sense))
	p.Objective.Terms = append(p.Objective.Terms, uses(price, 2*price)...)
	return price * 1.25 * large
}

// Unbind makes a feasible problem with an objective and a free trace unbounded. A new
// variable cancels, in every constraint, a direction inside the cones.
func Unbind(p *model.Problem, seed uint64) {
	rng := rand.New(rand.NewPCG(seed, 1<<33))
	ray := make([][]float64, len(p.Variables))
	for k, v := range p.Variables {
		switch {
		case v.Lower != nil || v.Upper != nil:
			ray[k] = make([]float64, v.Size)
		case v.Cone == model.Free:
			ray[k] = uniformVector(rng, v.Size, -1, 1)
		default:
			f := randomFrame(rng, v.Cone, v.Size)
			ray[k] = f.member(uniformVector(rng, len(f.units), 0.1, 1))
		}
	}
	cancel := func(terms ...model.Term) model.Term {
		return model.Term{Variable: len(ray), Coef: -Evaluate(terms, ray)}
	}
	p.Variables = append(p.Variables, model.Variable{Name: "opening", Cone: model.NonNeg, Size: 1})
	for i := range p.Rows {
		p.Rows[i].Terms = append(p.Rows[i].Terms, cancel(p.Rows[i].Terms...))
	}
	for i := range p.ConeConstraints {
		c := &p.ConeConstraints[i]
		for _, t := range c.Terms {
			c.Terms = append(c.Terms, model.EntryTerm{Entry: t.Entry, Term: cancel(t.Term)})
		}
	}
	gain := cancel(p.Objective.Terms...)
	gain.Coef -= 0.1 * (1 - 2*float64(p.Objective.Sense))
	p.Objective.Terms = append(p.Objective.Terms, gain)
}
