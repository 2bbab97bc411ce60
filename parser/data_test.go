package parser

import (
	"os"
	"path/filepath"
	"testing"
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
	for _, path := range dataFiles(t, "sdplib/*", "netlib/*", "cbf/*") {
		p, err := ReadFile(path, Options{Warn: func(message string) { t.Error(message) }})
		if err == nil {
			err = p.Validate()
		}
		if err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
}
