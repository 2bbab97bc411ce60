package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/scsolve/scsolve/internal/bench/compare"
	"github.com/scsolve/scsolve/internal/bench/paper"
)

const usage = `Usage:
  scbench paper [flags]                       redraw the paper's figures and recompute its tables
  scbench compare [flags] [FILE | FOLDER]...  time scsolve against the installed exact solvers

Each command lists its flags with --help.
`

func main() { os.Exit(run(os.Args[1:], os.Stdout, os.Stderr)) }

// run returns the exit code. A failure to write to stderr has nowhere to be told.
func run(args []string, stdout, stderr io.Writer) int {
	if len(args) == 0 {
		_, _ = io.WriteString(stderr, usage)
		return 2
	}
	var err error
	switch args[0] {
	case "paper":
		err = paper.Run(args[1:], stdout, stderr)
	case "compare":
		ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
		defer stop()
		err = compare.Run(ctx, args[1:], stdout, stderr)
	case "help", "-h", "--help":
		_, err = io.WriteString(stdout, usage)
	default:
		_, _ = fmt.Fprintf(stderr, "scbench: unknown command %q\n%s", args[0], usage)
		return 2
	}
	if err == nil {
		return 0
	}
	_, _ = fmt.Fprintln(stderr, "scbench:", err)
	if errors.Is(err, compare.ErrUsage) {
		return 2
	}
	return 1
}
