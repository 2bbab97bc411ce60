package model

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/linalg/quadratic"
)

// validateExtraTerms checks what a problem holds beyond its linear terms, which must be valid.
func (p *Problem) validateExtraTerms() error {
	if err := p.validateQuadratic(); err != nil {
		return err
	}
	for k := range p.Outer {
		t := &p.Outer[k]
		if err := p.validateOwner(t.Row); err != nil {
			return fmt.Errorf("outer term %d: %w", k+1, err)
		}
		if err := p.validateOuter(t); err != nil {
			return fmt.Errorf("%s: %w", p.placeOfRow(t.Row), err)
		}
	}
	for k := range p.Entropy {
		if err := p.validateOwner(InObjective); err != nil {
			return fmt.Errorf("entropy term %d: %w", k+1, err)
		}
		if err := p.validateEntropy(&p.Entropy[k]); err != nil {
			return fmt.Errorf("objective: %w", err)
		}
	}
	return cmp.Or(
		validatePositions("variables", p.Auxiliary.Variables, len(p.Variables)),
		validatePositions("rows", p.Auxiliary.Rows, len(p.Rows)),
		validatePositions("cone constraints", p.Auxiliary.ConeConstraints, len(p.ConeConstraints)),
	)
}

func (p *Problem) validateOwner(row int) error {
	switch {
	case row == InObjective && p.Objective == nil:
		return errors.New("it belongs to the objective, and the problem has none")
	case row < InObjective || row >= len(p.Rows):
		return fmt.Errorf("there is no row at position %d", row)
	}
	return nil
}

func (p *Problem) placeOfRow(row int) string {
	if row == InObjective {
		return "objective"
	}
	if listed(p.Auxiliary.Rows, row) {
		return fmt.Sprintf("a function in %q", p.Rows[row].Name)
	}
	return place("row", shown(p.Auxiliary.Rows, row), p.Rows[row].Name)
}

// shapeNeeded says whether a row, or the objective, must be convex, and whether concave.
func (p *Problem) shapeNeeded(row int) (convex, concave bool) {
	if row == InObjective {
		return p.Objective.Sense == Min, p.Objective.Sense == Max
	}
	return p.Rows[row].Max < NoBound, p.Rows[row].Min > -NoBound
}

func (p *Problem) validateQuadratic() error {
	plain := true // whether all terms are squares of the right sign
	for k := range p.Quadratic {
		t := &p.Quadratic[k]
		if err := p.validateOwner(t.Row); err != nil {
			return fmt.Errorf("quadratic term %d: %w", k+1, err)
		}
		for _, e := range [2]Entry{t.Left, t.Right} {
			if term := (Term{e.Variable, e.Index, t.Coef}); !p.plainlyValid(term) {
				if err := p.validateTerm(term); err != nil {
					return fmt.Errorf("%s: %w", p.placeOfRow(t.Row), err)
				}
			}
		}
		if plain {
			convex, concave := p.shapeNeeded(t.Row)
			plain = t.Left == t.Right && (!convex || t.Coef >= 0) && (!concave || t.Coef <= 0)
		}
	}
	if plain {
		return nil
	}
	terms := p.Quadratic
	if byRow := func(a, b QuadraticTerm) int { return a.Row - b.Row }; !slices.IsSortedFunc(terms, byRow) {
		terms = slices.SortedStableFunc(slices.Values(terms), byRow)
	}
	for len(terms) > 0 {
		end := 1
		for end < len(terms) && terms[end].Row == terms[0].Row {
			end++
		}
		if err := p.validateCurvature(terms[:end]); err != nil {
			return fmt.Errorf("%s: %w", p.placeOfRow(terms[0].Row), err)
		}
		terms = terms[end:]
	}
	return nil
}

// validateCurvature checks all the quadratic terms of one row, or of the objective.
func (p *Problem) validateCurvature(terms []QuadraticTerm) error {
	fails := func(sign float64) []Entry {
		var f quadratic.Form[Entry]
		for _, t := range terms {
			f.Add(t.Left, t.Right, sign*t.Coef)
		}
		return f.Nonconvex()
	}
	convex, concave := p.shapeNeeded(terms[0].Row)
	var culprits []Entry
	shape, reason := "convex", "a row with a max"
	if convex {
		culprits = fails(1)
	}
	if concave && culprits == nil {
		culprits, shape, reason = fails(-1), "concave", "a row with a min"
	}
	switch {
	case culprits == nil:
		return nil
	case convex && concave:
		return fmt.Errorf("it is quadratic in %s, so it is not convex with both a min and a max", p.listEntries(culprits))
	case terms[0].Row == InObjective && convex:
		reason = "an objective to minimise"
	case terms[0].Row == InObjective:
		reason = "an objective to maximise"
	}
	if concave {
		reason += " must be for the problem to be convex"
	} else {
		reason += " must be"
	}
	return fmt.Errorf("its quadratic part is not %s in %s, as that of %s", shape, p.listEntries(culprits), reason)
}

