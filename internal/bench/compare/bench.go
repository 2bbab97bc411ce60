package compare

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/scsolve/scsolve/internal/io/textio"
)

// bench holds the solvers of a comparison.
type bench struct {
	*settings
	progress      io.Writer
	own, baseline *solver
	rivals        []*solver    // the last winner first, which makes the cutoff bite early
	python        *interpreter // nil unless a library needs it
}

// findSolvers locates scsolve, and the chosen peers that can read some instance.
func (b *bench) findSolvers(ctx context.Context, instances []instance) error {
	if b.own = scsolveSolver(ownName, b.scsolve); !b.own.locate(ctx) {
		return fmt.Errorf("cannot find the program %q; build it and give its path with --scsolve", b.scsolve)
	}
	if b.baselinePath != "" {
		if b.baseline = scsolveSolver(baselineName, b.baselinePath); !b.baseline.locate(ctx) {
			return fmt.Errorf("cannot find the baseline %q", b.baselinePath)
		}
	}
	for _, name := range b.peers {
		if name != "none" && !slices.ContainsFunc(allPeers, func(s *solver) bool { return s.name == name }) {
			return fmt.Errorf("--peers: unknown peer %q; %w", name, ErrUsage)
		}
	}
	wanted := slices.DeleteFunc(slices.Concat(programPeers(), libraryPeers()), func(s *solver) bool {
		useful := slices.ContainsFunc(instances, func(in instance) bool { return slices.Contains(s.kinds, in.kind) })
		return !useful || b.peers != nil && !slices.Contains(b.peers, s.name)
	})
	if slices.ContainsFunc(wanted, (*solver).isLibrary) {
		var err error
		if b.python, err = startInterpreter(ctx, b.settings); err != nil {
			b.logf("%v; --python names another interpreter", err)
		}
	}
	for _, peer := range wanted {
		switch {
		case peer.locate(ctx) || b.python != nil && slices.Contains(b.python.installed, peer.name):
			b.rivals = append(b.rivals, peer)
		case b.peers != nil:
			return fmt.Errorf("the peer %s is not installed", peer.name)
		default:
			b.logf("%s is not installed, and is left out", peer.name)
		}
	}
	return nil
}

func (b *bench) close() {
	if b.python != nil {
		b.python.close()
	}
}

func (b *bench) logf(format string, args ...any) {
	_, _ = fmt.Fprintln(b.progress, textio.Printable(fmt.Sprintf(format, args...))) // progress is best effort
}
