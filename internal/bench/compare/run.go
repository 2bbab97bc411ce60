package compare

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/spf13/pflag"
)

// ErrUsage is wrapped by errors in the command line.
var ErrUsage = errors.New("see scbench compare --help")

// settings are the flags of one comparison.
type settings struct {
	scsolve      string
	baselinePath string
	peers        []string
	python       string
	eps          float64
	timeLimit    time.Duration
	peerLimit    time.Duration
	memoryGiB    float64
	cutoff       float64
	strict       bool
	repeats      int
	threads      int
	seed         uint64
	reference    string
	out          string
	resume       bool
	families     []string
	paths        []string
}

const usage = `Usage: scbench compare [flags] [FILE | FOLDER]...

Runs scsolve and the installed peers on SDPA, CBF, MPS, QPS and LP files, one at a
time, and prints Markdown tables of times, ratios, rounds, memory and accuracy.

Peers:
  csdp, sdpa, dsdp, sdplr, clp, cvxopt     programs, timed whole; beside one, so is scsolve
  clarabel, scs, osqp, highs, highs-ipm    libraries in Python, timed without reading

Families for --generate:
  ball:N,D     the smallest ball around N Gaussian points in D dimensions
  maxcut:N,D   the max-cut relaxation of a random graph of N nodes and mean degree D
  lp:N,M       a planted LP with N variables and M rows
  socp:K,S,M   a planted SOCP with K cones of size S and M rows
  sdp:N,M      a planted SDP of order N with M rows

Examples:
  scbench compare --reference data/reference.tsv --cutoff 2 --out results data/sdplib
  scbench compare --eps 1e-6 --peers clarabel,osqp --cutoff 1 --out qp --resume data/qp
  scbench compare --eps 1e-3 --generate ball:20000,20

Flags:
`

// Run runs scbench compare with the arguments that follow those two words. It
// writes the table to stdout and progress to stderr. If ctx ends first, it reports
// the problems that were finished, and returns the context's error.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer) (err error) {
	s := &settings{}
	flags := s.flags()
	if err = flags.Parse(args); errors.Is(err, pflag.ErrHelp) {
		_, err = io.WriteString(stdout, usage+flags.FlagUsages())
		return err
	}
	if s.paths = flags.Args(); err == nil {
		err = s.check()
	}
	if err != nil {
		return fmt.Errorf("%w; %w", err, ErrUsage)
	}
	instances, err := s.instances()
	if err != nil {
		return err
	}
	r := &report{settings: s}
	if s.resume {
		if err := r.load(); err != nil {
			return err
		}
	}
	b := &bench{settings: s, progress: stderr}
	defer b.close()
	if err := b.findSolvers(ctx, instances); err != nil {
		return err
	}
	if s.out != "" {
		if err := os.MkdirAll(s.out, 0o777); err != nil {
			return err
		}
	}
	for _, in := range instances {
		var row result
		if row, err = b.race(ctx, in, r.find(in.name).runs); err != nil {
			break
		}
		r.put(row)
		if err = r.save(); err != nil {
			break
		}
	}
	if len(r.results) == 0 {
		return err
	}
	return errors.Join(err, r.write(stdout))
}

func (s *settings) flags() *pflag.FlagSet {
	f := pflag.NewFlagSet("scbench compare", pflag.ContinueOnError)
	f.SetOutput(io.Discard)
	f.SortFlags = false
	f.StringVar(&s.scsolve, "scsolve", "scsolve", "`path` of the scsolve binary")
	f.StringVar(&s.baselinePath, "baseline", "", "`path` of another scsolve binary, which is compared apart from the peers")
	f.StringSliceVar(&s.peers, "peers", nil, "`names` of peers, or none (default: all that are installed)")
	f.StringVar(&s.python, "python", "python3", "`path` of the interpreter that has the libraries, and SciPy")
	f.Float64Var(&s.eps, "eps", 1e-4, "tolerance of every solver")
	f.DurationVar(&s.timeLimit, "time-limit", time.Minute, "limit on each run")
	f.DurationVar(&s.peerLimit, "peer-limit", 0, "stop the peers and the baseline this early, and charge them only that time")
	f.Float64Var(&s.memoryGiB, "peer-memory", 8, "limit on a library's memory, in `GiB`, under Linux")
	f.Float64Var(&s.cutoff, "cutoff", 0, "stop a peer at this `multiple` of the fastest peer's time so far; 0 means never")
	f.BoolVar(&s.strict, "strict", false, "count a value over 10 eps (1 + |reference|) from the reference as unfinished")
	f.IntVar(&s.repeats, "repeats", 5, "take the best of this many runs, of those under 0.2 s")
	f.IntVar(&s.threads, "threads", runtime.NumCPU(), "threads for every solver")
	f.StringVar(&s.reference, "reference", "", "TSV `file` of paths and their optimal values, \"infeasible\" or \"unbounded\"")
	f.StringArrayVar(&s.families, "generate", nil, "add a generated problem of a `family`; may be repeated")
	f.Uint64Var(&s.seed, "seed", 1, "seed of the generated problems")
	f.StringVar(&s.out, "out", "", "`folder` for results.md, results.tsv and profile.svg")
	f.BoolVar(&s.resume, "resume", false, "keep the runs saved in --out; run only scsolve, and what is missing")
	return f
}

func (s *settings) check() error {
	switch {
	case len(s.paths)+len(s.families) == 0:
		return errors.New("give files, folders or --generate")
	case !(s.eps > 0 && s.eps < 1):
		return fmt.Errorf("--eps is %v, and must lie between 0 and 1", s.eps)
	case s.timeLimit <= 0:
		return fmt.Errorf("--time-limit is %v, and must be positive", s.timeLimit)
	case s.cutoff != 0 && !(s.cutoff >= 1):
		return fmt.Errorf("--cutoff is %v, and must be 0 or at least 1", s.cutoff)
	case s.repeats < 1 || s.threads < 1:
		return errors.New("--repeats and --threads must be at least 1")
	case s.peerLimit < 0 || !(s.memoryGiB > 0 && s.memoryGiB < 1<<30):
		return errors.New("--peer-limit and --peer-memory must be positive")
	case s.resume && s.out == "":
		return errors.New("--resume needs --out")
	}
	s.peerLimit = min(cmp.Or(s.peerLimit, s.timeLimit), s.timeLimit)
	return nil
}

// write prints the tables, and completes the output folder if there is one.
func (r *report) write(stdout io.Writer) error {
	table := r.markdown()
	if _, err := stdout.Write(table); err != nil || r.out == "" {
		return err
	}
	var profile bytes.Buffer
	return errors.Join(
		os.WriteFile(filepath.Join(r.out, "results.md"), table, 0o666),
		r.drawProfile(&profile),
		os.WriteFile(filepath.Join(r.out, "profile.svg"), profile.Bytes(), 0o666),
	)
}
