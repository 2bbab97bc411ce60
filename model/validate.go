package model

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Validate returns the first fault in the problem, naming its place. Rows and
// cone constraints are numbered from 1. Limits that contradict each other are no
// fault: they make the problem infeasible. A quadratic counts as convex if it would
// be so after a relative change of 1e-6 in its coefficients.
func (p *Problem) Validate() error {
	if p.err != nil {
		return p.err
	}
	if len(p.Variables) == 0 {
		return errors.New("the problem has no variables")
	}
	names := make(map[string]struct{}, len(p.Variables))
	for k := range p.Variables {
		v := &p.Variables[k]
		if err := errors.Join(claim(names, v.Name), v.validate()); err != nil {
			return fmt.Errorf("%s: %w", place("variable", shown(p.Auxiliary.Variables, k), v.Name), err)
		}
	}
	for i := range p.Rows {
		if err := p.validateRow(&p.Rows[i]); err != nil {
			return fmt.Errorf("%s: %w", p.placeOfRow(i), err)
		}
	}
	for k := range p.ConeConstraints {
		c := &p.ConeConstraints[k]
		err := p.validateConeConstraint(c)
		if err == nil && c.Dual != "" {
			err = claim(names, c.Dual)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", place("cone constraint", shown(p.Auxiliary.ConeConstraints, k), c.Name), err)
		}
	}
	if t := p.Trace; t.Kind > CappedTrace {
		return fmt.Errorf("trace: unknown kind %d", t.Kind)
	} else if t.Kind != FreeTrace && (!finite(t.Value) || t.Value <= 0) {
		return fmt.Errorf("trace: %v is not a positive number", t.Value)
	}
	if err := p.validateObjective(); err != nil {
		return fmt.Errorf("objective: %w", err)
	}
	return p.validateExtraTerms()
}

func place(kind string, position int, name string) string {
	if name == "" {
		return fmt.Sprintf("%s %d", kind, position+1)
	}
	return fmt.Sprintf("%s %d (%q)", kind, position+1, name)
}

// shown returns a position as it is without the auxiliary ones before it.
func shown(auxiliary []int, position int) int {
	before, _ := slices.BinarySearch(auxiliary, position)
	return position - before
}

func listed(auxiliary []int, position int) bool {
	_, found := slices.BinarySearch(auxiliary, position)
	return found
}

func claim(names map[string]struct{}, name string) error {
	if name == "" {
		return errors.New("it has no name")
	}
	before := len(names)
	if names[name] = struct{}{}; len(names) == before {
		return fmt.Errorf("the name %q is used twice", name)
	}
	return nil
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

func (v *Variable) validate() error {
	if err := v.Cone.CheckSize(v.Size); err != nil {
		return err
	}
	for side, bounds := range [2][]float64{v.Lower, v.Upper} {
		if bounds == nil {
			continue
		}
		if v.Cone > NonNeg {
			return fmt.Errorf("a %v variable takes no bounds; state them as rows", v.Cone)
		}
		if len(bounds) != v.Size {
			return fmt.Errorf("it has %d bounds for %d entries", len(bounds), v.Size)
		}
		for i, b := range bounds {
			if math.IsNaN(b) || math.IsInf(b, 1-2*side) {
				return fmt.Errorf("the %s bound of entry %d is %v", [2]string{"lower", "upper"}[side], i, b)
			}
		}
	}
	return nil
}

func (p *Problem) validateTerm(t Term) error {
	if t.Variable < 0 || t.Variable >= len(p.Variables) {
		return fmt.Errorf("there is no variable at position %d", t.Variable)
	}
	v := &p.Variables[t.Variable]
	if err := v.Cone.checkIndex(v.Size, t.Index); err != nil {
		return fmt.Errorf("variable %q: %w", v.Name, err)
	}
	if !finite(t.Coef) {
		return fmt.Errorf("a coefficient of %q is %v", v.Name, t.Coef)
	}
	return nil
}

// plainlyValid is the common case of validateTerm, small enough to be inlined.
func (p *Problem) plainlyValid(t Term) bool {
	if uint(t.Variable) >= uint(len(p.Variables)) {
		return false
	}
	// An index below the size is that of a vector's entry, or of one in a matrix's first row.
	return uint(t.Index) < uint(p.Variables[t.Variable].Size) && finite(t.Coef)
}

func (p *Problem) validateTerms(terms []Term) error {
	for _, t := range terms {
		if p.plainlyValid(t) {
			continue
		}
		if err := p.validateTerm(t); err != nil {
			return err
		}
	}
	return nil
}

func (p *Problem) validateRow(r *Row) error {
	if math.IsNaN(r.Min) || math.IsInf(r.Min, 1) {
		return fmt.Errorf("its min is %v", r.Min)
	}
	if math.IsNaN(r.Max) || math.IsInf(r.Max, -1) {
		return fmt.Errorf("its max is %v", r.Max)
	}
	return p.validateTerms(r.Terms)
}

func (p *Problem) validateConeConstraint(c *ConeConstraint) error {
	if c.Cone == Free || c.Cone.Parts() > 1 || !c.Cone.known() {
		return fmt.Errorf("its cone is %v, not one of nonneg, soc, rsoc and psd", c.Cone)
	}
	if err := c.Cone.CheckSize(c.Size); err != nil {
		return err
	}
	for _, t := range c.Terms {
		if uint(t.Entry) < uint(c.Size) && p.plainlyValid(t.Term) {
			continue
		}
		if err := c.Cone.checkIndex(c.Size, t.Entry); err != nil {
			return err
		}
		if err := p.validateTerm(t.Term); err != nil {
			return err
		}
	}
	for _, k := range c.Constants {
		if err := c.Cone.checkIndex(c.Size, k.Entry); err != nil {
			return err
		}
		if !finite(k.Value) {
			return fmt.Errorf("a constant is %v", k.Value)
		}
	}
	return nil
}

func (p *Problem) validateObjective() error {
	o := p.Objective
	switch {
	case o == nil:
		return nil
	case o.Sense > Max:
		return fmt.Errorf("unknown sense %d", o.Sense)
	case !finite(o.Constant):
		return fmt.Errorf("its constant is %v", o.Constant)
	}
	return p.validateTerms(o.Terms)
}
