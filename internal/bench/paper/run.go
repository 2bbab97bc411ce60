package paper

import (
	"bytes"
	"errors"
	"fmt"
	"hash/fnv"
	"io"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/scsolve/scsolve/internal/linalg/par"
)

// maxTrials keeps the regret curves, which are all held in memory, modest.
const maxTrials = 10_000

// study is one run of the command: its settings and the report in progress.
type study struct {
	seed    uint64
	dir     string
	count   int // trials of each kind
	threads int
	gap     float64
	report  bytes.Buffer
}

// experiments lists the parts of a study in the order in which they run.
var experiments = []struct {
	name string
	run  func(*study) error
}{
	{"levels", (*study).levelCurves},
	{"regret", (*study).regretCurves},
	{"descent", (*study).ballAgainstDescent},
	{"classifiers", (*study).classifiers},
	{"margins", (*study).marginTables},
	{"optimism", (*study).optimism},
}

// Run runs scbench paper with the arguments that follow those two words. It
// writes figures to a folder, Markdown tables to stdout and progress to stderr.
func Run(args []string, stdout, stderr io.Writer) error {
	s := &study{}
	chosen, err := s.parse(args, stdout)
	if err != nil {
		return err
	}
	for _, e := range experiments {
		if !slices.Contains(chosen, e.name) {
			continue
		}
		_, _ = fmt.Fprintln(stderr, "running", e.name) // Progress is best effort.
		if err := e.run(s); err != nil {
			return fmt.Errorf("%s: %w", e.name, err)
		}
		if _, err := s.report.WriteTo(stdout); err != nil {
			return err
		}
	}
	return nil
}

// parse reads the flags and returns the experiments to run: none after --help.
func (s *study) parse(args []string, stdout io.Writer) ([]string, error) {
	var names []string
	for _, e := range experiments {
		names = append(names, e.name)
	}
	flags := pflag.NewFlagSet("scbench paper", pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.Uint64Var(&s.seed, "seed", 1, "seed of all random data")
	flags.StringVar(&s.dir, "figures", "figures", "`folder` for the figures")
	flags.IntVar(&s.count, "trials", 100, "loss sequences for each cone, and data sets for each table cell")
	flags.IntVar(&s.threads, "threads", 0, "threads to use; 0 means all processors")
	flags.Float64Var(&s.gap, "gap", 1e-3, "duality gap that the plain and the optimistic game race to")
	chosen := flags.StringSlice("only", names, "experiments to run")

	switch err := flags.Parse(args); {
	case errors.Is(err, pflag.ErrHelp):
		_, err = fmt.Fprintf(stdout, "Usage: scbench paper [flags]\n\nRedraws the paper's figures and recomputes its tables.\n\n%s", flags.FlagUsages())
		return nil, err
	case err != nil:
		return nil, err
	case flags.NArg() > 0:
		return nil, fmt.Errorf("unexpected argument %q", flags.Arg(0))
	case s.count < 1 || s.count > maxTrials:
		return nil, fmt.Errorf("--trials is %d; it must be from 1 to %d", s.count, maxTrials)
	case !(s.gap > 0):
		return nil, fmt.Errorf("--gap is %v; it must be positive", s.gap)
	}
	for _, name := range *chosen {
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("--only: %q is not one of %s", name, strings.Join(names, ", "))
		}
	}
	return *chosen, nil
}

// trials runs count trials side by side. The seed, the label and the trial's
// number decide its random stream.
func (s *study) trials(label string, count int, trial func(i int, rng *rand.Rand) error) error {
	hash := fnv.New64a()
	_, _ = io.WriteString(hash, label) // A hash never fails.
	stream, errs := hash.Sum64(), make([]error, count)
	par.Run(par.Threads(s.threads), count, par.Func(func(i int) {
		errs[i] = trial(i, rand.New(rand.NewPCG(s.seed, stream+uint64(i))))
	}))
	for i, err := range errs {
		if err != nil {
			return fmt.Errorf("%s, trial %d: %w", label, i+1, err)
		}
	}
	return nil
}

// table adds a titled Markdown table to the report. The first row is its head.
func (s *study) table(title string, rows [][]string) {
	s.report.WriteString(title + "\n\n")
	rule := slices.Repeat([]string{"---"}, len(rows[0]))
	for _, row := range slices.Insert(rows, 1, rule) {
		s.report.WriteString("| " + strings.Join(row, " | ") + " |\n")
	}
	s.report.WriteString("\n")
}
