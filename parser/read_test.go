package parser

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/scsolve/scsolve/model"
)

var unlimited = math.Inf(1)

func mustRead(t testing.TB, name, text string) *model.Problem {
	t.Helper()
	p, err := Read(strings.NewReader(text), name, Options{})
	if err == nil {
		err = p.Validate()
	}
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// spell prints a problem in full, with nil and empty slices alike.
func spell(p *model.Problem) string {
	return fmt.Sprintf("variables %v\nrows %v\ncones %v\ntrace %v\nobjective %v\nquadratic %v", p.Variables, p.Rows, p.ConeConstraints, p.Trace, p.Objective, p.Quadratic)
}

func wantProblem(t testing.TB, got, want *model.Problem) {
	t.Helper()
	if spell(got) != spell(want) {
		t.Errorf("got\n%.2000s\nwant\n%.2000s", spell(got), spell(want))
	}
}

// fault is one change to a good file, and a part of the error that it must cause.
type fault struct{ old, new, message string }

func wantFaults(t *testing.T, name, good string, faults []fault) {
	t.Helper()
	for _, f := range faults {
		if !strings.Contains(good, f.old) {
			t.Fatalf("the file has no %q", f.old)
		}
		_, err := Read(strings.NewReader(strings.Replace(good, f.old, f.new, 1)), name, Options{})
		if err == nil || !strings.Contains(err.Error(), f.message) {
			t.Errorf("with %q for %q: got %v, want %q", f.new, f.old, err, f.message)
		}
	}
}

func termOf(variable, index int, coef float64) model.Term {
	return model.Term{Variable: variable, Index: index, Coef: coef}
}

func entryOf(entry, variable, index int, coef float64) model.EntryTerm {
	return model.EntryTerm{Entry: entry, Term: termOf(variable, index, coef)}
}

func TestFormatOf(t *testing.T) {
	for path, want := range map[string]Format{
		"a.toml": TOML, "dir.mps/b.DAT-S.GZ": SDPA, "c.sdpa": SDPA, "d.1.Cbf.gz": CBF, "E.MPS": MPS, "q.qps": MPS, "l.Lp.gz": LP, "f.gz": 0, "mps": 0, "g.txt": 0,
	} {
		got, err := FormatOf(path)
		if got != want || (err == nil) != (want != 0) {
			t.Errorf("%s gives %v, %v", path, got, err)
		}
		if again, _ := ParseFormat(want.String()); again != want {
			t.Errorf("the name of %v parses as %v", want, again)
		}
	}
}

func TestPackedWindowsFilesAreReadAlike(t *testing.T) {
	for format, text := range map[Format]string{SDPA: sdpaSample, CBF: cbfSample, MPS: mpsSample, LP: lpSample} {
		var packed bytes.Buffer
		z := gzip.NewWriter(&packed)
		_, err := z.Write([]byte("\ufeff" + strings.ReplaceAll(text, "\n", "\r\n")))
		if err := errors.Join(err, z.Close()); err != nil {
			t.Fatal(err)
		}
		got, err := Read(&packed, "stdin", Options{Format: format})
		if err != nil {
			t.Fatal(err)
		}
		wantProblem(t, got, mustRead(t, "a."+format.String(), text))

		if _, err := Read(strings.NewReader(""), "a", Options{Format: format}); err == nil || err.Error() != "a: the file is empty" {
			t.Errorf("%v: an empty file gives %v", format, err)
		}
		if _, err := Read(strings.NewReader(text), "a", Options{Format: format, MemoryLimit: 900}); err == nil || !strings.Contains(err.Error(), "memory limit") {
			t.Errorf("%v: a tiny memory limit gives %v", format, err)
		}
	}
}

func TestEndlessValidLinesAreRefused(t *testing.T) {
	pack := func(text string) []byte {
		var b bytes.Buffer
		z := gzip.NewWriter(&b)
		if _, err := z.Write([]byte(text)); errors.Join(err, z.Close()) != nil {
			t.Fatal(err)
		}
		return b.Bytes()
	}
	bomb := append(pack("VER\n1\nVAR\n80000000 80000000\n"), bytes.Repeat(pack(strings.Repeat("F 1\n", 1<<18)), 300)...)
	if _, err := Read(bytes.NewReader(bomb), "a.cbf", Options{}); err == nil || !strings.Contains(err.Error(), "the same few lines") {
		t.Errorf("got %v", err)
	}
}

// fuzzReader checks that whatever is read is valid, and survives being written.
func fuzzReader(f *testing.F, format Format, seeds ...string) {
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		p, err := Read(bytes.NewReader(data), "in", Options{Format: format, Relax: true, MemoryLimit: 1 << 22})
		if err != nil {
			if !strings.HasPrefix(err.Error(), "in:") || strings.ContainsAny(err.Error(), "\n\x1b") {
				t.Fatalf("the error %q is not one line that names the file", err)
			}
			return
		}
		if len(p.Quadratic) > 0 && p.Validate() != nil { // convexity is not the reader's to judge
			p.Quadratic = nil
		}
		var out bytes.Buffer
		if err := Write(&out, p, format); err != nil {
			t.Fatal(err)
		}
		if _, err := Read(&out, "out", Options{Format: format}); err != nil {
			t.Fatal(err)
		}
	})
}

func FuzzSDPA(f *testing.F) { fuzzReader(f, SDPA, sdpaSample) }
func FuzzCBF(f *testing.F)  { fuzzReader(f, CBF, cbfSample) }
func FuzzMPS(f *testing.F)  { fuzzReader(f, MPS, mpsSample, mpsFixedSample) }
func FuzzQPS(f *testing.F) {
	fuzzReader(f, MPS, qpsSample, strings.Replace(qpsSample, "QUADOBJ", "QMATRIX", 1))
}
func FuzzLP(f *testing.F) {
	fuzzReader(f, LP, append([]string{lpSample, lpQuadraticSample}, lpDialects...)...)
}
