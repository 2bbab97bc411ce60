package main

import (
	"io"

	"github.com/scsolve/scsolve/apps/ball"
	"github.com/scsolve/scsolve/internal/io/report"
)

func runBall(o *options) (exitCode, error) { return runJob(o, o.readPoints, enclose) }

func (o *options) readPoints() (*ball.Points, error) {
	points, err := readInput(o.files[0], func(r io.Reader, name string) (*ball.Points, error) {
		return ball.Read(r, name, ball.ReadOptions{RadiusColumn: o.radiusColumn, MemoryLimit: o.memoryLimit})
	})
	if err == nil {
		o.note(points.Notes...)
	}
	return points, err
}

func enclose(j *job, points *ball.Points) (answer, error) {
	r, err := ball.Solve(j.ctx, points, ball.Settings{
		Eps: j.eps, MaxRounds: j.maxRounds, Threads: j.threads, MemoryLimit: j.memoryLimit, Progress: j.progress(),
	})
	if err != nil {
		return answer{}, err
	}
	r.Reason = j.reason(r.Status, r.Reason)

	noun := "point"
	if points.Radii != nil {
		noun = "ball"
	}
	var text report.Report
	text.Status(r.Status.String(), r.Reason)
	text.Add("data", "%s in %s", report.Count(points.Len(), noun), report.Count(points.Dim, "dimension"))
	text.Add("radius", "%s", report.Number(r.Radius))
	text.Add("bound", "%s (no enclosing ball is smaller)", report.Number(r.RadiusBound))
	text.Add("center", "%s", report.Vector(r.Center))
	text.Effort(r.Rounds, r.Exponentials, r.Elapsed)
	return answer{status: r.Status, report: &text, summary: r.Save, whole: r.Save}, nil
}
