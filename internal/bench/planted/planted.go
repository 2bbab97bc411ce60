package planted

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/scsolve/scsolve/model"
)

// Kind is what is planted.
type Kind uint8

// The kinds of problem.
const (
	Interior   Kind = iota // a feasible point inside the variables' cones
	Boundary               // a feasible point, and a proof that none lies inside the cones
	Infeasible             // a proof that no point comes within Slack of every constraint
	Optimum                // an optimal point and its multipliers
)

// String returns the kind's name.
func (k Kind) String() string {
	return [...]string{"interior", "boundary", "infeasible", "optimum"}[k]
}

// Slack is a violation that every point of an Infeasible problem exceeds.
const Slack = 0.03

// Spec describes a problem. Equal specs give equal problems.
type Spec struct {
	Seed  uint64
	Kind  Kind
	Trace model.TraceKind

	// General adds a free variable, bounds and cone constraints.
	General bool

	Variables []model.Variable // nil draws a few small ones from all cones
	Rows      int              // 0 draws a few
}

// Instance is a problem and its answer.
type Instance struct {
	Problem *model.Problem

	Point     [][]float64 // a slice for each variable; nil if the problem is infeasible
	Objective float64     // the optimum, if there is an objective

	// Multipliers and ConeMultipliers prove infeasibility or optimality, if the kind is one of those.
	Multipliers     []float64
	ConeMultipliers [][]float64

	// Norms bounds, for each row, the magnitude of its terms at points of trace
	// one. It means nothing for a General problem.
	Norms []float64
	// Rank is the summed rank of the variables' cones.
	Rank int
}

// builder grows an instance and, with it, the cost that the multipliers add up to.
type builder struct {
	Instance
	spec Spec
	rng  *rand.Rand

	cost     blocks
	costNorm float64 // as Norms
	gap      float64 // the cost at the point, less the multipliers' bound on it
	weight   float64 // the multipliers' summed magnitude
}

// New generates the problem that spec describes.
func New(spec Spec) Instance {
	b := &builder{spec: spec, rng: rand.New(rand.NewPCG(spec.Seed, uint64(spec.Kind)))}
	b.Problem = &model.Problem{Name: fmt.Sprintf("%v-%d", spec.Kind, spec.Seed), Variables: b.variables()}
	b.cost = zeroBlocks(b.Problem.Variables)
	b.plantPoint()
	rows := spec.Rows
	if rows == 0 {
		rows = 2 + b.rng.IntN(b.Rank)
	}
	for range rows {
		b.addRow()
	}
	if spec.General {
		b.addBounds()
		for range 1 + b.rng.IntN(2) {
			b.addConeConstraint()
		}
	}
	b.useCost()
	return b.Instance
}

func (b *builder) variables() []model.Variable {
	variables := slices.Clone(b.spec.Variables)
	if variables == nil {
		for k := range 2 + b.rng.IntN(3) {
			cone, size := model.NonNeg+model.Cone(b.rng.IntN(7)), 2+b.rng.IntN(4)
			if cone == model.Octonion {
				size = min(size, 3)
			}
			variables = append(variables, model.Variable{Name: fmt.Sprintf("%v%d", cone, k), Cone: cone, Size: size})
		}
	}
	if b.spec.General {
		variables = append(variables,
			model.Variable{Name: "free", Cone: model.Free, Size: 2 + b.rng.IntN(3)},
			model.Variable{Name: "boxed", Cone: model.NonNeg, Size: 2 + b.rng.IntN(3)})
	}
	return variables
}

// spectra returns eigenvalues for a member of a cone and for its multiplier.
// Both are non-negative. For Boundary and Optimum, one of each pair is zero.
func (b *builder) spectra(rank int) (member, multiplier []float64) {
	member, multiplier = uniformVector(b.rng, rank, 0.1, 1), uniformVector(b.rng, rank, 0.1, 1)
	switch b.spec.Kind {
	case Boundary, Optimum:
		for k := range rank {
			if k == 0 || k > 1 && b.rng.IntN(2) == 0 {
				multiplier[k] = 0
			} else {
				member[k] = 0
			}
		}
	case Interior: // far from the centre, where a solve starts
		for k := range member {
			member[k] *= member[k] * member[k]
		}
	case Infeasible: // near enough to the boundary that the proof needs its rows
		scale(multiplier, 0.1)
	}
	return member, multiplier
}

// plantPoint draws the point, and the multipliers of its cones and its trace.
func (b *builder) plantPoint() {
	p := b.Problem
	value := [...]float64{1, 1, 0.5, 3}[b.rng.IntN(4)]
	trace, price := value, 0.0 // price is the trace's multiplier
	switch {
	case b.spec.Trace == model.FixedTrace:
		price = uniform(b.rng, -1, 1)
	case b.spec.Trace == model.CappedTrace && b.rng.IntN(2) == 0:
		price = -uniform(b.rng, 0.1, 1)
	case b.spec.Trace == model.CappedTrace:
		trace = 0.6 * value
	}
	if p.Trace.Kind = b.spec.Trace; p.Trace.Kind != model.FreeTrace {
		p.Trace.Value = value
	}

	b.Point = make([][]float64, len(p.Variables))
	drawn := 0.0
	for k, v := range p.Variables {
		if v.Cone == model.Free {
			b.Point[k] = uniformVector(b.rng, v.Size, -1, 1)
			continue
		}
		f := randomFrame(b.rng, v.Cone, v.Size)
		member, multiplier := b.spectra(len(f.units))
		for i := range member {
			drawn += member[i]
			b.gap += member[i] * multiplier[i]
			multiplier[i] += price
			b.costNorm = max(b.costNorm, math.Abs(multiplier[i]))
		}
		b.Rank += len(member)
		b.Point[k], b.cost[k] = f.member(member), f.form(multiplier)
	}
	b.gap *= trace / drawn
	for k, v := range p.Variables {
		if v.Cone != model.Free {
			scale(b.Point[k], trace/drawn)
		}
	}
}

// useCost makes of the cost what the kind asks for.
func (b *builder) useCost() {
	p := b.Problem
	value := Evaluate(b.cost.terms(1), b.Point)
	switch b.spec.Kind {
	case Optimum:
		sense := model.Sense(b.rng.IntN(2))
		sign := 1 - 2*float64(sense)
		p.Objective = &model.Objective{Sense: sense, Terms: b.cost.terms(sign), Constant: uniform(b.rng, -1, 1)}
		b.Objective = sign*value + p.Objective.Constant
		return
	case Boundary:
		b.addCut(value)
	case Infeasible:
		b.addCut(value - b.gap - Slack*(b.weight+b.costNorm))
		b.Point = nil
		return
	}
	b.Multipliers, b.ConeMultipliers = nil, nil
}

// addCut adds the row cost <= limit, scaled to a norm of at most one.
func (b *builder) addCut(limit float64) {
	b.Problem.Rows = append(b.Problem.Rows,
		model.Row{Name: "cut", Terms: b.cost.terms(1 / b.costNorm), Min: math.Inf(-1), Max: limit / b.costNorm})
	b.Multipliers = append(b.Multipliers, -b.costNorm)
	b.Norms = append(b.Norms, 1)
}
