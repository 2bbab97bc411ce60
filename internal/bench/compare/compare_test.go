package compare

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/plot/plotter"
)

const mockVariable = "SCBENCH_MOCK_SOLVER"

// TestMain lets the test binary stand in for a solver. It prints the variable's
// value, or its argument if that is a JSON object, or hangs if told to.
func TestMain(m *testing.M) {
	reply := os.Getenv(mockVariable)
	switch {
	case reply == "":
		os.Exit(m.Run())
	case os.Args[1] == "hang":
		time.Sleep(time.Hour)
	case strings.HasPrefix(os.Args[1], "{"):
		reply = os.Args[1]
	}
	fmt.Println(reply)
}

// mock returns the path of a program that prints reply.
func mock(t *testing.T, reply string) string {
	t.Helper()
	t.Setenv(mockVariable, reply)
	t.Setenv("GORACE", "atexit_sleep_ms=0")
	path, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func writeFile(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestRunWritesAllReports(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"good.dat-s", "off.cbf", "none.mps", "notes.txt"} {
		writeFile(t, dir, name, "unread")
	}
	references := writeFile(t, dir, "r.tsv", "file\tvalue\nx/good.dat-s.gz\t2.0005\tnote\noff.cbf\t2.1\nnone.mps\tinfeasible\n")
	var stdout bytes.Buffer
	args := []string{dir, "--scsolve", mock(t, `{"status":"optimal","objective":2}`), "--peers", "none", "--reference", references, "--out", dir, "--repeats", "2"}
	if err := Run(t.Context(), args, &stdout, io.Discard); err != nil {
		t.Fatal(err)
	}
	for name, wants := range map[string][]string{
		"results.md":  {stdout.String(), "| good | **", "| off | wrong (", "| none | wrong (", "| Right | 1 of 3 |"},
		"results.tsv": {"good\tscsolve\t0.0001\toptimal\ttrue\t2\t1.67e-04\t"},
		"profile.svg": {"scsolve"},
	} {
		text, err := os.ReadFile(filepath.Join(dir, name))
		if name == "profile.svg" {
			err = errors.Join(err, xml.Unmarshal(text, new(struct{})))
		}
		for _, want := range wants {
			if err != nil || !bytes.Contains(text, []byte(want)) {
				t.Errorf("%s lacks %q (error %v):\n%s", name, want, err, text)
			}
		}
	}
}

func TestMisuse(t *testing.T) {
	for _, line := range []string{
		"", "--what", "a.mps --eps nan", "a.mps --cutoff 0.5", "a.mps --repeats 0", "a.mps --time-limit 0s",
		"--generate ball", "--generate ball:1,2,3", "--generate maxcut:3,3", "--generate sdp:1e9,1e9", "--generate lp:2,1 --peers other",
	} {
		args := append(strings.Fields(line), "--scsolve", mock(t, "{}"))
		if err := Run(t.Context(), args, io.Discard, io.Discard); !errors.Is(err, ErrUsage) {
			t.Errorf("%q gives %v", line, err)
		}
	}
}

func TestRaceCutsOffAndJudgesPeers(t *testing.T) {
	program := mock(t, `{"status":"optimal","objective":1}`)
	peer := func(name, argument string) *solver {
		return &solver{name: name, kinds: []kind{cbfFile}, path: program, read: readJSON,
			command: func(job) ([]string, map[string]string) { return []string{argument}, nil }}
	}
	b := &bench{
		settings: &settings{eps: 1e-4, timeLimit: time.Hour, cutoff: 1, repeats: 1, threads: 1},
		progress: io.Discard,
		own:      peer("own", "-"),
		rivals:   []*solver{peer("wrong", `{"status":"optimal","objective":3}`), peer("right", "-"), peer("slow", "hang")},
	}
	in := instance{kind: cbfFile, reference: reference{answer: answer{optimal, 1}}, write: func(io.Writer, *reference) error { return nil }}
	r, err := b.race(t.Context(), in)
	if err != nil || r.runs["wrong"].right || !r.runs["right"].right || !r.runs["own"].right || r.runs["slow"].status != cutOff {
		t.Errorf("got %+v, %v", r.runs, err)
	}
	if got := b.names(); !slices.Equal(got, []string{"own", "right", "wrong", "slow"}) {
		t.Errorf("the next order is %v", got)
	}

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := b.race(ctx, in); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled race gives %v", err)
	}
}

