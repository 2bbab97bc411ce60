package compare

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/scsolve/scsolve/internal/io/textio"
	"github.com/scsolve/scsolve/model"
	"github.com/scsolve/scsolve/parser"
)

const (
	shortRun    = 200 * time.Millisecond // a shorter run is repeated
	earliestCut = 50 * time.Millisecond  // before it, a slow run may be a cold one
	ownGrace    = 5 * time.Second        // for scsolve to stop by itself at the time limit

	// Under a cutoff the peers are first given firstHeat, or twice scsolve's time, and
	// then heatGrowth times as much until one finishes. A poor guess at the fastest so
	// costs little more than the fastest does.
	firstHeat  = time.Second
	heatGrowth = 6
)

// race runs scsolve, and each other solver that takes the instance and has no saved run.
func (b *bench) race(ctx context.Context, in instance, saved map[string]outcome) (r result, err error) {
	dir, err := os.MkdirTemp("", "scbench")
	if err != nil {
		return r, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	j := job{settings: b.settings, dir: dir, file: "problem" + string(in.kind), kind: in.kind, eps: b.eps}
	r = result{settings: b.settings, name: in.name, runs: map[string]outcome{}}
	maps.Copy(r.runs, saved)
	field := slices.DeleteFunc(slices.Clone(b.rivals), func(s *solver) bool {
		_, ran := saved[s.name]
		return ran || !slices.Contains(s.kinds, in.kind)
	})
	if field, err = j.prepare(&in, field); err != nil {
		return r, err
	}
	r.reference = in.reference
	forgetPeak()

	if err := b.enter(ctx, r, b.own, j, b.timeLimit); err != nil {
		return r, err
	}
	if _, ran := saved[baselineName]; b.baseline != nil && !ran {
		if err := b.enter(ctx, r, b.baseline, j, b.peerLimit); err != nil {
			return r, err
		}
	}
	return r, b.racePeers(ctx, r, j, field)
}

func (b *bench) racePeers(ctx context.Context, r result, j job, field []*solver) error {
	heat := max(firstHeat, 2*r.runs[ownName].time)
	for ; len(field) > 0; heat *= heatGrowth {
		if b.cutoff == 0 || 2*heat > b.peerLimit {
			heat = b.peerLimit
		}
		for _, peer := range field {
			limit := heat
			if best, found := r.fastest(r.peers()); found && b.cutoff > 0 {
				limit = time.Duration(min(float64(b.peerLimit), max(b.cutoff*float64(r.time(best)), float64(earliestCut))))
			}
			if err := b.enter(ctx, r, peer, j, limit); err != nil {
				return err
			}
		}
		best, found := r.fastest(r.peers())
		if k := slices.IndexFunc(b.rivals, func(s *solver) bool { return s.name == best }); k > 0 {
			b.rivals = slices.Concat(b.rivals[k:k+1], b.rivals[:k], b.rivals[k+1:])
		}
		if found || heat == b.peerLimit {
			break
		}
		field = slices.DeleteFunc(field, func(s *solver) bool { return r.runs[s.name].status != cutOff })
	}
	return nil
}

// prepare writes the instance into the job's folder, and returns those of the peers
// that take it.
func (j *job) prepare(in *instance, peers []*solver) ([]*solver, error) {
	if err := j.create(j.file, func(w io.Writer) error { return in.write(w, &in.reference) }); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(peers, func(s *solver) bool { return s.isLibrary() || j.kind == mpsFile }) {
		return peers, nil
	}
	class := otherProgram // a file that cannot be read is for the programs to fail on
	p, err := parser.ReadFile(filepath.Join(j.dir, j.file), parser.Options{})
	if err == nil {
		class, j.maximise = classOf(p), p.Objective != nil && p.Objective.Sense == model.Max
	}
	peers = slices.DeleteFunc(peers, func(s *solver) bool { return s.isLibrary() && s.takes < class })
	if !slices.ContainsFunc(peers, (*solver).isLibrary) {
		return peers, nil
	}
	return peers, j.create(conicFile, newConicForm(p).write)
}

func (j *job) create(name string, write func(io.Writer) error) error {
	f, err := os.Create(filepath.Join(j.dir, name))
	if err != nil {
		return err
	}
	w := bufio.NewWriter(f)
	return errors.Join(write(w), w.Flush(), f.Close())
}

// enter measures one solver, and records its best run in r.
func (b *bench) enter(ctx context.Context, r result, s *solver, j job, limit time.Duration) error {
	j.limit = limit
	for _, factor := range s.tolerances() {
		j.eps = factor * b.eps
		o, err := b.once(ctx, s, j)
		if err != nil {
			return fmt.Errorf("%s on %s: %w", s.name, textio.Printable(r.name), err)
		}
		if r.runs[s.name] = o; !o.hasValue() || r.accurate(s.name) {
			break
		}
	}
	for k := 1; k < b.repeats && r.finished(s.name) && r.runs[s.name].time < shortRun; k++ {
		o, err := b.once(ctx, s, j)
		if err != nil {
			return fmt.Errorf("%s on %s: %w", s.name, textio.Printable(r.name), err)
		}
		if best := r.runs[s.name]; o.status == best.status {
			best.time, best.wall = min(best.time, o.time), min(best.wall, o.wall)
			r.runs[s.name] = best
		}
	}
	b.logf("%-20s %-9s %-11s %s %s", r.name, s.name, r.runs[s.name].status, r.cell(s.name), r.runs[s.name].complaint)
	return nil
}

func (b *bench) once(ctx context.Context, s *solver, j job) (o outcome, err error) {
	if s.isLibrary() {
		o, err = b.python.execute(ctx, s, j)
	} else {
		o, err = execute(ctx, s, j)
	}
	if o.status == undecided && o.wall >= j.limit {
		o.status = timedOut
	}
	if o.status == timedOut {
		if o.time, o.wall = j.limit, j.limit; j.limit < b.timeLimit {
			o.status = cutOff
		}
	}
	return o, err
}
