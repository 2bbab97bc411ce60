package scsolve_test

import (
	"bytes"
	"context"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/model"
)

// pathOfPairs maximises the sum of the links of a path of even order, where each
// two neighbours on the diagonal sum to two. In a complex matrix, every other link
// is imaginary. Each link is at most one, and all can be.
func pathOfPairs(cone model.Cone, n int) (p *model.Problem, optimum float64) {
	p = &model.Problem{Variables: []model.Variable{{Name: "X", Cone: cone, Size: n}}, Objective: &model.Objective{Sense: model.Max}}
	for i := range n - 1 {
		link := i*(n+1) + 1 + (cone.Parts()-1)*(i%2)*n*n
		pair := []model.Term{{Index: i * (n + 1), Coef: 1}, {Index: (i + 1) * (n + 1), Coef: 1}}
		p.Objective.Terms = append(p.Objective.Terms, model.Term{Index: link, Coef: 1})
		p.Rows = append(p.Rows, model.Row{Name: "pair" + strconv.Itoa(i), Min: 2, Max: 2, Terms: pair})
	}
	return p, float64(n - 1)
}

// abovePath minimises the trace of a diagonal matrix that is above the path's
// adjacency matrix. The degrees do it.
func abovePath(n int) (p *model.Problem, optimum float64) {
	p = &model.Problem{Variables: []model.Variable{{Name: "d", Size: n}}, Objective: &model.Objective{}}
	c := model.ConeConstraint{Name: "above", Cone: model.PSD, Size: n}
	for i := range n {
		p.Objective.Terms = append(p.Objective.Terms, model.Term{Index: i, Coef: 1})
		if c.Terms = append(c.Terms, model.EntryTerm{Entry: i * (n + 1), Term: model.Term{Index: i, Coef: 1}}); i > 0 {
			c.Constants = append(c.Constants, model.EntryConstant{Entry: (i-1)*n + i, Value: -1})
		}
	}
	p.ConeConstraints = append(p.ConeConstraints, c)
	return p, 2 * float64(n-1)
}

func solveLarge(ctx context.Context, t *testing.T, p *model.Problem, s scsolve.Settings) *scsolve.Result {
	t.Helper()
	r, err := scsolve.Solve(ctx, p, s)
	if err != nil {
		t.Fatal(err)
	}
	var file bytes.Buffer
	if err := scsolve.WriteSolution(&file, p, r); err != nil {
		t.Fatal(err)
	}
	saved, err := scsolve.ReadSolution(&file, "saved", p, scsolve.ReadOptions{})
	if err == nil {
		err = scsolve.Verify(p, saved)
	}
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestEveryWayToHoldAMatrixGivesAnAnswerThatVerifies(t *testing.T) {
	for name, build := range map[string]func(int) (*model.Problem, float64){
		"real":       func(n int) (*model.Problem, float64) { return pathOfPairs(model.PSD, n) },
		"complex":    func(n int) (*model.Problem, float64) { return pathOfPairs(model.Hermitian, n) },
		"inequality": abovePath,
	} {
		for _, n := range []int{30, 510} {
			for _, blocks := range []scsolve.Blocks{scsolve.ChordalBlocks, scsolve.FactoredBlocks} {
				t.Run(name+strconv.Itoa(n)+blocks.String(), func(t *testing.T) {
					p, want := build(n)
					r := solveLarge(t.Context(), t, p, scsolve.Settings{Eps: 1e-5, Blocks: blocks})
					if r.Status != scsolve.Optimal || r.Blocks != blocks.String() || !(math.Abs(r.Objective-want) <= 1e-4*want) {
						t.Errorf("%v (%s) on %s blocks, at %g for %g", r.Status, r.Reason, r.Blocks, r.Objective, want)
					}
				})
			}
		}
	}
}

func TestPiecesProveInfeasibilityAndUnboundedness(t *testing.T) {
	settings := scsolve.Settings{Blocks: scsolve.ChordalBlocks}
	variable, want := pathOfPairs(model.PSD, 30)
	variable.Rows = append(variable.Rows, model.Row{Name: "more", Terms: variable.Objective.Terms, Min: want + 1, Max: math.Inf(1)})
	inequality, want := abovePath(30)
	inequality.Rows = append(inequality.Rows, model.Row{Name: "less", Terms: inequality.Objective.Terms, Min: math.Inf(-1), Max: want - 1})
	loose, _ := pathOfPairs(model.PSD, 30)
	loose.Rows = loose.Rows[:10]
	for p, want := range map[*model.Problem]scsolve.Status{variable: scsolve.Infeasible, inequality: scsolve.Infeasible, loose: scsolve.Unbounded} {
		if r := solveLarge(t.Context(), t, p, settings); r.Status != want {
			t.Errorf("%v (%s), want %v", r.Status, r.Reason, want)
		}
	}
}

func TestBlocksAreChosenByTimeAndMemory(t *testing.T) {
	small, _ := pathOfPairs(model.PSD, 6)
	if r := solveLarge(t.Context(), t, small, scsolve.Settings{}); r.Blocks != "dense" {
		t.Errorf("order 6 is held %s", r.Blocks)
	}
	large, _ := pathOfPairs(model.PSD, 3000)
	if r := solveLarge(t.Context(), t, large, scsolve.Settings{Eps: 1e-2, MemoryLimit: 30 << 20}); r.Status != scsolve.Optimal || r.Blocks == "dense" {
		t.Errorf("order 3000 is held %s, and is %v", r.Blocks, r.Status)
	}
	large.Variables[0].Size = 200_000_000
	large.Rows, large.Objective.Terms = large.Rows[:0], large.Objective.Terms[:1]
	for _, blocks := range []scsolve.Blocks{scsolve.AutoBlocks, scsolve.ChordalBlocks, scsolve.FactoredBlocks} {
		if _, err := scsolve.Solve(t.Context(), large, scsolve.Settings{Blocks: blocks}); err == nil || !strings.Contains(err.Error(), "needs about") {
			t.Errorf("%v: the error is %v", blocks, err)
		}
	}
}

func TestFactorIsInterruptedAndResumed(t *testing.T) {
	p, _ := abovePath(600)
	settings := scsolve.Settings{Blocks: scsolve.FactoredBlocks}
	whole := solveLarge(t.Context(), t, p, settings)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	settings.Progress = func(at scsolve.Progress) {
		if at.Round == whole.Rounds*3/4 {
			cancel()
		}
	}
	part := solveLarge(ctx, t, p, settings)
	if part.Rounds != whole.Rounds*3/4 {
		t.Fatalf("it ran to round %d of %d", part.Rounds, whole.Rounds)
	}
	settings.Progress, settings.WarmStart = nil, part
	if rest := solveLarge(t.Context(), t, p, settings); rest.Status != scsolve.Optimal || rest.Rounds >= whole.Rounds {
		t.Errorf("%v after %d more rounds, against %d from the start", rest.Status, rest.Rounds, whole.Rounds)
	}
}
