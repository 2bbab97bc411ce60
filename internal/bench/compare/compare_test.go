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
	args := []string{dir, "--scsolve", mock(t, `{"status":"optimal","objective":2}`), "--peers", "none", "--reference", references, "--out", dir, "--repeats", "2", "--strict", "--threads", "1"}
	if err := Run(t.Context(), args, &stdout, io.Discard); err != nil {
		t.Fatal(err)
	}
	for name, wants := range map[string][]string{
		"results.md":  {stdout.String(), "| good | **", "| off | wrong (", "| none | wrong (", "| scsolve | 1 of 3 |", "reference: none (optimal), off (3e-02)."},
		"results.tsv": {"good\tscsolve\toptimal\toptimal\t0.0001\t1\t2\t", "\ttrue\t1.67e-04\n"},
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
		"", "--what", "a.mps --eps nan", "a.mps --cutoff 0.5", "a.mps --repeats 0", "a.mps --time-limit 0s", "a.mps --resume", "a.mps --peer-memory 0",
		"--generate ball", "--generate ball:1,2,3", "--generate maxcut:3,3", "--generate sdp:1e9,1e9", "--generate lp:2,1 --peers other",
	} {
		args := append(strings.Fields(line), "--scsolve", mock(t, "{}"))
		if err := Run(t.Context(), args, io.Discard, io.Discard); !errors.Is(err, ErrUsage) {
			t.Errorf("%q gives %v", line, err)
		}
	}
}

func TestResumeRunsOnlyScsolveAgain(t *testing.T) {
	dir := t.TempDir()
	first, second := writeFile(t, dir, "a.cbf", ""), writeFile(t, dir, "b.cbf", "")
	run := func(value string, args ...string) (string, error) {
		program := mock(t, `{"status":"optimal","rounds":9,"objective":`+value+`,"seconds":`+value+`}`)
		var stdout bytes.Buffer
		err := Run(t.Context(), append(args, "--scsolve", program, "--baseline", program, "--peers", "none", "--out", dir, "--resume"), &stdout, io.Discard)
		return stdout.String(), err
	}
	if _, err := run("3.99", first, second); err != nil {
		t.Fatal(err)
	}
	table, err := run("0.99", first)
	for _, want := range []string{"| a | **0.990** | 3.99~ | 0.250 |", "| b | **3.99** | 3.99 | 1.00 |", "| **All** | 2 | 0.500 | 1.00 (b) |", "| †, 9, "} {
		if err != nil || !strings.Contains(table, want) {
			t.Errorf("got %v, and no %q in\n%s", err, want, table)
		}
	}
	if _, err := run("1", first, "--eps", "1e-6"); err == nil || !strings.Contains(err.Error(), "results.tsv:2: this run had --eps 0.0001") {
		t.Errorf("another tolerance gives %v", err)
	}
}

func TestRaceCutsOffAndJudgesPeers(t *testing.T) {
	program := mock(t, `{"status":"optimal","objective":1}`)
	peer := func(name, argument string) *solver {
		return &solver{name: name, kinds: []kind{cbfFile}, path: program, read: readJSON,
			command: func(job) ([]string, map[string]string) { return []string{argument}, nil }}
	}
	b := &bench{
		settings: &settings{eps: 1e-4, timeLimit: time.Hour, peerLimit: time.Hour, cutoff: 1, repeats: 1, threads: 1, strict: true},
		progress: io.Discard,
		own:      peer(ownName, "-"),
		rivals:   []*solver{peer("csdp", `{"status":"optimal","objective":3}`), peer("clp", "hang"), peer("sdpa", "-"), peer("dsdp", "hang")},
	}
	in := instance{kind: cbfFile, reference: reference{answer: answer{optimal, 1}}, write: func(io.Writer, *reference) error { return nil }}
	r, err := b.race(t.Context(), in, nil)
	if err != nil || r.finished("csdp") || !r.finished("sdpa") || !r.finished(ownName) || r.runs["clp"].status != cutOff || r.runs["dsdp"].status != cutOff {
		t.Errorf("got %+v, %v", r.runs, err)
	}
	if b.rivals[0].name != "sdpa" || b.rivals[1].name != "csdp" || len(b.rivals) != 4 {
		t.Errorf("the winner does not go first next time")
	}

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := b.race(ctx, in, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled race gives %v", err)
	}
}

