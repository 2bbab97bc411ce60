package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/internal/io/chart"
	"github.com/scsolve/scsolve/internal/io/outfile"
	"github.com/scsolve/scsolve/internal/io/progress"
	"github.com/scsolve/scsolve/internal/io/report"
	"github.com/scsolve/scsolve/internal/io/textio"
	"github.com/scsolve/scsolve/model"
	"golang.org/x/term"
)

// job is what the commands that iterate have in common: limits, signals, progress and outputs.
type job struct {
	*options
	ctx context.Context

	outputFile, plotFile *outfile.File // nil unless asked for
	draw                 func(chart.Chart, io.Writer) error
	meter                *progress.Meter // nil if no progress is shown
	history              progress.History
}

// answer is a job's result in the forms that it can be handed over.
type answer struct {
	status  scsolve.Status
	report  *report.Report
	summary func(io.Writer) error // for --json
	whole   func(io.Writer) error // for --output
	empty   bool                  // the job was stopped before it had a point
}

// runJob checks the outputs, reads the input, solves, and hands the answer over.
func runJob[T any](o *options, read func() (T, error), solve func(*job, T) (answer, error)) (exitCode, error) {
	o.eps = cmp.Or(o.eps, scsolve.DefaultEps)
	ctx, caught := stopContext(o.timeLimit)
	j := &job{options: o, ctx: ctx, meter: newMeter(o)}
	if o.output != "" || o.plot != "" || o.verbose {
		<-caught // from here on, an outsider can tell that the job has begun
	}
	if err := j.prepareOutputs(); err != nil {
		return exitError, err
	}
	input, err := unlessStopped(ctx, read)
	if errors.Is(err, errStopped) {
		return j.deliver(j.unreadAnswer())
	} else if err != nil {
		return exitError, err
	}
	a, err := solve(j, input)
	if j.meter != nil {
		j.meter.Finish()
	}
	if err != nil {
		return exitError, fmt.Errorf("%s: %w", displayName(o.files[0]), err)
	}
	return j.deliver(a)
}

func newMeter(o *options) *progress.Meter {
	if o.verbose {
		return progress.Log(os.Stderr)
	}
	if o.quiet {
		return nil
	}
	columns, _, err := term.GetSize(int(os.Stderr.Fd()))
	if err != nil { // not a terminal
		return nil
	}
	return progress.Live(os.Stderr, cmp.Or(columns, 80))
}

func (j *job) prepareOutputs() (err error) {
	if j.output != "" {
		if j.outputFile, err = outfile.Prepare(j.output, j.files[0]); err != nil {
			return err
		}
	}
	if j.plot == "" {
		return nil
	}
	switch strings.ToLower(filepath.Ext(j.plot)) {
	case ".svg":
		j.draw = chart.Chart.WriteSVG
	case ".png":
		j.draw = chart.Chart.WritePNG
	default:
		return usagef("--plot %q: the name must end in .svg or .png", j.plot)
	}
	if j.plotFile, err = outfile.Prepare(j.plot, j.files[0], j.warmStart); err != nil {
		return err
	}
	if j.outputFile != nil && j.outputFile.Collides(j.plotFile) {
		return usagef("--output and --plot name the same file")
	}
	return nil
}

// progress returns the solver's callback, or nil if nothing would use it.
func (j *job) progress() func(scsolve.Progress) {
	if j.meter == nil && j.plotFile == nil {
		return nil
	}
	return func(p scsolve.Progress) {
		sample := progress.Sample{
			Round: p.Round, Residual: p.Residual, Gap: p.Gap, Elapsed: p.Elapsed,
			Method: p.Method, Regret: p.Regret, RegretBound: p.RegretBound,
		}
		if j.meter != nil {
			j.meter.Observe(sample)
		}
		if j.plotFile != nil {
			j.history.Observe(sample)
		}
	}
}

// reason returns the solver's reason, unless the job stopped it: the solver sees only a cancelled context.
func (j *job) reason(status scsolve.Status, reason string) string {
	if status == scsolve.Undecided && j.ctx.Err() != nil {
		return context.Cause(j.ctx).Error()
	}
	return reason
}

// unreadAnswer is the answer of a job that was stopped while reading.
func (j *job) unreadAnswer() answer {
	nan := math.NaN()
	r := &scsolve.Result{
		Reason: j.reason(scsolve.Undecided, "") + " before the input was read", Eps: j.eps,
		Objective: nan, Bound: nan, MaxViolation: nan, Accuracy: nan,
	}
	// A result with no point and no multipliers is written alike for every problem.
	anyProblem := &model.Problem{Variables: []model.Variable{{Name: "x", Size: 1}}}
	return answer{
		report: report.Solve(nil, r), summary: r.WriteSummary, empty: true,
		whole: func(w io.Writer) error { return scsolve.WriteSolution(w, anyProblem, r) },
	}
}

// deliver writes every output, even if one of them fails.
func (j *job) deliver(a answer) (exitCode, error) {
	var outputErr, plotErr, printErr error
	switch {
	case j.outputFile == nil:
	case a.empty && j.outputFile.Replaces(j.warmStart):
		j.note(j.output + " is left as it was: this run has no point to put in its place")
	default:
		outputErr = j.outputFile.Write(a.whole)
	}
	if j.plotFile != nil {
		plotErr = j.plotFile.Write(func(w io.Writer) error { return j.draw(j.chart(a.status), w) })
	}
	switch {
	case j.outputFile != nil && j.outputFile.IsStdout(): // the answer is there already
	case j.json:
		printErr = a.summary(os.Stdout)
	case j.quiet:
		printErr = printText(a.status.String() + "\n")
	default:
		printErr = a.report.Write(os.Stdout)
	}
	return exitFor(a.status), cmp.Or(outputErr, plotErr, printErr)
}

func (j *job) chart(status scsolve.Status) chart.Chart {
	residual, gap := chart.Series{Name: "residual"}, chart.Series{Name: "gap"}
	for _, s := range j.history.Samples() {
		residual.Points = append(residual.Points, chart.Point{X: float64(s.Round), Y: s.Residual})
		gap.Points = append(gap.Points, chart.Point{X: float64(s.Round), Y: s.Gap})
	}
	return chart.Chart{
		Title:  textio.Printable(filepath.Base(displayName(j.files[0]))) + ": " + status.String(),
		Series: []chart.Series{residual, gap}, Target: j.eps,
	}
}
