package main

import (
	"bytes"
	"strings"
	"testing"
)

func TestCommands(t *testing.T) {
	for _, c := range []struct {
		line           string
		code           int
		stdout, stderr string
	}{
		{"", 2, "", "Usage"},
		{"--help", 0, "scbench compare", ""},
		{"other", 2, "", `unknown command "other"`},
		{"paper --help", 0, "Usage: scbench paper", ""},
		{"compare --help", 0, "--cutoff", ""},
		{"compare", 2, "", "give files"},
		{"compare missing.mps", 1, "", "missing.mps"},
	} {
		var stdout, stderr bytes.Buffer
		code := run(strings.Fields(c.line), &stdout, &stderr)
		if code != c.code || !strings.Contains(stdout.String(), c.stdout) || !strings.Contains(stderr.String(), c.stderr) {
			t.Errorf("%q: exit %d\n%s%s", c.line, code, &stdout, &stderr)
		}
	}
}
