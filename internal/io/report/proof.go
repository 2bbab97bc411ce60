package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/model"
)

// minShare is the least share of a proof's weight that earns a constraint a line.
const minShare = 5e-4

// use is a constraint's part in a proof of infeasibility. Its weight is the
// size of its multiplier times its largest coefficient, whatever its units.
type use struct {
	position int // among the rows, followed by the cone constraints
	weight   float64
}

func uses(p *model.Problem, result *scsolve.Result) []use {
	var used []use
	add := func(position int, multiplier, coefficient float64) {
		if multiplier > 0 {
			used = append(used, use{position, multiplier * cmp.Or(coefficient, 1)})
		}
	}
	for i, y := range result.Multipliers {
		largest := 0.0
		for _, t := range p.Rows[i].Terms {
			largest = max(largest, math.Abs(t.Coef))
		}
		add(i, math.Abs(y), largest)
	}
	for k, z := range result.ConeMultipliers {
		size, largest := 0.0, 0.0
		for _, v := range z.Data {
			size = math.Hypot(size, v)
		}
		for _, v := range z.Factor {
			size += v * v
		}
		for _, t := range p.ConeConstraints[k].Terms {
			largest = max(largest, math.Abs(t.Coef))
		}
		add(len(p.Rows)+k, size, largest)
	}
	slices.SortStableFunc(used, func(a, b use) int { return cmp.Compare(b.weight, a.weight) })
	return used
}

// proof appends the constraints that a proof of infeasibility uses, heaviest first.
func (r *Report) proof(p *model.Problem, result *scsolve.Result) {
	used := uses(p, result)
	if len(used) == 0 {
		return
	}
	total := 0.0
	for _, u := range used {
		total += u.weight
	}
	r.line("")
	r.line("No point in the cones meets all of these. By weight in the proof:")
	for i, u := range used {
		if i == maxListed || u.weight < minShare*total {
			r.line(fmt.Sprintf("  and %d more; --output saves the multipliers.", len(used)-i))
			return
		}
		r.line(fmt.Sprintf("  %5.1f%%  %s", 100*u.weight/total, describe(p, result, u.position)))
	}
}

func describe(p *model.Problem, result *scsolve.Result, position int) string {
	if k := position - len(p.Rows); k >= 0 {
		c := &p.ConeConstraints[k]
		return fmt.Sprintf("%s (%v)", cmp.Or(c.Name, fmt.Sprintf("cone constraint %d", k+1)), c.Cone)
	}
	row := &p.Rows[position]
	name := cmp.Or(row.Name, fmt.Sprintf("row %d", position+1))
	if result.Multipliers[position] > 0 {
		return fmt.Sprintf("%s (at least %s)", name, Number(row.Min))
	}
	return fmt.Sprintf("%s (at most %s)", name, Number(row.Max))
}
