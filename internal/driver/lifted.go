package driver

import (
	"context"
	"fmt"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/internal/prepare/lift"
	"github.com/scsolve/scsolve/model"
)

// lifted relates a problem to the one whose quadratic rows are cones.
func lifted(l *lift.Lifted) restatement {
	return restatement{
		forth: l.Forward,
		back: func(_ context.Context, a judge.Answer, claim method.Claim) judge.Answer {
			if claim == method.NoPoint {
				return l.BackProof(a)
			}
			return l.Back(a)
		},
	}
}

// spelledOut returns p with its outer terms stated entry by entry, if they fit in
// the memory limit. The two problems have the same answers.
func spelledOut(p *model.Problem, limit int64) (*model.Problem, error) {
	const bytesPerTerm, mebibyte = 64, 1 << 20
	if need := lift.OuterCount(p) * bytesPerTerm; need > float64(limit) {
		return p, fmt.Errorf("the data of low rank need about %.0f MiB as dense matrices, above the memory limit of %d MiB", need/mebibyte, limit/mebibyte)
	}
	return lift.Outer(p), nil
}
