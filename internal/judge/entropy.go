package judge

import (
	"maps"
	"math"
	"slices"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/model"
)

// entropy returns the value of the objective's entropy terms.
func (j *job) entropy() (total float64) {
	for i, t := range j.p.Entropy {
		s := j.variableShape(t.Variable)
		x := j.X[t.Variable].Whole(s.cone, s.size)
		value := 0.0
		for _, v := range j.eigenvalues(j.ctx, s, x) {
			value += xLogX(v)
		}
		if t.Reference != nil {
			value -= cones.Weight(s.cone) * dense.Dot(x, j.logReference(i))
		}
		total += t.Weight * value
	}
	return total
}

func xLogX(x float64) float64 {
	if x <= 0 {
		return 0
	}
	return x * math.Log(x)
}

// logReference returns the logarithm of an entropy term's reference.
func (c *Checker) logReference(term int) []float64 {
	if c.logs == nil {
		c.logs = make([][]float64, len(c.p.Entropy))
	}
	if t := &c.p.Entropy[term]; c.logs[term] == nil {
		s := c.variableShape(t.Variable)
		c.logs[term] = make([]float64, len(t.Reference))
		if eja.Log(cones.Algebra(s.cone, s.size), c.logs[term], t.Reference) != nil {
			c.logs[term][0] = math.NaN()
		}
	}
	return c.logs[term]
}

// entropic is the part of the Lagrangian that belongs to a variable with an entropy:
// the sum of weight·λ ln λ + cost·λ over its eigenvalues λ, once it shares the frame
// of its cost, where the sum is least.
type entropic struct {
	variable *model.Variable
	weight   float64
	costs    []float64
}

// entropies holds such parts by variable. It is nil if there is none.
type entropies map[int]*entropic

func (e entropies) has(variable int) bool { return e != nil && e[variable] != nil }

// entropies overwrites the reduced costs of the variables that it returns.
func (j *job) entropies(s *reducedCost) entropies {
	if len(j.p.Entropy) == 0 {
		return nil
	}
	all := make(entropies)
	for i, t := range j.p.Entropy {
		b := &s.blocks[t.Variable]
		if all[t.Variable] == nil {
			all[t.Variable] = &entropic{variable: &j.p.Variables[t.Variable]}
			dense.Scale(b.value, 1/cones.Weight(b.cone), b.value)
		}
		all[t.Variable].weight += j.sense * t.Weight
		if t.Reference != nil {
			dense.Axpy(b.value, -j.sense*t.Weight, j.logReference(i))
		}
	}
	for k, e := range all {
		e.costs = slices.Clone(j.eigenvalues(j.ctx, s.blocks[k].shape, s.blocks[k].value))
	}
	return all
}

// at returns the least value of the parts when the trace has the price tau, and the trace that attains it.
func (e entropies) at(tau float64) (value, trace float64) {
	for _, k := range slices.Sorted(maps.Keys(e)) {
		part := e[k]
		for i, cost := range part.costs {
			x := math.Exp((tau-cost)/part.weight - 1)
			v := -part.weight * x
			if lower, upper := cones.Bounds(part.variable, i); x < lower || x > upper {
				x = min(max(x, lower), upper)
				v = part.weight*xLogX(x) + (cost-tau)*x
			}
			value, trace = value+v, trace+x
		}
	}
	return value, trace
}
