package main

import (
	"fmt"
	"io"
	"math"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/internal/io/report"
	"github.com/scsolve/scsolve/model"
)

type solveInput struct {
	problem *model.Problem
	start   *scsolve.Result
}

func runSolve(o *options) (exitCode, error) { return runJob(o, o.readSolveInput, solve) }

func (o *options) readSolveInput() (in solveInput, err error) {
	if in.problem, err = o.readProblem(); err != nil || o.warmStart == "" {
		return in, err
	}
	if in.start, err = o.readSolution(o.warmStart, in.problem); err != nil {
		return in, fmt.Errorf("--warm-start: %w", err)
	}
	if in.start.Status == scsolve.Undecided && in.start.Variables == nil {
		o.note("warning: " + o.warmStart + " holds no point, so the solve starts afresh")
		in.start = nil
	}
	return in, nil
}

func (o *options) settings(start *scsolve.Result, progress func(scsolve.Progress)) scsolve.Settings {
	return scsolve.Settings{
		Eps: o.eps, Oracle: o.oracle, Blocks: o.blocks, MaxRounds: o.maxRounds, Threads: o.threads, Seed: o.seed,
		MemoryLimit: o.memoryLimit, WarmStart: start, Progress: progress, Regret: o.verbose,
	}
}

func solve(j *job, in solveInput) (answer, error) {
	r, err := scsolve.Solve(j.ctx, in.problem, j.settings(in.start, j.progress()))
	if err != nil {
		return answer{}, err
	}
	r.Reason = j.reason(r.Status, r.Reason)
	// The rounds carry the last estimate of the gap, which the answer has overtaken.
	gap := math.Abs(r.Objective-r.Bound) / (1 + math.Abs(r.Objective) + math.Abs(r.Bound))
	if samples := j.history.Samples(); len(samples) > 0 && r.Status == scsolve.Optimal {
		last := samples[len(samples)-1]
		last.Gap = gap
		j.history.Observe(last)
	}
	return answer{
		status: r.Status, report: report.Solve(in.problem, r), summary: r.WriteSummary,
		whole: func(w io.Writer) error { return scsolve.WriteSolution(w, in.problem, r) },
		empty: r.Status == scsolve.Undecided && r.Variables == nil,
	}, nil
}
