package compare

import (
	_ "embed" // for the CVXOPT script
	"fmt"
	"math"
	"regexp"
	"strconv"
)

//go:embed cvxopt_peer.py
var cvxoptScript string

// programPeers are the solvers that read the file themselves.
func programPeers() []*solver {
	return []*solver{
		{name: "csdp", kinds: []kind{sdpaFile}, programs: []string{"csdp"}, command: csdpCommand, read: readCSDP},
		{name: "sdpa", kinds: []kind{sdpaFile}, programs: []string{"sdpa"}, command: sdpaCommand, read: readSDPA},
		{name: "dsdp", kinds: []kind{sdpaFile}, programs: []string{"dsdp5"}, command: dsdpCommand, read: readDSDP},
		{name: "sdplr", kinds: []kind{sdpaFile}, programs: []string{"sdplr"}, command: sdplrCommand, read: readSDPLR, ladder: []float64{10, 1, 0.1, 0.01}},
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

func says(output []byte, pattern string) bool { return regexp.MustCompile(pattern).Match(output) }

func textOutcome(output []byte, isOptimal, isInfeasible, isUnbounded, beforeValue string) outcome {
	return outcome{answer: textAnswer(output, isOptimal, isInfeasible, isUnbounded, beforeValue)}
}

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
func readCSDP(_ job, output []byte) outcome {
	return textOutcome(output, `(?m)^Success: SDP solved`, `SDP is dual infeasible`, `SDP is primal infeasible`, `Dual objective value:`)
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

func readSDPA(_ job, output []byte) outcome {
	const phase = `phase\.value\s*=\s*`
	return textOutcome(output, phase+`pdOPT`, phase+`(pINF_dFEAS|dUNBD)`, phase+`(pFEAS_dINF|pUNBD)`, `objValPrimal\s*=`)
}

func dsdpCommand(j job) ([]string, map[string]string) {
	return []string{j.file, "-gaptol", j.tolerance()}, nil
}

// readDSDP reads DSDP's report, whose dual is the file's problem with the
// objective negated.
func readDSDP(_ job, output []byte) outcome {
	a := textOutcome(output, `DSDP Converged`, `Dual Infeasible`, `Dual Unbounded`, `DSDP Solution:`)
	a.value = 0 - a.value
	return a
}

// sdplrCommand leaves all but the tolerance, which is of feasibility, at its default.
func sdplrCommand(j job) ([]string, map[string]string) {
	return []string{j.file, "param.sdplr"}, map[string]string{"param.sdplr": fmt.Sprintf("Feasibility tolerance : %.1e\n", j.eps)}
}

// readSDPLR takes the value, negated, from the last line of the log. SDPLR proves
// nothing, so its run counts only where that value is close to the reference.
func readSDPLR(_ job, output []byte) outcome {
	const never = `[^\s\S]`
	o := textOutcome(output, never, never, never, `(?m)^ *\d+ +\d+ `)
	o.value = 0 - o.value
	return o
}

func clpCommand(j job) ([]string, map[string]string) {
	args := []string{j.file, "-primalTolerance", j.tolerance(), "-dualTolerance", j.tolerance()}
	if j.maximise { // Clp ignores OBJSENSE
		args = append(args, "-maximize")
	}
	return append(args, "-solve"), nil
}

func readClp(_ job, output []byte) outcome {
	return textOutcome(output, `(?m)^Optimal objective`, `(?m)^PrimalInfeasible`, `(?m)^DualInfeasible`, `(?m)^\w+ objective`)
}
