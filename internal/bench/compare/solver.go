package compare

import (
	"context"
	_ "embed" // for the CVXOPT script
	"encoding/json"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
)

// job is one problem as it lies in a scratch folder, where the solvers run.
type job struct {
	*settings
	dir, file string
	kind      kind
	maximise  bool // known only of MPS files
}

func (j job) tolerance() string { return strconv.FormatFloat(j.eps, 'e', -1, 64) }

// solver says how to run one program and how to read what it prints.
type solver struct {
	name     string
	kinds    []kind
	programs []string // the first that exists, and passes the probe, is used
	probe    []string // arguments of a run that must succeed
	path     string   // set by locate

	// command returns the arguments, and the files to put beside the problem.
	command func(job) (args []string, files map[string]string)
	read    func(job, []byte) answer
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

func scsolveSolver(program string) *solver {
	return &solver{
		name: "scsolve", kinds: []kind{sdpaFile, cbfFile, mpsFile, pointsFile}, programs: []string{program},
		command: func(j job) (args []string, _ map[string]string) {
			if j.kind == pointsFile {
				args = []string{"ball"}
			}
			return append(args, j.file, "--eps", j.tolerance(), "--json", "--time-limit", j.timeLimit.String(), "--threads", strconv.Itoa(j.threads)), nil
		},
		read: readJSON,
	}
}

//go:embed cvxopt_peer.py
var cvxoptScript string

func peerSolvers() []*solver {
	return []*solver{
		{name: "csdp", kinds: []kind{sdpaFile}, programs: []string{"csdp"}, command: csdpCommand, read: readCSDP},
		{name: "sdpa", kinds: []kind{sdpaFile}, programs: []string{"sdpa"}, command: sdpaCommand, read: readSDPA},
		{name: "dsdp", kinds: []kind{sdpaFile}, programs: []string{"dsdp5"}, command: dsdpCommand, read: readDSDP},
		{name: "clp", kinds: []kind{mpsFile}, programs: []string{"clp"}, command: clpCommand, read: readClp},
		{
			name: "cvxopt", kinds: []kind{cbfFile, pointsFile},
			programs: []string{"/usr/bin/python3", "python3"}, probe: []string{"-I", "-c", "import cvxopt"},
			command: func(j job) ([]string, map[string]string) {
				return []string{"-I", "cvxopt_peer.py", j.file, j.tolerance()}, map[string]string{"cvxopt_peer.py": cvxoptScript}
			},
			read: readJSON,
		},
	}
}

// readJSON reads the object that scsolve prints, and the CVXOPT script too.
func readJSON(j job, output []byte) answer {
	var printed struct {
		Status            status
		Objective, Radius *float64
	}
	if json.Unmarshal(output, &printed) != nil || printed.Status == "" {
		return answer{status: failed}
	}
	a, value := answer{status: printed.Status}, printed.Objective
	if j.kind == pointsFile && printed.Radius != nil {
		value = printed.Radius
	}
	if a.hasValue() && value == nil {
		return answer{status: failed}
	}
	if value != nil {
		a.value = *value
	}
	return a
}

func says(output []byte, pattern string) bool { return regexp.MustCompile(pattern).Match(output) }

// textAnswer reads a peer's report. The patterns match its claims of each status,
// and the text that stands before its value.
func textAnswer(output []byte, isOptimal, isInfeasible, isUnbounded, beforeValue string) answer {
	switch {
	case says(output, isInfeasible):
		return answer{status: infeasible}
	case says(output, isUnbounded):
		return answer{status: unbounded}
	}
	matches := regexp.MustCompile(beforeValue+`\s*(\S+)`).FindAllSubmatch(output, -1)
	if len(matches) == 0 {
		return answer{status: failed}
	}
	value, err := strconv.ParseFloat(string(matches[len(matches)-1][1]), 64)
	switch {
	case err != nil || math.IsNaN(value) || math.IsInf(value, 0):
		return answer{status: failed}
	case says(output, isOptimal):
		return answer{optimal, value}
	}
	return answer{inexact, value}
}

// csdpCommand sets the three tolerances, and leaves the rest at their defaults.
func csdpCommand(j job) ([]string, map[string]string) {
	return []string{j.file}, map[string]string{"param.csdp": fmt.Sprintf("axtol=%[1]s\natytol=%[1]s\nobjtol=%[1]s\n", j.tolerance())}
}

// readCSDP reads CSDP's report, whose dual is the problem that the file states.
func readCSDP(_ job, output []byte) answer {
	return textAnswer(output, `(?m)^Success: SDP solved`, `SDP is dual infeasible`, `SDP is primal infeasible`, `Dual objective value:`)
}

// sdpaParameters are SDPA's defaults, but for the two tolerances, the limits on
// the objective, which are widened, and the printing of the solution.
const sdpaParameters = `100 maxIteration
%[1]s epsilonStar
1e2 lambdaStar
2 omegaStar
-1e10 lowerBound
1e10 upperBound
0.1 betaStar
0.2 betaBar
0.9 gammaStar
%[1]s epsilonDash
NOPRINT xPrint
NOPRINT XPrint
NOPRINT YPrint
%%+10.16e infPrint
`

func sdpaCommand(j job) ([]string, map[string]string) {
	return []string{"-ds", j.file, "-o", "sdpa.out", "-p", "param.sdpa", "-numThreads", strconv.Itoa(j.threads)},
		map[string]string{"param.sdpa": fmt.Sprintf(sdpaParameters, j.tolerance())}
}

func readSDPA(_ job, output []byte) answer {
	const phase = `phase\.value\s*=\s*`
	return textAnswer(output, phase+`pdOPT`, phase+`(pINF_dFEAS|dUNBD)`, phase+`(pFEAS_dINF|pUNBD)`, `objValPrimal\s*=`)
}

func dsdpCommand(j job) ([]string, map[string]string) {
	return []string{j.file, "-gaptol", j.tolerance()}, nil
}

// readDSDP reads DSDP's report, whose dual is the file's problem with the
// objective negated.
func readDSDP(_ job, output []byte) answer {
	a := textAnswer(output, `DSDP Converged`, `Dual Infeasible`, `Dual Unbounded`, `DSDP Solution:`)
	a.value = 0 - a.value
	return a
}

func clpCommand(j job) ([]string, map[string]string) {
	args := []string{j.file, "-primalTolerance", j.tolerance(), "-dualTolerance", j.tolerance()}
	if j.maximise { // Clp ignores OBJSENSE
		args = append(args, "-maximize")
	}
	return append(args, "-solve"), nil
}

func readClp(_ job, output []byte) answer {
	return textAnswer(output, `(?m)^Optimal objective`, `(?m)^PrimalInfeasible`, `(?m)^DualInfeasible`, `(?m)^\w+ objective`)
}
