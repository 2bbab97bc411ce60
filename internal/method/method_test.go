package method_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/scsolve/scsolve/internal/bench/planted"
	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/internal/method/corrective"
	"github.com/scsolve/scsolve/internal/method/factored"
	"github.com/scsolve/scsolve/internal/method/recentred"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
)

func TestMethodsKeepTheContract(t *testing.T) {
	p, ctx := planted.Eigenvalue(1, model.PSD, 6).Problem, t.Context()
	for name, build := range map[string]func(method.Settings) (method.Method, error){
		"recentred":   func(s method.Settings) (method.Method, error) { return recentred.New(ctx, standard.New(p, 1), s, nil) },
		"fixed-frame": func(s method.Settings) (method.Method, error) { return corrective.New(p, standard.New(p, 1), s) },
		"factored":    func(s method.Settings) (method.Method, error) { return factored.New(p, s, nil) },
	} {
		t.Run(name, func(t *testing.T) {
			must := func(err error) {
				if t.Helper(); err != nil {
					t.Fatal(err)
				}
			}
			counts := &method.Counts{}
			m, err := build(method.Settings{Eps: 1e-9, Threads: 1, MemoryLimit: 1 << 30, Counts: counts})
			must(err)
			play := func() {
				_, err := m.Play(ctx)
				must(err)
			}
			round := func() {
				must(m.Respond(ctx))
				must(m.Update(ctx))
				play()
			}
			if a := m.Kept(ctx); a.X != nil {
				must(judge.New(p, 1).Point(a.X))
			}
			play()
			round()
			m.Keep()
			kept := m.Kept(ctx).X[0]
			before := judge.Value{Data: slices.Clone(kept.Data), Factor: slices.Clone(kept.Factor)}
			round()
			if !reflect.DeepEqual(kept, before) || !reflect.DeepEqual(m.Kept(ctx).X[0], before) {
				t.Error("a round changed the kept point")
			}
			if counts.Exponentials == 0 {
				t.Error("no work was counted")
			}
		})
	}
}
