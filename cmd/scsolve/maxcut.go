package main

import (
	"io"

	"github.com/scsolve/scsolve/apps/maxcut"
	"github.com/scsolve/scsolve/internal/io/report"
)

func runMaxcut(o *options) (exitCode, error) { return runJob(o, o.readGraph, cut) }

func (o *options) readGraph() (*maxcut.Graph, error) {
	graph, err := readInput(o.files[0], func(r io.Reader, name string) (*maxcut.Graph, error) {
		return maxcut.Read(r, name, maxcut.ReadOptions{MemoryLimit: o.memoryLimit})
	})
	if err == nil {
		o.note(graph.Notes...)
	}
	return graph, err
}

func cut(j *job, graph *maxcut.Graph) (answer, error) {
	r, err := maxcut.Solve(j.ctx, graph, maxcut.Settings{
		Eps: j.eps, Seed: j.seed, Threads: j.threads, MaxRounds: j.maxRounds, Progress: j.progress(),
	})
	if err != nil {
		return answer{}, err
	}
	r.Reason = j.reason(r.Status, r.Reason)

	var text report.Report
	text.Status(r.Status.String(), r.Reason)
	text.Add("graph", "%s, %s", report.Count(graph.Nodes, "node"), report.Count(len(graph.Edges), "edge"))
	text.Add("cut", "%s", report.Number(r.Cut))
	text.Add("objective", "%s (the relaxation is worth at least this)", report.Number(r.Objective))
	text.Add("bound", "%s (%s)", report.Number(r.Bound), report.Basis(r.Estimated))
	text.Add("gap", "%.2g (eps %g)", r.Gap, j.eps)
	text.Effort(r.Rounds, r.Exponentials, r.Elapsed)
	return answer{status: r.Status, report: &text, summary: r.WriteSummary, whole: r.Save}, nil
}
