package compare

import (
	"context"
	_ "embed" // for the script
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"github.com/scsolve/scsolve/model"
)

//go:embed library_peers.py
var libraryScript string

// conicFile is the name of the conicForm in a job's folder.
const conicFile = "problem.conic"

// libraryPeers are the solvers that run inside Python. The interior-point methods
// come first, since without a reference value the first peer's stands in for it.
func libraryPeers() []*solver {
	kinds := []kind{sdpaFile, cbfFile, mpsFile, lpFile}
	return []*solver{
		{name: "clarabel", kinds: kinds, takes: coneProgram},
		{name: "highs-ipm", kinds: kinds, takes: linearProgram},
		{name: "highs", kinds: kinds, takes: quadraticProgram},
		{name: "scs", kinds: kinds, takes: coneProgram},
		{name: "osqp", kinds: kinds, takes: quadraticProgram},
	}
}

// class is a class of problems, which includes those before it.
type class uint8

const (
	linearProgram class = iota + 1
	quadraticProgram
	coneProgram
	otherProgram // with quadratic rows, or unreadable
)

func classOf(p *model.Problem) class {
	switch {
	case slices.ContainsFunc(p.Quadratic, func(t model.QuadraticTerm) bool { return t.Row != model.InObjective }):
		return otherProgram
	case slices.ContainsFunc(p.Variables, func(v model.Variable) bool { return v.Cone > model.NonNeg }),
		slices.ContainsFunc(p.ConeConstraints, func(c model.ConeConstraint) bool { return c.Cone > model.NonNeg }):
		return coneProgram
	case len(p.Quadratic) > 0:
		return quadraticProgram
	}
	return linearProgram
}

// interpreter is the one Python process that serves a whole comparison.
type interpreter struct {
	cmd       *exec.Cmd
	requests  io.WriteCloser
	replies   *json.Decoder
	installed []string
}

// startInterpreter fails if there is no such program, or if it lacks SciPy.
func startInterpreter(ctx context.Context, s *settings) (*interpreter, error) {
	cmd := exec.CommandContext(ctx, s.python, "-I", "-c", libraryScript)
	cmd.Env, cmd.WaitDelay = environment(os.Environ(), s.threads), time.Second
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) } // so that it ends its solve
	requests, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	replies, err := cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	py := &interpreter{cmd: cmd, requests: requests, replies: json.NewDecoder(replies)}
	if err := py.replies.Decode(&py.installed); err != nil {
		py.close()
		return nil, fmt.Errorf("%s cannot import NumPy and SciPy", s.python)
	}
	return py, nil
}

// close ends the process. Its last words change no result.
func (py *interpreter) close() {
	_ = py.requests.Close()
	_ = py.cmd.Wait()
}

// execute runs a library once, and stops it at the job's limit.
func (py *interpreter) execute(ctx context.Context, s *solver, j job) (outcome, error) {
	request := struct {
		Solver  string  `json:"solver"`
		File    string  `json:"file"`
		Eps     float64 `json:"eps"`
		Limit   float64 `json:"limit"`
		Threads int     `json:"threads"`
		Memory  int64   `json:"memory"`
	}{s.name, filepath.Join(j.dir, conicFile), j.eps, j.limit.Seconds(), j.threads, int64(j.memoryGiB * (1 << 30))}
	var reply struct {
		summary
		Peak      int64
		Complaint string
	}
	err := json.NewEncoder(py.requests).Encode(request)
	if err == nil {
		err = py.replies.Decode(&reply)
	}
	if ctx.Err() != nil {
		return outcome{}, ctx.Err()
	}
	if err != nil {
		return outcome{}, fmt.Errorf("lost Python: %w", err)
	}
	o := reply.outcome()
	o.wall, o.memory.bytes, o.complaint = o.time, reply.Peak, reply.Complaint
	return o, nil
}
