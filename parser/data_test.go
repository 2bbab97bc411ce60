package parser

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/scsolve/scsolve/model"
)

// dataFiles returns the benchmark files that match the patterns.
func dataFiles(t testing.TB, patterns ...string) []string {
	t.Helper()
	root := os.Getenv("SCSOLVE_DATA")
	if root == "" {
		t.Skip("SCSOLVE_DATA is not set")
	}
	var all []string
	for _, pattern := range patterns {
		files, err := filepath.Glob(filepath.Join(root, pattern))
		if err != nil || len(files) == 0 {
			t.Skipf("no files match %s in %s", pattern, root)
		}
		all = append(all, files...)
	}
	return all
}

func TestBenchmarkFilesAreRead(t *testing.T) {
	for _, path := range dataFiles(t, "sdplib/*", "netlib/*", "cbf/*", "qp/*") {
		p, err := ReadFile(path, Options{Warn: func(message string) { t.Error(message) }})
		if err == nil {
			err = p.Validate()
		}
		if err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func readData(t *testing.T, pattern string) *model.Problem {
	t.Helper()
	p, err := ReadFile(dataFiles(t, pattern)[0], Options{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestBenchmarkFilesSurviveRewriting(t *testing.T) {
	for pattern, format := range map[string]Format{
		"sdplib/arch0.*": SDPA, "sdplib/truss4.*": SDPA, "cbf/example_B.*": CBF, "cbf/sambal.*": CBF,
		"netlib/boeing2.*": MPS, "netlib/capri.*": MPS, "netlib/e226.*": MPS, "qp/CVXQP1_S.*": MPS, "qp/DUAL1.*": LP,
	} {
		p := readData(t, pattern)
		if format == CBF { // which joins neighbouring blocks
			p = through(t, p, format)
		}
		wantProblem(t, through(t, p, format), p)
	}
}

// The values are those published with the collections.
func TestOtherSolversFindThePublishedOptimum(t *testing.T) {
	for _, c := range []struct {
		pattern     string
		via, format Format
		optimum     float64
	}{
		{"sdplib/truss1.*", CBF, SDPA, -8.999996},
		{"sdplib/control1.*", TOML, SDPA, 17.78463},
		{"cbf/example_cbf_primal.*", CBF, SDPA, 0.75},
		{"netlib/afiro.*", MPS, SDPA, -464.75314286},
		{"netlib/afiro.*", SDPA, MPS, -464.75314286},
		{"netlib/forplan.*", MPS, MPS, -664.21896127},
		{"netlib/forplan.*", LP, MPS, -664.21896127},
		{"netlib/e226.*", CBF, MPS, -11.638929066},
		{"netlib/boeing2.*", TOML, MPS, -315.01872802},
	} {
		t.Run(c.pattern, func(t *testing.T) {
			wantOptimum(t, through(t, readData(t, c.pattern), c.via), c.format, c.optimum)
		})
	}
}

func BenchmarkReadFile(b *testing.B) {
	for _, path := range dataFiles(b, "sdplib/gpp500-1.*", "lp/osa_07.*", "qp/CONT-201.*", "cbf/qssp90.*", "cbf/nb_L2.*") {
		b.Run(filepath.Base(path), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := ReadFile(path, Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
