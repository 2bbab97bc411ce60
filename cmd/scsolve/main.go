package main

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/internal/io/textio"
)

// exitCode is how the process ends. Scripts rely on the values.
type exitCode int

const (
	exitOK         exitCode = 0
	exitError      exitCode = 1
	exitUsage      exitCode = 2
	exitNoSolution exitCode = 3
	exitUndecided  exitCode = 4
)

func exitFor(status scsolve.Status) exitCode {
	switch status {
	case scsolve.Feasible, scsolve.Optimal:
		return exitOK
	case scsolve.Infeasible, scsolve.Unbounded:
		return exitNoSolution
	default:
		return exitUndecided
	}
}

// usageError is a fault in the command line.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func main() {
	signal.Ignore(syscall.SIGPIPE) // so that a closed pipe is an error like any other
	relaxCollector()
	os.Exit(int(run(os.Args[1:])))
}

func run(args []string) exitCode {
	c, o, err := parseArgs(args)
	code := exitOK
	switch {
	case err != nil:
	case o.help:
		err = printText(c.help())
	case o.version:
		err = printText("scsolve " + buildVersion() + "\n")
	default:
		code, err = c.run(o)
	}
	if err == nil {
		return code
	}
	printNote(err.Error())
	if strings.Contains(err.Error(), "memory limit") { // as the readers and the solver all call it
		printNote("--memory-limit raises it, as in --memory-limit 16GiB")
	}
	if _, usage := errors.AsType[usageError](err); usage {
		fmt.Fprintf(os.Stderr, "usage: %s\nRun '%s --help' for flags and examples.\n", c.usage(), c.invocation())
		return exitUsage
	}
	return exitError
}

func printText(text string) error {
	_, err := os.Stdout.WriteString(text)
	return err
}

// printNote writes one line to the standard error.
func printNote(message string) { fmt.Fprintln(os.Stderr, "scsolve:", textio.Printable(message)) }
