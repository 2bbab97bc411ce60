package model

import (
	"math"
	"strings"
	"testing"
)

func validProblem() *Problem {
	return &Problem{
		Variables:       []Variable{{Name: "x", Size: 2}, {Name: "H", Cone: Hermitian, Size: 2}},
		Rows:            []Row{{Name: "r", Terms: []Term{{1, 5, 1}}, Min: 2, Max: 1}},
		ConeConstraints: []ConeConstraint{{Cone: PSD, Size: 2, Terms: []EntryTerm{{1, Term{0, 1, 1}}}, Constants: []EntryConstant{{3, 1}}}},
		Objective:       &Objective{},
	}
}

func TestValidate(t *testing.T) {
	if err := validProblem().Validate(); err != nil {
		t.Fatal(err)
	}
	nan, inf := math.NaN(), math.Inf(1)
	for want, spoil := range map[string]func(p *Problem){
		"no variables":                        func(p *Problem) { p.Variables = nil },
		"variable 1: it has no name":          func(p *Problem) { p.Variables[0].Name = "" },
		"unknown cone(9)":                     func(p *Problem) { p.Variables[0].Cone = 9 },
		"above the limit":                     func(p *Problem) { p.Variables[1].Size = 1e9 },
		"1 bounds for 2 entries":              func(p *Problem) { p.Variables[0].Upper = []float64{1} },
		"lower bound of entry 1 is +Inf":      func(p *Problem) { p.Variables[0].Lower = []float64{0, inf} },
		"takes no bounds":                     func(p *Problem) { p.Variables[1].Lower = []float64{0, 0} },
		`row 1 ("r"): its min is NaN`:         func(p *Problem) { p.Rows[0].Min = nan },
		"its max is -Inf":                     func(p *Problem) { p.Rows[0].Max = -inf },
		"no variable at position 2":           func(p *Problem) { p.Rows[0].Terms[0].Variable = 2 },
		"index 8 is out of range":             func(p *Problem) { p.Rows[0].Terms[0].Index = 8 },
		"entry (0,0) of part 1":               func(p *Problem) { p.Rows[0].Terms[0].Index = 4 },
		"cone constraint 1: entry (1,0)":      func(p *Problem) { p.ConeConstraints[0].Terms[0].Entry = 2 },
		"its cone is hermitian":               func(p *Problem) { p.ConeConstraints[0].Cone = Hermitian },
		"a constant is NaN":                   func(p *Problem) { p.ConeConstraints[0].Constants[0].Value = nan },
		`the name "x" is used twice`:          func(p *Problem) { p.ConeConstraints[0].Dual = "x" },
		"trace: 0 is not a positive number":   func(p *Problem) { p.Trace.Kind = CappedTrace },
		"objective: unknown sense":            func(p *Problem) { p.Objective.Sense = 2 },
		`objective: a coefficient of "x" is `: func(p *Problem) { p.Objective.Terms = []Term{{0, 0, inf}} },
	} {
		p := validProblem()
		spoil(p)
		if err := p.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestValidateExtraTerms(t *testing.T) {
	x0, x1, h := Entry{0, 0}, Entry{0, 1}, Entry{1, 5}
	valid := func() *Problem {
		p := validProblem()
		p.Variables = append(p.Variables, Variable{Name: "X", Cone: PSD, Size: 2})
		p.Rows = append(p.Rows, Row{Name: "q", Min: -1, Max: NoBound})
		p.Quadratic = []QuadraticTerm{{1, h, h, -1}, {InObjective, x0, x0, 1}, {InObjective, x1, x0, -4}, {InObjective, x1, x1, 4}}
		p.Outer = []OuterTerm{{0, 2, []float64{1, 1}, 1}}
		p.Entropy = []EntropyTerm{{1, 1, []float64{1, 0, 0, 1, 0, 0.5, -0.5, 0}}}
		p.Auxiliary = Auxiliary{Variables: []int{0, 2}, Rows: []int{1}}
		return p
	}
	if err := valid().Validate(); err != nil {
		t.Fatal(err)
	}
	for want, spoil := range map[string]func(p *Problem){
		"objective: its quadratic part is not convex in x[0] and x[1]":     func(p *Problem) { p.Quadratic[3].Coef = 3.999 },
		`a function in "q": its quadratic part is not concave in H[0,1,1]`: func(p *Problem) { p.Quadratic[0].Coef = 1e-40 },
		"not concave in x[0], as that of an objective to maximise":         func(p *Problem) { p.Objective.Sense = Max },
		"not convex with both a min and a max":                             func(p *Problem) { p.Rows[1].Max = 1 },
		"quadratic term 1: there is no row at position 2":                  func(p *Problem) { p.Quadratic[0].Row = 2 },
		"quadratic term 2: it belongs to the objective":                    func(p *Problem) { p.Objective = nil },
		"index 2 is out of range":                                          func(p *Problem) { p.Quadratic[1].Right.Index = 2 },
		`a coefficient of "x" is NaN`:                                      func(p *Problem) { p.Quadratic[1].Coef = math.NaN() },
		"outer term 1: there is no row":                                    func(p *Problem) { p.Outer[0].Row = -2 },
		"needs a psd variable":                                             func(p *Problem) { p.Outer[0].Variable = 1 },
		"has 0 numbers":                                                    func(p *Problem) { p.Outer[0].Vector = nil },
		"entry 1 of an outer term":                                         func(p *Problem) { p.Outer[0].Vector[1] = math.Inf(1) },
		`"x" is free`:                                                      func(p *Problem) { p.Entropy[0].Variable = 0 },
		"an entropy can only be maximised":                                 func(p *Problem) { p.Entropy[0].Weight = -1 },
		"it has 8 numbers, and needs 4":                                    func(p *Problem) { p.Entropy[0].Variable = 2 },
		"not self-adjoint":                                                 func(p *Problem) { p.Entropy[0].Reference[6] = 0.5 },
		"must be inside the cone":                                          func(p *Problem) { p.Entropy[0].Reference[0] = 0.2 },
		"auxiliary variables: position 0":                                  func(p *Problem) { p.Auxiliary.Variables[1] = 0 },
	} {
		p := valid()
		spoil(p)
		if err := p.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
