package compare

import (
	"bytes"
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
	right     bool
	time      time.Duration
	memory    peakMemory
	complaint string // the last line of stderr, if the run failed
}

// peakMemory is a process's largest resident size. It is zero where the system
// does not tell.
type peakMemory struct {
	bytes  int64
	atMost bool // bytes is only an upper bound
}

// execute runs the solver once, and stops it at the limit. A solver that fails
// gives an outcome; an error means that the comparison cannot go on.
func execute(ctx context.Context, s *solver, j job, limit time.Duration) (outcome, error) {
	args, files := s.command(j)
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(j.dir, name), []byte(content), 0o666); err != nil {
			return outcome{}, err
		}
	}
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(limited, s.path, args...)
	cmd.Dir, cmd.Env = j.dir, environment(os.Environ(), j.threads)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &stdout, &stderr, time.Second

	start := time.Now()
	err := cmd.Run() // the exit code says less than the output
	o := outcome{time: time.Since(start)}
	stopped := err != nil && errors.Is(limited.Err(), context.DeadlineExceeded)
	switch {
	case ctx.Err() != nil:
		return o, ctx.Err()
	case stopped:
		o.status, o.time = timedOut, limit
	case cmd.ProcessState == nil:
		return o, err
	default:
		o.answer = s.read(j, stdout.Bytes())
	}
	if o.status == failed {
		text := strings.TrimSpace(stderr.String())
		o.complaint = text[strings.LastIndexByte(text, '\n')+1:]
	}
	if cmd.ProcessState != nil {
		o.memory = peakOf(cmd.ProcessState)
	}
	return o, nil
}

// environment gives OpenBLAS the threads, and lets it choose its own kernels.
func environment(inherited []string, threads int) []string {
	env := slices.DeleteFunc(inherited, func(setting string) bool {
		return strings.HasPrefix(setting, "OPENBLAS_CORETYPE=") || strings.HasPrefix(setting, "OPENBLAS_L2_SIZE=")
	})
	n := strconv.Itoa(threads)
	return append(env, "OPENBLAS_NUM_THREADS="+n, "OMP_NUM_THREADS="+n)
}
