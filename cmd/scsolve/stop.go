package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/scsolve/scsolve/internal/io/outfile"
)

// echoWindow is how long a repeated signal counts as the first one. Supervisors
// such as timeout(1) signal a process, and then its whole group.
const echoWindow = 200 * time.Millisecond

// stopContext returns a context that ends on Ctrl-C, on SIGTERM or at the time
// limit, with a cause fit for a report. A second signal kills the process.
//
// Catching signals starts two threads, which a small solve need not wait for.
// The channel is closed once they are caught.
func stopContext(limit time.Duration) (context.Context, <-chan struct{}) {
	ctx, stop := context.WithCancelCause(context.Background())
	if limit > 0 {
		time.AfterFunc(limit, func() { stop(fmt.Errorf("the time limit of %v was reached", limit)) })
	}
	caught := make(chan struct{})
	go func() {
		signals := make(chan os.Signal, 1)
		signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
		close(caught)
		if <-signals == os.Interrupt {
			stop(errors.New("interrupted"))
		} else {
			stop(errors.New("terminated"))
		}
		time.Sleep(echoWindow)
		signal.Stop(signals)
	}()
	return ctx, caught
}

// errStopped reports that a run was stopped before its input was read.
var errStopped = errors.New("stopped while reading")

// unlessStopped returns what read returns, or errStopped as soon as ctx ends. A
// read may be blocked on a pipe, so it is left to end with the process.
func unlessStopped[T any](ctx context.Context, read func() (T, error)) (T, error) {
	var (
		value, none T
		done        = make(chan error, 1)
	)
	go func() {
		var err error
		value, err = read()
		done <- err
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
		return none, errStopped
	}
}

// writeUnlessStopped writes a file that is worthless in part. A signal fails the
// write, which leaves no temporary file behind, as being killed would.
func writeUnlessStopped(out *outfile.File, content func(io.Writer) error) error {
	ctx, caught := stopContext(0)
	<-caught
	return out.Write(func(w io.Writer) error { return content(stoppableWriter{ctx, w}) })
}

type stoppableWriter struct {
	ctx context.Context
	w   io.Writer
}

func (s stoppableWriter) Write(p []byte) (int, error) {
	if s.ctx.Err() != nil {
		return 0, context.Cause(s.ctx)
	}
	return s.w.Write(p)
}
