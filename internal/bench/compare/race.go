package compare

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/scsolve/scsolve/internal/io/textio"
	"github.com/scsolve/scsolve/model"
	"github.com/scsolve/scsolve/parser"
)

const (
	// shortRun is the time under which a run is repeated, and never cut off.
	shortRun = 200 * time.Millisecond

	// ownGrace is how long scsolve may take to stop by itself at the time limit.
	ownGrace = 5 * time.Second
)

// result holds the runs on one problem.
type result struct {
	name      string
	reference reference
	runs      map[string]outcome // by solver
}

// bench runs the solvers.
type bench struct {
	*settings
	progress io.Writer
	own      *solver
	rivals   []*solver // the last winner first, which makes the cutoff bite early
}

// findSolvers locates scsolve, and the chosen peers that can read some instance.
func (b *bench) findSolvers(ctx context.Context, instances []instance) error {
	if b.own = scsolveSolver(b.scsolve); !b.own.locate(ctx) {
		return fmt.Errorf("cannot find the program %q; build it and give its path with --scsolve", b.scsolve)
	}
	all := peerSolvers()
	for _, name := range b.peers {
		if name != "none" && !slices.ContainsFunc(all, func(s *solver) bool { return s.name == name }) {
			return fmt.Errorf("--peers: unknown peer %q; %w", name, ErrUsage)
		}
	}
	for _, peer := range all {
		named := slices.Contains(b.peers, peer.name)
		useful := slices.ContainsFunc(instances, func(in instance) bool { return slices.Contains(peer.kinds, in.kind) })
		switch {
		case !useful || b.peers != nil && !named:
		case peer.locate(ctx):
			b.rivals = append(b.rivals, peer)
		case named:
			return fmt.Errorf("the peer %s is not installed", peer.name)
		default:
			b.logf("%s is not installed, and is left out", peer.name)
		}
	}
	return nil
}

// names lists scsolve and then its peers.
func (b *bench) names() []string {
	names := []string{b.own.name}
	for _, peer := range b.rivals {
		names = append(names, peer.name)
	}
	return names
}

func (b *bench) logf(format string, args ...any) {
	_, _ = fmt.Fprintln(b.progress, textio.Printable(fmt.Sprintf(format, args...))) // progress is best effort
}

// race runs every solver that can read the instance.
func (b *bench) race(ctx context.Context, in instance) (r result, err error) {
	dir, err := os.MkdirTemp("", "scbench")
	if err != nil {
		return r, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	j := job{settings: b.settings, dir: dir, file: "problem" + string(in.kind), kind: in.kind}
	if err := j.prepare(&in); err != nil {
		return r, err
	}
	r = result{name: in.name, reference: in.reference, runs: map[string]outcome{}}

	var best time.Duration
	for k, peer := range slices.Clone(b.rivals) {
		if !slices.Contains(peer.kinds, in.kind) {
			continue
		}
		limit := b.timeLimit
		if scaled := b.cutoff * float64(best); scaled > 0 && scaled < float64(limit) {
			limit = min(limit, max(time.Duration(scaled), shortRun))
		}
		o, err := b.enter(ctx, &r, peer, j, limit)
		if err != nil {
			return r, err
		}
		if r.reference.status == "" && o.right {
			r.reference = reference{answer: o.answer, peer: peer.name}
		}
		if o.right && (best == 0 || o.time < best) {
			best = o.time
			copy(b.rivals[1:k+1], b.rivals[:k])
			b.rivals[0] = peer
		}
	}
	_, err = b.enter(ctx, &r, b.own, j, b.timeLimit+ownGrace)
	return r, err
}

// prepare writes the instance into the job's folder.
func (j *job) prepare(in *instance) error {
	path := filepath.Join(j.dir, j.file)
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(f)
	if err := errors.Join(in.write(w, &in.reference), w.Flush(), f.Close()); err != nil {
		return err
	}
	if j.kind == mpsFile {
		// A file that cannot be read is for the solvers to fail on.
		p, err := parser.ReadFile(path, parser.Options{})
		j.maximise = err == nil && p.Objective != nil && p.Objective.Sense == model.Max
	}
	return nil
}

// enter measures one solver, judges its answer, and records it in r.
func (b *bench) enter(ctx context.Context, r *result, s *solver, j job, limit time.Duration) (outcome, error) {
	var best outcome
	for k := range b.repeats {
		o, err := execute(ctx, s, j, limit)
		if err != nil {
			return o, fmt.Errorf("%s on %s: %w", s.name, textio.Printable(r.name), err)
		}
		if o.status == timedOut && limit < b.timeLimit {
			o.status = cutOff
		}
		o.right = r.reference.accepts(o.answer, b.eps)
		if k == 0 || o.right && o.time < best.time {
			best = o
		}
		if !best.right || best.time >= shortRun {
			break
		}
	}
	r.runs[s.name] = best
	b.logf("%-20s %-8s %-11s %s %s", r.name, s.name, best.status, best.cell(), best.complaint)
	return best, nil
}
