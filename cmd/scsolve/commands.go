package main

import (
	"fmt"
	"runtime/debug"
	"strings"
)

// command is one thing that scsolve does.
type command struct {
	name     string
	operands string // the files it takes
	flags    string // the flags it takes, in the help's order
	summary  string
	details  string
	examples string
	run      func(*options) (exitCode, error)
}

// solveCommand is the command that runs when none is named.
const solveCommand = "solve"

const (
	readFlags    = "format relax memory-limit"
	runFlags     = "time-limit max-rounds threads seed output plot json quiet verbose"
	predictFlags = "predict label-column memory-limit output json quiet"
)

var commands = [...]command{
	{
		name: solveCommand, operands: "FILE", run: runSolve,
		flags:   "eps oracle blocks warm-start " + runFlags + " " + readFlags,
		summary: "solve a linear, second-order cone or semidefinite problem",
		details: `FILE is .toml, .dat-s, .cbf, .mps, .qps or .lp, each also .gz; - with --format
reads the standard input. Ctrl-C stops the solve, and returns the best point so far.`,
		examples: `scsolve problems/socp.toml --eps 0.01
scsolve theta6.dat-s.gz --time-limit 30s --output theta6.json --plot theta6.svg
scsolve theta6.dat-s.gz --warm-start theta6.json --output theta6.json
scsolve - --format mps --json < afiro.mps`,
	},
	{
		name: "verify", operands: "FILE SOLUTION", run: runVerify,
		flags:   "eps json quiet " + readFlags,
		summary: "recheck a solution against the problem alone",
		details: `SOLUTION is a file that --output saved. It is checked at its own eps, unless
--eps gives another. The exit code is 0 if it is accepted and 1 if it is not.`,
		examples: `scsolve verify problems/lp.toml lp.json
scsolve verify problems/lp.toml lp.json --eps 1e-6`,
	},
	{
		name: "convert", operands: "IN OUT", run: runConvert,
		flags:   "to quiet " + readFlags,
		summary: "write a problem in another format",
		details: `The extensions name the formats: .toml, .dat-s, .cbf, .mps, .qps or .lp,
each also .gz.
- is the standard input, with --format, or the standard output, with --to.`,
		examples: `scsolve convert problems/sdp.toml sdp.dat-s.gz
scsolve convert afiro.mps - --to toml`,
	},
	{
		name: "svm", operands: "DATA", run: runSVM,
		flags:   "bias positive label-column predict eps " + runFlags + " memory-limit",
		summary: "find the widest margin between two classes",
		details: `DATA is a LIBSVM or CSV file. eps is the relative gap between the margin and
its upper bound. --output saves the classifier, which --predict applies.
The exit code is 3 if the classes are not separable; a classifier is still saved.`,
		examples: `scsolve svm iris.csv --positive Iris-setosa --bias --output setosa.json
scsolve svm flowers.csv --predict setosa.json`,
	},
	{
		name: "maxcut", operands: "GRAPH", run: runMaxcut,
		flags:   "eps " + runFlags + " memory-limit",
		summary: "bound the largest cut of a graph, and round one",
		details: `GRAPH is a Gset file, an edge list or a Matrix Market file. eps is the relative
gap between the two bounds on the semidefinite relaxation.`,
		examples: `scsolve maxcut G81.txt --eps 0.01 --output cut.json`,
	},
	{
		name: "ball", operands: "POINTS", run: runBall,
		flags:   "radius-column eps " + runFlags + " memory-limit",
		summary: "find the smallest ball around points or balls",
		details: `POINTS is a CSV file with one point a row. A column named radius makes them
balls. eps is the relative gap between the radius and its lower bound.`,
		examples: `scsolve ball towns.csv --eps 1e-3 --json`,
	},
	{
		name: "serve", run: runServe,
		summary: "solve for another program, such as the Python package",
		details: `Requests come on the standard input and replies go to the standard output, in
the binary form of docs/wire.md. It ends as soon as its input does.`,
		examples: `scsolve serve`,
	},
}

func findCommand(name string) *command {
	for i := range commands {
		if commands[i].name == name {
			return &commands[i]
		}
	}
	return nil
}

func (c *command) invocation() string {
	if c.name == solveCommand {
		return "scsolve"
	}
	return "scsolve " + c.name
}

func (c *command) usage() string {
	return strings.TrimSpace(c.invocation()+" "+c.operands) + " [flags]"
}

func (c *command) help() string {
	var b strings.Builder
	fmt.Fprintf(&b, "usage: %s\n\n%s%s.\n%s\n", c.usage(), strings.ToUpper(c.summary[:1]), c.summary[1:], c.details)
	if c.name == solveCommand {
		b.WriteString("\nOther commands, each with its own --help:\n")
		for _, other := range commands[1:] {
			fmt.Fprintf(&b, "  %-23s %s\n", other.name+" "+other.operands, other.summary)
		}
	}
	b.WriteString("\nFlags, before or after the files:\n")
	for name := range strings.FieldsSeq(c.flags + " version help") {
		f := findFlag(name)
		fmt.Fprintf(&b, "  %-23s %s\n", "--"+f.name+" "+f.value, f.help)
	}
	fmt.Fprintf(&b, "\nExamples:\n  %s\n", strings.ReplaceAll(c.examples, "\n", "\n  "))
	if c.name == solveCommand {
		b.WriteString("\nExit codes: 0 feasible or optimal, 1 error, 2 bad usage,\n3 infeasible or unbounded, 4 undecided.\n")
	}
	return b.String()
}

// version is set by scripts/release.
var version string

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
