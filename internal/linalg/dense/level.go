package dense

import (
	"os"
	"strings"
)

// instructionSet selects the variant of every kernel.
type instructionSet int

// The levels of one architecture ascend.
const (
	portable instructionSet = iota
	vector                  // AVX2 on amd64, NEON on arm64
	avx512
)

var levelNames = [...]string{"portable", vectorName, "avx512"}

var level = capLevel(bestLevel(), os.Getenv("SCSOLVE_KERNELS"))

// Level names the instruction set in use: "portable", "avx2", "avx512" or "neon".
// It is the best that the processor has, unless the environment variable
// SCSOLVE_KERNELS names a lower one when the program starts.
func Level() string { return levelNames[level] }

// capLevel lowers best to the named level. An unknown name is no cap.
func capLevel(best instructionSet, name string) instructionSet {
	for l := range best {
		if strings.EqualFold(strings.TrimSpace(name), levelNames[l]) {
			return l
		}
	}
	return best
}

// lanes is the number of rows that mulStrip and symvRows take at once.
func lanes() int {
	if level == avx512 {
		return 8
	}
	return 4
}
