package main

import (
	"io"
	"math"
	"time"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/apps/maxcut"
	"github.com/scsolve/scsolve/internal/report"
)

// cutSummary is what maxcut prints with --json.
type cutSummary struct {
	Status       string  `json:"status"`
	Reason       string  `json:"reason"`
	Eps          float64 `json:"eps"`
	Objective    float64 `json:"objective"`
	Bound        float64 `json:"bound"`
	BoundKind    string  `json:"bound_kind"`
	Cut          float64 `json:"cut"`
	MaxViolation float64 `json:"max_violation"` // zero: the relaxation's point is scaled to a unit diagonal
	Rounds       int     `json:"rounds"`
	Exponentials int     `json:"exponentials"`
	Seconds      float64 `json:"seconds"`
}

// cutFile is what maxcut saves with --output.
type cutFile struct {
	FormatVersion int `json:"format_version"`
	cutSummary
	Sides [2][]string `json:"sides"` // the nodes on each side, as the graph's file calls them
}

func runMaxcut(o *options) (exitCode, error) { return runJob(o, o.readGraph, cut) }

func (o *options) readGraph() (*maxcut.Graph, error) {
	graph, err := readInput(o.files[0], func(r io.Reader, name string) (*maxcut.Graph, error) {
		return maxcut.Read(r, name, o.memoryLimit)
	})
	if err == nil {
		o.note(graph.Notes...)
	}
	return graph, err
}

func cut(j *job, graph *maxcut.Graph) (answer, error) {
	start := time.Now()
	settings := maxcut.Settings{Eps: j.eps, Seed: j.seed, Threads: j.threads, MaxRounds: j.maxRounds}
	if observe := j.progress(); observe != nil {
		settings.Progress = func(round int, objective, bound float64) {
			observe(scsolve.Progress{Round: round, Residual: math.NaN(), Gap: (bound - objective) / bound, Elapsed: time.Since(start)})
		}
	}
	r, err := maxcut.Solve(j.ctx, graph, settings)
	if err != nil {
		return answer{}, err
	}
	elapsed := time.Since(start)
	status, reason := cutStatus(j, r)

	var text report.Report
	text.Status(status.String(), reason)
	text.Add("graph", "%s, %s", report.Count(graph.Nodes, "node"), report.Count(len(graph.Edges), "edge"))
	text.Add("cut", "%s", report.Number(r.Cut))
	text.Add("objective", "%s (the relaxation is worth at least this)", report.Number(r.Objective))
	text.Add("bound", "%s (%s)", report.Number(r.Bound), report.Basis(!r.Proved))
	text.Add("gap", "%.2g (eps %g)", r.Gap, j.eps)
	text.Effort(r.Rounds, r.Exponentials, elapsed)

	summary := cutSummary{
		Status: status.String(), Reason: reason, Eps: j.eps, Objective: r.Objective, Bound: r.Bound, BoundKind: "estimate",
		Cut: r.Cut, Rounds: r.Rounds, Exponentials: r.Exponentials, Seconds: elapsed.Seconds(),
	}
	if r.Proved {
		summary.BoundKind = "proved"
	}
	return answer{
		status: status, report: &text,
		summary: func(w io.Writer) error { return writeJSON(w, summary) },
		whole:   func(w io.Writer) error { return writeJSON(w, cutFile{1, summary, sides(graph, r)}) },
	}, nil
}

func cutStatus(j *job, r *maxcut.Result) (scsolve.Status, string) {
	switch {
	case r.Converged:
		return scsolve.Optimal, "the bounds on the relaxation meet eps"
	case j.maxRounds > 0 && r.Rounds >= j.maxRounds:
		return scsolve.Undecided, "the round limit was reached"
	default:
		return scsolve.Undecided, j.reason(scsolve.Undecided, "the gap stopped closing")
	}
}

func sides(graph *maxcut.Graph, r *maxcut.Result) [2][]string {
	nodes := [2][]string{{}, {}}
	for i, second := range r.Sides {
		if second {
			nodes[1] = append(nodes[1], graph.Name(i))
		} else {
			nodes[0] = append(nodes[0], graph.Name(i))
		}
	}
	return nodes
}
