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
