package paper

import (
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot/plotter"

	"github.com/scsolve/scsolve/mwu"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func output(t *testing.T, args ...string) string {
	t.Helper()
	var out strings.Builder
	must(t, Run(args, &out, io.Discard))
	return out.String()
}

func TestRunDrawsFiguresWithinBounds(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	report := output(t, "--figures", dir, "--trials", "2", "--only", "levels,regret,descent")
	if got := strings.Count(report, " | 0 | "); got != 8 {
		t.Errorf("%d of 8 sets stay within their bounds:\n%s", got, report)
	}
	for _, name := range []string{"levels", "regret-cones", "regret-balls", "ball-descent"} {
		file, err := os.Open(filepath.Join(dir, name+".png"))
		must(t, err)
		_, err = png.Decode(file)
		must(t, err)
		must(t, file.Close())
	}
}

func TestOnlyTheSeedChangesTheTables(t *testing.T) {
	tables := func(seed, threads string) string {
		return output(t, "--only", "margins,optimism", "--trials", "2", "--gap", "0.1", "--seed", seed, "--threads", threads)
	}
	if first := tables("1", "1"); first != tables("1", "2") || first == tables("2", "2") {
		t.Error("the tables must depend on the seed and not on the threads")
	}
}

func TestGenerator(t *testing.T) {
	data := newDataSet(3, rand.New(rand.NewPCG(1, 1)))
	for x := range slices.Chunk(data.points, 3) {
		if floats.Norm(x, 2) > 1 {
			t.Fatalf("%v is outside the ball", x)
		}
	}
	if margin := data.margin(data.planted); margin < plantedMargin || margin > 1.1*plantedMargin {
		t.Errorf("the planted margin is %v", margin)
	}
}

func TestMeanRatioIsNearThePapers(t *testing.T) {
	ratios, _, err := (&study{seed: 1, count: 20}).margins(2, 1000)
	must(t, err)
	if mean := stat.Mean(ratios, nil); !(math.Abs(mean-0.993) <= 0.02) {
		t.Errorf("the mean ratio is %v", mean)
	}
}

func TestOptimismIsTenTimesQuicker(t *testing.T) {
	const target = 1e-3
	data := newDataSet(2, rand.New(rand.NewPCG(2, 2)))
	optimistic, err := data.game(mwu.Settings{Optimistic: true})
	must(t, err)
	quick, err := optimistic.Run(t.Context(), target, 20_000)
	must(t, err)
	plain, err := data.game(mwu.Settings{})
	must(t, err)
	slow, err := plain.Run(t.Context(), target, 10*optimistic.Rounds())
	must(t, err)
	if !(quick <= target && slow > target) {
		t.Errorf("gap %v after %d optimistic rounds, %v after %d plain", quick, optimistic.Rounds(), slow, plain.Rounds())
	}
}

func TestCrossing(t *testing.T) {
	square := func(u plotter.XY) (float64, error) { return u.X * u.X, nil }
	for level, want := range map[float64]bool{0.09: true, 2: false} {
		point, found, err := crossing(square, level, plotter.XY{}, plotter.XY{X: 1})
		must(t, err)
		if found != want || found && math.Abs(point.X-0.3) > 1e-3 {
			t.Errorf("level %v: got %v, %v", level, point, found)
		}
	}
}

func TestUsage(t *testing.T) {
	if help := output(t, "--help"); !strings.Contains(help, "--seed") {
		t.Errorf("help is %q", help)
	}
	for arg, want := range map[string]string{
		"--trials=0": "--trials", "--gap=NaN": "--gap", "--only=x": "levels", "--colour": "unknown flag", "extra": "unexpected",
	} {
		if err := Run([]string{arg}, io.Discard, io.Discard); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", arg, err)
		}
	}
}
