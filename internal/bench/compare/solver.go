package compare

import (
	"cmp"
	"context"
	"encoding/json"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"
)

// job is one problem as it lies in a scratch folder, where the solvers run.
type job struct {
	*settings
	dir, file string
	kind      kind
	maximise  bool // known only of MPS files

	eps   float64       // of this run, which may be tighter than the comparison's
	limit time.Duration // of this run
}

func (j job) tolerance() string { return strconv.FormatFloat(j.eps, 'e', -1, 64) }

// solver says how to run one program and read what it prints, or names a library.
type solver struct {
	name  string
	kinds []kind
	takes class // the widest class of problems of a library; 0 for a program

	programs []string      // the first that exists, and passes the probe, is used
	probe    []string      // arguments of a run that must succeed
	path     string        // set by locate
	grace    time.Duration // for a program that is told the limit to stop by itself

	// ladder, if not nil, has the multiples of eps to try in turn until the value is
	// accurate. It is for a solver whose tolerance does not cover the objective.
	ladder []float64

	// command returns the arguments, and the files to put beside the problem.
	command func(job) (args []string, files map[string]string)
	read    func(job, []byte) outcome
}

func (s *solver) isLibrary() bool { return s.takes != 0 }

func (s *solver) tolerances() []float64 {
	if s.ladder == nil {
		return []float64{1}
	}
	return s.ladder
}

// locate looks for the solver's program.
func (s *solver) locate(ctx context.Context) bool {
	for _, program := range s.programs {
		path, err := exec.LookPath(program)
		if err == nil {
			path, err = filepath.Abs(path)
		}
		if err == nil && s.probe != nil {
			err = exec.CommandContext(ctx, path, s.probe...).Run()
		}
		if err == nil {
			s.path = path
			return true
		}
	}
	return false
}

func scsolveSolver(name, program string) *solver {
	return &solver{
		name: name, programs: []string{program}, grace: ownGrace,
		command: func(j job) (args []string, _ map[string]string) {
			if j.kind == pointsFile {
				args = []string{"ball"}
			}
			return append(args, j.file, "--eps", j.tolerance(), "--json", "--time-limit", j.limit.String(), "--threads", strconv.Itoa(j.threads)), nil
		},
		read: readJSON,
	}
}

// summary is the JSON object that scsolve prints, and the Python scripts too.
type summary struct {
	Status            status
	Objective, Radius *float64
	Rounds            int
	Seconds           float64
}

func (s summary) outcome() outcome {
	o := outcome{answer: answer{status: s.Status}, rounds: s.Rounds, time: duration(s.Seconds)}
	if value := cmp.Or(s.Radius, s.Objective); value != nil {
		o.value = *value
	} else if o.hasValue() {
		o.status = failed
	}
	return o
}

func readJSON(_ job, output []byte) outcome {
	var s summary
	if json.Unmarshal(output, &s) != nil || s.Status == "" {
		s = summary{Status: failed}
	}
	return s.outcome()
}
