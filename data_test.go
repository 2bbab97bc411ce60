package scsolve_test

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/parser"
)

// quickFiles are the benchmark files that are solved in a moment, by directory and ending.
var quickFiles = map[string]string{
	"netlib/*.mps.gz":   "afiro adlittle blend boeing2 bore3d capri e226 israel kb2 recipe sc105 scagr7 scsd1 share2b stocfor1",
	"sdplib/*.dat-s.gz": "control1 gpp100 infd1 infp1 mcp100 mcp250-1 qap5 theta1 truss1 truss4",
	"cbf/*.cbf.gz":      "sambal nb nb_L2_bessel chainsing_1000_1",
	"cbf/*.cbf":         "example_cbf_primal",
}

func TestBenchmarkFilesMeetTheirReferences(t *testing.T) {
	dir := os.Getenv("SCSOLVE_DATA")
	if dir == "" {
		t.Skip("SCSOLVE_DATA is not set")
	}
	table, err := os.ReadFile(filepath.Join(dir, "reference.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	references := map[string]string{}
	for line := range strings.Lines(string(table)) {
		if fields := strings.Fields(line); len(fields) > 1 {
			references[fields[0]] = fields[1]
		}
	}
	for pattern, names := range quickFiles {
		for name := range strings.FieldsSeq(names) {
			file := strings.Replace(pattern, "*", name, 1)
			t.Run(name, func(t *testing.T) {
				p, err := parser.ReadFile(filepath.Join(dir, file), parser.Options{})
				if err != nil {
					t.Fatal(err)
				}
				if want, err := strconv.ParseFloat(references[file], 64); err == nil {
					wantOptimum(t, solveTo(t, scsolve.Optimal, p, scsolve.Settings{}), want)
				} else if r := solveVerified(t, p, scsolve.Settings{}); r.Status.String() != references[file] {
					t.Errorf("the status is %v (%s), want %q", r.Status, r.Reason, references[file])
				}
			})
		}
	}
}
