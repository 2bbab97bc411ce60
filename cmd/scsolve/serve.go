package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/internal/io/progress"
	"github.com/scsolve/scsolve/internal/io/report"
	"github.com/scsolve/scsolve/internal/io/wire"
	"github.com/scsolve/scsolve/model"
	"golang.org/x/term"
)

// requestFlags are the flags that a request may carry.
const requestFlags = "eps oracle blocks time-limit max-rounds threads seed verbose " + readFlags

// runServe catches no signal: Ctrl-C ends the process, and the client starts another.
func runServe(*options) (exitCode, error) {
	if term.IsTerminal(int(os.Stdin.Fd())) {
		return exitUsage, usagef("serve talks to a program over pipes, and the standard input is a terminal")
	}
	return exitOK, wire.Serve(os.Stdin, os.Stdout, serveRequest)
}

func serveRequest(ctx context.Context, request *wire.Request, client wire.Client) (wire.Reply, error) {
	o, err := parseRequestFlags(request.Flags)
	if err != nil {
		return wire.Reply{}, err
	}
	if o.timeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, o.timeLimit)
		defer cancel()
	}
	in, err := o.readRequest(request, client)
	if err != nil {
		return wire.Reply{}, err
	}
	r, err := o.solveLogged(ctx, in, client)
	if err != nil {
		return wire.Reply{}, err
	}
	var text bytes.Buffer
	if request.Program == nil {
		err = scsolve.WriteSolution(&text, in.problem, r)
		return wire.Reply{JSON: text.Bytes()}, err
	}
	err = r.WriteSummary(&text)
	limited := r.Status == scsolve.Undecided && (ctx.Err() != nil || o.maxRounds > 0 && r.Rounds >= o.maxRounds)
	return wire.Reply{JSON: text.Bytes(), Answer: request.Program.Answer(r), Limited: limited}, err
}

func parseRequestFlags(given []string) (*options, error) {
	o := new(options)
	for _, text := range given {
		name, value, _ := strings.Cut(text, "=")
		if !slices.Contains(strings.Fields(requestFlags), name) {
			return nil, fmt.Errorf("a request takes no option %q", name)
		}
		if err := findFlag(name).field(o)(value); err != nil {
			return nil, fmt.Errorf("%s %q: %w", name, value, err)
		}
	}
	return o, nil
}

func (o *options) readRequest(request *wire.Request, client wire.Client) (in solveInput, err error) {
	if g := request.Program; g != nil {
		if in.problem, err = g.Problem(o.memoryLimit); err == nil {
			in.start, err = g.WarmStart(request.Start)
		}
		return in, err
	}
	if isStdin(request.Path) {
		return in, errors.New("the standard input carries the requests, so it cannot be the problem's file")
	}
	in.problem, err = readInput(request.Path, func(r io.Reader, name string) (*model.Problem, error) {
		return o.parseProblem(r, name, client.Warn)
	})
	if err != nil || len(request.Solution) == 0 {
		return in, err
	}
	in.start, err = scsolve.ReadSolution(bytes.NewReader(request.Solution), "the warm start", in.problem, scsolve.ReadOptions{MemoryLimit: o.memoryLimit})
	if err == nil && in.start.Variables == nil {
		in.start = nil
	}
	return in, err
}

func isStdin(path string) bool {
	file, fileErr := os.Stat(path)
	stdin, stdinErr := os.Stdin.Stat()
	return path == stdinPath || fileErr == nil && stdinErr == nil && os.SameFile(file, stdin)
}

// solveLogged solves, and writes the rounds and the report to log if the request is verbose.
func (o *options) solveLogged(ctx context.Context, in solveInput, log io.Writer) (*scsolve.Result, error) {
	if !o.verbose {
		return scsolve.Solve(ctx, in.problem, o.settings(in.start, nil))
	}
	j := &job{options: o, meter: progress.Log(log)}
	r, err := scsolve.Solve(ctx, in.problem, o.settings(in.start, j.progress()))
	j.meter.Finish()
	if err != nil {
		return nil, err
	}
	return r, report.Solve(in.problem, r).Write(log)
}
