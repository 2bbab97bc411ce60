package lift

import (
	"cmp"
	"slices"

	"github.com/scsolve/scsolve/model"
)

// OuterCount returns the most plain terms that [Outer] adds to p.
func OuterCount(p *model.Problem) (count float64) {
	for _, group := range outerGroups(p.Outer) {
		support := 0.0
		for _, t := range group {
			for _, v := range t.Vector {
				if v != 0 {
					support++
				}
			}
		}
		support = min(support, float64(len(group[0].Vector)))
		count += support * (support + 1) / 2
	}
	return count
}

// Outer returns the valid problem p with plain terms in place of its outer terms.
// The two have the same answers, and share all that is unchanged.
func Outer(p *model.Problem) *model.Problem {
	return expand(p, func(int) bool { return true })
}

// expand replaces the outer terms of the chosen rows. It returns p if there are none.
func expand(p *model.Problem, chosen func(row int) bool) *model.Problem {
	if !slices.ContainsFunc(p.Outer, func(t model.OuterTerm) bool { return chosen(t.Row) }) {
		return p
	}
	q := *p
	q.Rows, q.Outer = slices.Clone(p.Rows), nil
	if p.Objective != nil {
		q.Objective = new(*p.Objective)
	}
	for _, group := range outerGroups(p.Outer) {
		switch row := group[0].Row; {
		case !chosen(row):
			q.Outer = append(q.Outer, group...)
		case row == model.InObjective:
			q.Objective.Terms = appendOuter(slices.Clip(q.Objective.Terms), group)
		default:
			q.Rows[row].Terms = appendOuter(slices.Clip(q.Rows[row].Terms), group)
		}
	}
	return &q
}

// outerGroups gathers the terms that share a row and a variable.
func outerGroups(terms []model.OuterTerm) [][]model.OuterTerm {
	return runs(terms, func(a, b model.OuterTerm) int { return cmp.Or(a.Row-b.Row, a.Variable-b.Variable) })
}

// runs sorts a copy of the terms and splits it into those that compare equal.
func runs[T any](terms []T, compare func(a, b T) int) (groups [][]T) {
	if !slices.IsSortedFunc(terms, compare) {
		terms = slices.SortedStableFunc(slices.Values(terms), compare)
	}
	for start, end := 0, 1; end <= len(terms); end++ {
		if end == len(terms) || compare(terms[start], terms[end]) != 0 {
			groups, start = append(groups, terms[start:end]), end
		}
	}
	return groups
}

func appendOuter(dst []model.Term, group []model.OuterTerm) []model.Term {
	n := len(group[0].Vector)
	var support []int
	for i := range n {
		if slices.ContainsFunc(group, func(t model.OuterTerm) bool { return t.Vector[i] != 0 }) {
			support = append(support, i)
		}
	}
	dst = slices.Grow(dst, len(support)*(len(support)+1)/2)
	for k, i := range support {
		for _, j := range support[k:] {
			coef := 0.0
			for _, t := range group {
				coef += t.Coef * t.Vector[i] * t.Vector[j]
			}
			if i != j {
				coef *= 2
			}
			if coef != 0 {
				dst = append(dst, model.Term{Variable: group[0].Variable, Index: i*n + j, Coef: coef})
			}
		}
	}
	return dst
}