func TestSummaryCountsOnlyRightAnswers(t *testing.T) {
	right := func(d time.Duration) outcome { return outcome{answer: answer{status: optimal}, right: true, time: d} }
	wrong := outcome{answer: answer{status: optimal}, time: 1}
	r := &report{settings: &settings{}, solvers: []string{"own", "a", "b"}, results: []result{
		{name: "a|<b>", runs: map[string]outcome{"own": right(80), "a": right(10), "b": right(20)}},
		{runs: map[string]outcome{"own": right(10), "a": wrong, "b": right(20)}},
		{runs: map[string]outcome{"own": wrong, "a": right(10)}},
		{runs: map[string]outcome{"own": right(10), "a": wrong}},
	}}
	if mean, count := r.geometricMean(); math.Abs(mean-2) > 1e-12 || count != 2 {
		t.Errorf("the mean of 8 and 1/2 is %v, over %d", mean, count)
	}
	ratios, tried := r.ratios("own")
	points := staircase(ratios, tried, 16)
	if want := (plotter.XYs{{X: 1, Y: 0.5}, {X: 8, Y: 0.5}, {X: 8, Y: 0.75}, {X: 16, Y: 0.75}}); !slices.Equal(points[len(points)-4:], want) {
		t.Errorf("the profile is %v", points)
	}
	if table := r.markdown(); !bytes.Contains(table, []byte(`| a\|\<b\> |`)) || !bytes.Contains(table, []byte("| 3 of 4 | 2 of 4 | 2 of 2 |")) {
		t.Errorf("the table is\n%s", table)
	}
}

func TestShortReferencesAllowForTheirRounding(t *testing.T) {
	for text, want := range map[string]float64{"2.36e+02": 0.5, "-4.5e-01": 0.005, "0.75": 0, "1e3": 0} {
		if got := rounding(text); math.Abs(got-want) > 1e-15 {
			t.Errorf("%s gives %v, want %v", text, got, want)
		}
	}
}

func TestEnvironment(t *testing.T) {
	got := environment([]string{"OPENBLAS_CORETYPE=Haswell", "HOME=h", "OPENBLAS_L2_SIZE=512"}, 3)
	if !slices.Equal(got, []string{"HOME=h", "OPENBLAS_NUM_THREADS=3", "OMP_NUM_THREADS=3"}) {
		t.Errorf("got %q", got)
	}
}

// Each installed peer must reach answers known by construction, which checks its
// command, the reading of its output, and the generators.
func TestInstalledPeers(t *testing.T) {
	text := func(k kind, content string, a answer) instance {
		return instance{name: content, kind: k, reference: reference{answer: a}, write: func(w io.Writer, _ *reference) error {
			_, err := io.WriteString(w, content)
			return err
		}}
	}
	instances := []instance{
		text(pointsFile, "0,0\n6,8\n3,3\n", answer{optimal, 5}),
		text(sdpaFile, "1\n1\n-2\n1\n0 1 1 1 1\n1 1 1 1 1\n1 1 2 2 -1\n", answer{status: infeasible}),
		text(mpsFile, "NAME m FREE\nOBJSENSE\n MAX\nROWS\n N c\n L r\nCOLUMNS\n x c 2 r 1\nRHS\n b r 4\nENDATA\n", answer{optimal, 8}),
		text(mpsFile, "NAME m FREE\nROWS\n N c\n G r\nCOLUMNS\n x c -2 r 1\nRHS\n b r 4\nENDATA\n", answer{status: unbounded}),
		text(cbfFile, "VER\n1\nOBJSENSE\nMAX\nVAR\n4 1\nQR 4\nCON\n2 2\nL= 1\nL- 1\nOBJACOORD\n2\n2 1\n3 1\nACOORD\n2\n0 0 1\n1 1 1\nBCOORD\n2\n0 -2\n1 -1\n",
			answer{optimal, 2 * math.Sqrt2}),
	}
	for _, family := range []string{"lp:12,5", "socp:3,3,4", "sdp:5,4", "maxcut:5,4"} {
		in, err := generate(family, 1)
		if err != nil {
			t.Fatal(err)
		}
		in.reference.answer = answer{optimal, 25.0 / 4} // n²/4 on a complete graph; the others plant their own
		instances = append(instances, in)
	}
	for _, peer := range peerSolvers() {
		t.Run(peer.name, func(t *testing.T) {
			if !peer.locate(t.Context()) {
				t.Skip("not installed")
			}
			b := &bench{settings: &settings{eps: 1e-6, timeLimit: time.Minute, repeats: 1, threads: 1}, progress: io.Discard, own: peer}
			for _, in := range instances {
				if !slices.Contains(peer.kinds, in.kind) {
					continue
				}
				if r, err := b.race(t.Context(), in); err != nil || !r.runs[peer.name].right {
					t.Errorf("%q: got %+v, %v; want %+v", in.name, r.runs[peer.name], err, r.reference)
				}
			}
		})
	}
}