func TestRatiosChargeWhatIsUnfinished(t *testing.T) {
	run := func(s status, value float64, milliseconds time.Duration) outcome {
		return outcome{answer: answer{s, value}, time: milliseconds * time.Millisecond, wall: 2 * milliseconds * time.Millisecond}
	}
	r := &report{settings: &settings{eps: 1e-6, timeLimit: 990 * time.Millisecond}}
	for _, c := range []struct {
		name      string
		own, peer outcome
		peerName  string
		want      ratio
	}{
		{"a|<b>", run(optimal, 1, 70), run(optimal, 1, 10), "scs", ratio{value: 4}},
		{"loose-1", run(optimal, 1, 10), run(optimal, 1.1, 30), "scs", ratio{value: 0.5}},
		{"loose-2", run(undecided, 0, 1), run(optimal, 1, 90), "scs", ratio{value: 10}},
		{"wrong", run(optimal, 1, 40), run(infeasible, 0, 1), "scs", ratio{value: 0.05}},
		{"cut", run(optimal, 1, 40), run(cutOff, 0, 190), "scs", ratio{0.25, true}},
		{"whole", run(optimal, 1, 35), run(optimal, 1, 5), "csdp", ratio{value: 4}},
	} {
		row := r.find(c.name)
		row.reference.answer, row.runs[ownName], row.runs[c.peerName] = answer{optimal, 1}, c.own, c.peer
		if got, _ := row.toPeers(); got != c.want {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
		r.put(row)
	}
	table := string(r.markdown())
	for _, want := range []string{`| a\|\<b\> |`, "| **All** | 6 | 3 | ≤1.00 | 10.0 (loose-2) |", "| loose | 2 | 1 | 2.24 |", "scsolve: loose-2 (scs).", "| scs | 3 of 5 | 1 | 2 |"} {
		if !strings.Contains(table, want) {
			t.Errorf("no %q in\n%s", want, table)
		}
	}
	ratios, tried := r.ratios(ownName)
	points := staircase(ratios, tried, 16)
	if want := (plotter.XYs{{X: 4, Y: 5.0 / 6}, {X: 16, Y: 5.0 / 6}}); !slices.Equal(points[len(points)-2:], want) {
		t.Errorf("the profile is %v", points)
	}
}

func TestShortReferencesAllowForTheirRounding(t *testing.T) {
	for text, want := range map[string]float64{"2.36e+02": 0.5, "-4.5e-01": 0.005, "0.75": 0, "1e3": 0} {
		if got := rounding(text); math.Abs(got-want) > 1e-15 {
			t.Errorf("%s gives %v, want %v", text, got, want)
		}
	}
}

func TestFoldersTellReferencesApart(t *testing.T) {
	table, err := readReferences(writeFile(t, t.TempDir(), "r.tsv", "a/x.mps.gz\t1\nb/x.mps\t2\na/y.mps\t3\n"))
	for path, want := range map[string]float64{"d/a/x.mps": 1, "b/x.mps.gz": 2, "c/x.mps": 0, "c/y.mps": 3} {
		if got := table.find(path); err != nil || got.value != want {
			t.Errorf("%s gives %v, %v", path, got, err)
		}
	}
}

func TestEnvironment(t *testing.T) {
	got := environment([]string{"OPENBLAS_CORETYPE=Haswell", "HOME=h", "OPENBLAS_L2_SIZE=512"}, 3)
	if !slices.Equal(got, []string{"HOME=h", "OPENBLAS_NUM_THREADS=3", "OMP_NUM_THREADS=3", "MKL_NUM_THREADS=3"}) {
		t.Errorf("got %q", got)
	}
}
