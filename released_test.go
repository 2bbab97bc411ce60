package scsolve_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/parser"
)

// The first release wrote every file in testdata/released, the problems too.
func TestFilesOfTheFirstRelease(t *testing.T) {
	paths, err := filepath.Glob("testdata/released/*.json")
	if err != nil || len(paths) < 10 {
		t.Fatal(paths, err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			p, err := parser.ReadFile(strings.TrimSuffix(path, ".json"), parser.Options{})
			if err != nil {
				t.Fatal(err)
			}
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			r, err := solutionFromText(string(text), p)
			if err != nil || r.Rule != 1 {
				t.Fatalf("got %+v, %v", r, err)
			}
			if err := scsolve.Verify(p, r); err != nil {
				t.Errorf("under its own rule: %v", err)
			}
			checkSameResult(t, throughSolutionFile(t, p, r), r)

			// That release called two discs that do not meet optimal, beside a large row.
			r.Rule, r.Bound = 0, math.NaN()
			if err := scsolve.Verify(p, r); (err != nil) != strings.Contains(path, "excused") {
				t.Errorf("under today's rule: %v", err)
			}
			if r.Rule = 3; scsolve.Verify(p, r) == nil {
				t.Error("an unknown rule is applied")
			}
		})
	}
}
