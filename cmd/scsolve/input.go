package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/model"
	"github.com/scsolve/scsolve/parser"
)

// stdinPath stands for the standard input.
const stdinPath = "-"

// displayName returns what messages call an input.
func displayName(path string) string {
	if path == stdinPath {
		return "stdin"
	}
	return path
}

// readInput applies read to the file at path.
func readInput[T any](path string, read func(r io.Reader, name string) (T, error)) (T, error) {
	if path == stdinPath {
		return read(os.Stdin, displayName(path))
	}
	file, err := os.Open(path)
	if pathErr, failed := errors.AsType[*fs.PathError](err); failed {
		var none T
		return none, fmt.Errorf("cannot read %s: %w", path, pathErr.Err)
	}
	defer func() { _ = file.Close() }() // only read from
	return read(file, path)
}

// readProblem reads the command's first file.
func (o *options) readProblem() (*model.Problem, error) {
	if o.files[0] == stdinPath && o.format == 0 {
		return nil, usagef("the standard input needs --format toml, sdpa, cbf, mps or lp")
	}
	return readInput(o.files[0], func(r io.Reader, name string) (*model.Problem, error) {
		return o.parseProblem(r, name, func(message string) { o.note("warning: " + message) })
	})
}

func (o *options) parseProblem(r io.Reader, name string, warn func(string)) (*model.Problem, error) {
	if _, err := parser.FormatOf(name); err != nil && o.format == 0 {
		return nil, fmt.Errorf("%w; or give --format", err)
	}
	return parser.Read(r, name, parser.Options{Format: o.format, Relax: o.relax, MemoryLimit: o.memoryLimit, Warn: warn})
}

func (o *options) readSolution(path string, p *model.Problem) (*scsolve.Result, error) {
	return readInput(path, func(r io.Reader, name string) (*scsolve.Result, error) {
		return scsolve.ReadSolution(r, name, p, scsolve.ReadOptions{MemoryLimit: o.memoryLimit})
	})
}

// note prints remarks that --quiet holds back.
func (o *options) note(messages ...string) {
	if o.quiet {
		return
	}
	for _, message := range messages {
		printNote(message)
	}
}
