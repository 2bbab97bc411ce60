package main

import (
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/scsolve/scsolve"
)

func TestParseArgs(t *testing.T) {
	for line, want := range map[string]options{
		"--eps=1e-6 a --oracle Violated -q":   {files: []string{"a"}, eps: 1e-6, oracle: scsolve.Violated, quiet: true},
		"--time-limit 1.5 - -o -":             {files: []string{"-"}, timeLimit: 1500 * time.Millisecond, output: "-"},
		"-threads 2 --json=false -- --verify": {files: []string{"--verify"}, threads: 2},
		"--json verify svm help":              {files: []string{"svm", "help"}, json: true},
		"svm -positive -ve -o=b a":            {files: []string{"a"}, positive: "-ve", output: "b"},
		"-oracle violated -- svm":             {files: []string{"svm"}, oracle: scsolve.Violated},
		"svm --positive=--x a":                {files: []string{"a"}, positive: "--x"},
		"svm --positive -1 a":                 {files: []string{"a"}, positive: "-1"},
	} {
		if _, got, err := parseArgs(strings.Fields(line)); err != nil || !reflect.DeepEqual(*got, want) {
			t.Errorf("%s: got %+v and the error %v", line, *got, err)
		}
	}
}

func TestParseSize(t *testing.T) {
	for text, want := range map[string]int64{
		"1000": 1000, "1e3B": 1000, "2k": 2 << 10, "500MiB": 500 << 20, "1.5 GB": 3 << 29, "1T": 1 << 40,
		"": 0, "0": 0, "-1G": 0, "G": 0, "1iB": 0, "1GG": 0, "NaN": 0, "inf": 0, "1e30": 0, "8388608T": 0,
	} {
		if got, err := parseSize(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("parseSize(%q) = %d, %v, want %d", text, got, err, want)
		}
	}
}

// Every run would pay for gonum/plot and its fonts before it reads its file.
func TestStartIsLight(t *testing.T) {
	out, err := exec.Command("go", "list", "-deps", ".").Output()
	if err != nil {
		t.Fatal(err)
	}
	if heavy := "gonum.org/v1/plot"; slices.Contains(strings.Fields(string(out)), heavy) {
		t.Errorf("the command imports %s", heavy)
	}
}
