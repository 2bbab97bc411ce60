package judge

import (
	"math"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/model"
)

// parts divides the variables' entries into the sets that no constraint joins.
type parts struct {
	start  []int // each variable's first node; one in a curved cone has a single node
	curved []bool
	parent []int32
}

func (s *parts) of(variable, index int) int32 {
	if s.curved != nil && s.curved[variable] {
		index = 0
	}
	node := int32(s.start[variable] + index)
	for s.parent[node] != node {
		s.parent[node] = s.parent[s.parent[node]]
		node = s.parent[node]
	}
	return node
}

func (c *Checker) findParts() *parts {
	s := &parts{start: make([]int, len(c.p.Variables)), curved: c.units.curved}
	for k := range c.p.Variables {
		v := &c.p.Variables[k]
		s.start[k] = len(s.parent)
		for i := 0; i == 0 || i < v.Size && !cones.Curved(v.Cone); i++ {
			s.parent = append(s.parent, int32(len(s.parent)))
		}
	}
	join := func(a, b model.Term) { s.parent[s.of(b.Variable, b.Index)] = s.of(a.Variable, a.Index) }
	for i := range c.p.Rows {
		for _, t := range c.p.Rows[i].Terms {
			join(c.p.Rows[i].Terms[0], t)
		}
	}
	for k := range c.constraints {
		constraint := &c.constraints[k]
		leader := make(map[int]model.Term) // of each entry of an orthant, which stands alone
		for _, t := range constraint.Terms {
			if first, found := leader[t.Entry]; cones.Curved(constraint.Cone) {
				join(constraint.Terms[0].Term, t.Term)
			} else if found {
				join(first, t.Term)
			} else {
				leader[t.Entry] = t.Term
			}
		}
	}
	for _, t := range c.p.Quadratic {
		join(model.Term{Variable: t.Left.Variable, Index: t.Left.Index}, model.Term{Variable: t.Right.Variable, Index: t.Right.Index})
	}
	return s
}

// credit returns the larger of scale and the share of size, for a line that has that entry
// among its variables. Sizes grow without limit where there is no optimum, and only
// the test of what the errors are worth shows that. So the share is withheld in a part
// of the problem that is lost in the objective, beside unrelated ones or a constant.
func (j *job) credit(scale, size float64, variable, index int) float64 {
	if share*size <= scale || j.p.Objective == nil {
		return scale
	}
	if j.objectives == nil {
		j.findObjectives()
	}
	const lost = 0.1
	if 1+math.Abs(j.objectives[j.parts.of(variable, index)]) < lost*math.Abs(j.Objective) {
		return scale
	}
	return share * size
}

// findObjectives sets the objective of each part. The outer and entropy terms count in every one.
func (j *job) findObjectives() {
	if j.parts == nil {
		j.parts = j.findParts()
	}
	j.objectives = make([]float64, len(j.parts.parent))
	rest := j.Objective - j.p.Objective.Constant
	add := func(variable, index int, v float64) {
		j.objectives[j.parts.of(variable, index)] += v
		rest -= v
	}
	for _, t := range j.p.Objective.Terms {
		add(t.Variable, t.Index, t.Coef*j.entry(j.X, t.Variable, t.Index))
	}
	for _, t := range j.p.Quadratic {
		if t.Row == model.InObjective {
			add(t.Left.Variable, t.Left.Index, t.Coef*j.entry(j.X, t.Left.Variable, t.Left.Index)*j.entry(j.X, t.Right.Variable, t.Right.Index))
		}
	}
	for i := 0; i < len(j.objectives) && len(j.p.Outer)+len(j.p.Entropy) > 0; i++ {
		j.objectives[i] += rest
	}
}
