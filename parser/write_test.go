package parser

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/scsolve/scsolve/internal/bench/planted"
	"github.com/scsolve/scsolve/model"
)

func written(t testing.TB, p *model.Problem, format Format) string {
	t.Helper()
	var b bytes.Buffer
	if err := Write(&b, p, format); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func through(t testing.TB, p *model.Problem, format Format) *model.Problem {
	t.Helper()
	return mustRead(t, "a."+format.String(), written(t, p, format))
}

func TestNumbersSurviveExactly(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	draw := func() float64 { return rng.NormFloat64() * math.Pow10(rng.IntN(36)-20) }
	p := &model.Problem{Variables: []model.Variable{{Name: "x", Size: 1}}}
	want := map[[2]float64]bool{} // each limit, with its row's coefficient
	for range 500 {
		row := model.Row{Terms: []model.Term{termOf(0, 0, draw()*1e200)}, Min: draw(), Max: draw()}
		p.Rows = append(p.Rows, row)
		want[[2]float64{row.Terms[0].Coef, row.Min}], want[[2]float64{-row.Terms[0].Coef, -row.Max}] = true, true
	}
	for _, format := range []Format{SDPA, CBF, MPS, LP} {
		q := through(t, through(t, p, format), MPS)
		found := 0
		for _, row := range q.Rows {
			for _, side := range [][2]float64{{row.Terms[0].Coef, row.Min}, {-row.Terms[0].Coef, -row.Max}} {
				if want[side] {
					found++
				} else if !math.IsInf(side[1], 0) {
					t.Errorf("%v: the inequality %v is new", format, side)
				}
			}
		}
		if found != len(want) {
			t.Errorf("%v: found %d of %d inequalities", format, found, len(want))
		}
	}
}

func TestOddNamesStayText(t *testing.T) {
	p := &model.Problem{Name: "one\n2\n\x1b[2J"}
	for k, name := range []string{"a b", "a_b", "a\nb", "*x", "$x", "'MARKER'", "marker", "RHS", "ENDATA", "QUADOBJ", "NAME", "-", "objective", "重量", strings.Repeat("é", 200)} {
		p.Variables = append(p.Variables, model.Variable{Name: name, Size: 1, Upper: []float64{5}})
		p.Rows = append(p.Rows, model.Row{Name: name, Terms: []model.Term{termOf(k, 0, 1)}, Min: 1, Max: 2})
	}
	for _, format := range []Format{SDPA, CBF, MPS, LP} {
		if text := written(t, p, format); strings.Contains(text, "\x1b") {
			t.Errorf("%v holds a control character", format)
		}
		through(t, p, format)
	}
	q := through(t, p, MPS)
	if len(q.Variables) != len(p.Variables) || len(q.Rows) != len(p.Rows) || q.Variables[1].Name != "a_b_2" || q.Rows[13].Name != "重量" {
		t.Errorf("got %s", spell(q))
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, os.ErrClosed }

func TestWriteErrors(t *testing.T) {
	one := func(cone model.Cone, size int) *model.Problem {
		return &model.Problem{Variables: []model.Variable{{Name: "v", Cone: cone, Size: size}}}
	}
	overflow := one(model.Free, 1)
	overflow.Objective = &model.Objective{Terms: []model.Term{termOf(0, 0, 1e308), termOf(0, 0, 1e308)}}
	entropy := one(model.NonNeg, 2)
	entropy.Objective, entropy.Entropy = &model.Objective{}, []model.EntropyTerm{{Weight: 1}}
	for _, c := range []struct {
		p       *model.Problem
		format  Format
		message string
	}{
		{one(model.Hermitian, 2), SDPA, `"v" is in the hermitian cone`},
		{one(model.Octonion, 2), CBF, `"v" is in the octonion cone`},
		{one(model.SOC, 2), MPS, `"v" is in the soc cone`},
		{mustRead(t, "a.dat-s", sdpaSample), MPS, "cone constraint 1 is in the psd cone"},
		{one(model.PSD, 100_000), SDPA, "CBF holds it"},
		{one(model.Free, 0), CBF, "size is 0"},
		{one(model.Free, 1), 0, "unknown format"},
		{overflow, SDPA, "overflows"}, {overflow, CBF, "overflows"}, {overflow, MPS, "overflows"}, {overflow, LP, "overflows"},
		{one(model.PSD, 2), LP, `"v" is in the psd cone`},
		{qpsProblem(), CBF, "quadratic terms"}, {qpsProblem(), SDPA, "quadratic terms"},
		{entropy, CBF, `entropy of "v"`}, {entropy, SDPA, `entropy of "v"`}, {entropy, MPS, `entropy of "v"`}, {entropy, LP, `entropy of "v"`},
	} {
		var b bytes.Buffer
		if err := Write(&b, c.p, c.format); err == nil || !strings.Contains(err.Error(), c.message) || b.Len() > 0 {
			t.Errorf("%v: got %v after %d bytes, want %q", c.format, err, b.Len(), c.message)
		}
	}
	if err := Write(fullDisk{}, one(model.Free, 1), MPS); !errors.Is(err, os.ErrClosed) {
		t.Errorf("a failed write gives %v", err)
	}
}

// wantOptimum has CSDP or Clp solve the problem as written in their format.
func wantOptimum(t *testing.T, p *model.Problem, format Format, want float64) {
	t.Helper()
	file := "a." + format.String()
	command, pattern := []string{"csdp", file}, `Dual objective value: (\S+)`
	if format == MPS {
		sense := "-minimize"
		if p.Objective.Sense == model.Max {
			sense = "-maximize"
		}
		command, pattern = []string{"clp", file, sense, "-solve"}, `Optimal objective (\S+)`
	}
	if _, err := exec.LookPath(command[0]); err != nil {
		t.Skipf("%s is not installed", command[0])
	}
	cmd := exec.CommandContext(t.Context(), command[0], command[1:]...)
	cmd.Dir, cmd.Env = t.TempDir(), append(os.Environ(), "OPENBLAS_NUM_THREADS=1")
	if err := os.WriteFile(filepath.Join(cmd.Dir, file), []byte(written(t, p, format)), 0o600); err != nil {
		t.Fatal(err)
	}
	output, err := cmd.Output() // CSDP exits with 3 on reduced accuracy
	match := regexp.MustCompile(pattern).FindSubmatch(output)
	if match == nil {
		t.Fatalf("%s gave no value (%v):\n%s", command[0], err, output)
	}
	if got, _ := strconv.ParseFloat(string(match[1]), 64); !(math.Abs(got-want) <= 1e-5*(1+math.Abs(want))) {
		t.Errorf("%s found %v, want %v", command[0], got, want)
	}
}

// negate turns min f into max -f, and back.
func negate(in *planted.Instance) {
	o := in.Problem.Objective
	flipped := model.Objective{Sense: model.Max - o.Sense, Constant: -o.Constant}
	for _, t := range o.Terms {
		flipped.Terms = append(flipped.Terms, termOf(t.Variable, t.Index, -t.Coef))
	}
	in.Problem.Objective, in.Objective = &flipped, -in.Objective
}

func TestOtherSolversFindThePlantedOptimum(t *testing.T) {
	conic := []model.Variable{
		{Name: "w", Cone: model.NonNeg, Size: 3}, {Name: "q", Cone: model.SOC, Size: 3},
		{Name: "r", Cone: model.RotatedSOC, Size: 4}, {Name: "X", Cone: model.PSD, Size: 3},
	}
	for seed := range uint64(6) {
		spec := planted.Spec{Seed: seed, Kind: planted.Optimum, Trace: model.TraceKind(seed % 3), Rows: 4}
		t.Run(fmt.Sprint("csdp ", seed), func(t *testing.T) {
			spec := spec
			spec.Variables, spec.General = conic, true
			in := planted.New(spec)
			for range 2 {
				wantOptimum(t, in.Problem, SDPA, in.Objective)
				wantOptimum(t, through(t, in.Problem, CBF), SDPA, in.Objective)
				negate(&in)
			}
		})
		t.Run(fmt.Sprint("clp ", seed), func(t *testing.T) {
			spec.Variables = []model.Variable{{Name: "w 1", Cone: model.NonNeg, Size: 9}}
			in := planted.New(spec)
			for range 2 {
				for _, format := range []Format{MPS, LP, CBF, SDPA} {
					wantOptimum(t, through(t, in.Problem, format), MPS, in.Objective)
				}
				negate(&in)
			}
		})
	}
}

// min 2(1,2)X(1,2)' with (1,-1)X(1,-1)' >= 1, entry by entry.
func TestOuterTermsAreWrittenOut(t *testing.T) {
	matrix := []model.Variable{{Name: "X", Cone: model.PSD, Size: 2}}
	outer := &model.Problem{
		Variables: matrix, Objective: &model.Objective{}, Rows: []model.Row{{Min: 1, Max: unlimited}},
		Outer: []model.OuterTerm{{Row: model.InObjective, Vector: []float64{1, 2}, Coef: 2}, {Vector: []float64{1, -1}, Coef: 1}},
	}
	entries := &model.Problem{
		Variables: matrix, Objective: &model.Objective{Terms: []model.Term{termOf(0, 0, 2), termOf(0, 1, 8), termOf(0, 3, 8)}},
		Rows: []model.Row{{Terms: []model.Term{termOf(0, 0, 1), termOf(0, 1, -2), termOf(0, 3, 1)}, Min: 1, Max: unlimited}},
	}
	for _, format := range []Format{SDPA, CBF} {
		if got, want := written(t, outer, format), written(t, entries, format); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func TestUnusedVariablesSuitCSDP(t *testing.T) {
	p := &model.Problem{
		Variables: []model.Variable{{Name: "x", Size: 2}, {Name: "r", Cone: model.RotatedSOC, Size: 2}, {Name: "q", Cone: model.SOC, Size: 1}},
		Rows:      []model.Row{{Terms: []model.Term{termOf(0, 0, 1)}, Min: 3, Max: 8}, {}},
		Objective: &model.Objective{Terms: []model.Term{termOf(0, 0, 1)}, Constant: -1},
	}
	wantOptimum(t, through(t, p, CBF), SDPA, 2)
	p.Objective.Sense = model.Max
	wantOptimum(t, p, SDPA, 7)
}
