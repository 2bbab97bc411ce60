package compare

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// outcome is one measured run.
type outcome struct {
	answer
	rounds    int           // or iterations; 0 if the solver does not tell
	time      time.Duration // without reading, if the solver tells
	wall      time.Duration // of a program's whole process
	memory    peakMemory
	complaint string // the last line of stderr, if the run failed
}

// peakMemory is a process's largest resident size. It is zero where the system
// does not tell.
type peakMemory struct {
	bytes  int64
	atMost bool // bytes is only an upper bound
}

// execute runs a program once, and stops it at the limit. A solver that fails
// gives an outcome; an error means that the comparison cannot go on.
func execute(ctx context.Context, s *solver, j job) (outcome, error) {
	args, files := s.command(j)
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(j.dir, name), []byte(content), 0o666); err != nil {
			return outcome{}, err
		}
	}
	limited, cancel := context.WithTimeout(ctx, j.limit+s.grace)
	defer cancel()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(limited, s.path, args...)
	cmd.Dir, cmd.Env = j.dir, environment(os.Environ(), j.threads)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &stdout, &stderr, time.Second

	start := time.Now()
	err := cmd.Run() // the exit code says less than the output
	wall := time.Since(start)
	var o outcome
	stopped := err != nil && errors.Is(limited.Err(), context.DeadlineExceeded)
	switch {
	case ctx.Err() != nil:
		return o, ctx.Err()
	case stopped:
		o.status = timedOut
	case cmd.ProcessState == nil:
		return o, err
	default:
		o = s.read(j, stdout.Bytes())
	}
	o.time, o.wall = cmp.Or(o.time, wall), wall
	if o.status == failed {
		text := strings.TrimSpace(stderr.String())
		o.complaint = text[strings.LastIndexByte(text, '\n')+1:]
	}
	if cmd.ProcessState != nil {
		o.memory = peakOf(cmd.ProcessState)
	}
	return o, nil
}

// environment gives the BLAS the threads, and lets OpenBLAS choose its own kernels.
func environment(inherited []string, threads int) []string {
	env := slices.DeleteFunc(inherited, func(setting string) bool {
		return strings.HasPrefix(setting, "OPENBLAS_CORETYPE=") || strings.HasPrefix(setting, "OPENBLAS_L2_SIZE=")
	})
	n := strconv.Itoa(threads)
	return append(env, "OPENBLAS_NUM_THREADS="+n, "OMP_NUM_THREADS="+n, "MKL_NUM_THREADS="+n)
}
