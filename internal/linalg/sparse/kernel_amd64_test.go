//go:build !purego

package sparse

import "testing"

func TestBlockKernelsOnLesserInstructionSets(t *testing.T) {
	native := level
	defer func() { level = native }()
	for _, level = range []string{portable, "avx2"} {
		if level == native {
			break
		}
		t.Run(level, checkBlockKernels)
	}
}