// entryName writes an entry as an expression in a problem file does.
func (p *Problem) entryName(e Entry) string {
	v := &p.Variables[e.Variable]
	switch row := e.Index / v.Size; {
	case v.Cone.Parts() == 0 && v.Size == 1:
		return v.Name
	case v.Cone.Parts() == 0:
		return fmt.Sprintf("%s[%d]", v.Name, e.Index)
	case row < v.Size:
		return fmt.Sprintf("%s[%d,%d]", v.Name, row, e.Index%v.Size)
	default:
		return fmt.Sprintf("%s[%d,%d,%d]", v.Name, row%v.Size, e.Index%v.Size, row/v.Size)
	}
}

func (p *Problem) listEntries(entries []Entry) string {
	const shown = 10
	slices.SortFunc(entries, func(a, b Entry) int { return cmp.Or(a.Variable-b.Variable, a.Index-b.Index) })
	var names []string
	for _, e := range entries[:min(shown, len(entries))] {
		names = append(names, p.entryName(e))
	}
	if len(entries) > shown {
		names = append(names, fmt.Sprintf("%d more", len(entries)-shown))
	}
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return names[0]
}

func (p *Problem) validateOuter(t *OuterTerm) error {
	if err := p.validateTerm(Term{Variable: t.Variable, Coef: t.Coef}); err != nil {
		return err
	}
	v := &p.Variables[t.Variable]
	switch {
	case v.Cone != PSD:
		return fmt.Errorf("an outer term needs a psd variable, and %q is %v", v.Name, v.Cone)
	case len(t.Vector) != v.Size:
		return fmt.Errorf("an outer term has %d numbers for %q, of order %d", len(t.Vector), v.Name, v.Size)
	}
	for i, c := range t.Vector {
		if !finite(c) {
			return fmt.Errorf("entry %d of an outer term of %q is %v", i, v.Name, c)
		}
	}
	return nil
}

func (p *Problem) validateEntropy(t *EntropyTerm) error {
	if err := p.validateTerm(Term{Variable: t.Variable, Coef: t.Weight}); err != nil {
		return err
	}
	v := &p.Variables[t.Variable]
	switch {
	case v.Cone == Free:
		return fmt.Errorf("%q is free, and only a variable in a cone has an entropy", v.Name)
	case t.Weight == 0:
		return fmt.Errorf("the entropy of %q has the weight 0", v.Name)
	case (t.Weight > 0) != (p.Objective.Sense == Min):
		return fmt.Errorf("it is not convex in %q: an entropy can only be maximised, and a relative entropy minimised", v.Name)
	case t.Reference == nil:
		return nil
	}
	if err := v.validateInterior(t.Reference); err != nil {
		return fmt.Errorf("the reference of the relative entropy of %q: %w", v.Name, err)
	}
	return nil
}

// validateInterior checks that r, in the variable's layout, is inside its cone.
func (v *Variable) validateInterior(r []float64) error {
	n := v.Size
	if len(r) != v.Cone.Len(n) {
		return fmt.Errorf("it has %d numbers, and needs %d", len(r), v.Cone.Len(n))
	}
	if i := slices.IndexFunc(r, func(c float64) bool { return !finite(c) }); i >= 0 {
		return fmt.Errorf("its entry %d is %v", i, r[i])
	}
	largest := max(slices.Max(r), -slices.Min(r))
	for part := range v.Cone.Parts() {
		m, sign := r[part*n*n:], float64(1-2*min(part, 1))
		for i := range n {
			for j := range i + 1 {
				if math.Abs(m[i*n+j]-sign*m[j*n+i]) > asymmetry*largest {
					return fmt.Errorf("it is not self-adjoint: see entries (%d,%d) and (%d,%d) of part %d", j, i, i, j, part)
				}
			}
		}
	}
	least, _, err := eja.Extremes(coneKinds[v.Cone].algebra(n), r)
	if err == nil && least <= 0 {
		err = fmt.Errorf("it must be inside the cone, and its least eigenvalue is %.3g", least)
	}
	return err
}

func validatePositions(kind string, positions []int, count int) error {
	for k, at := range positions {
		if at < 0 || at >= count || k > 0 && at <= positions[k-1] {
			return fmt.Errorf("auxiliary %s: position %d is out of range or out of order", kind, at)
		}
	}
	return nil
}
