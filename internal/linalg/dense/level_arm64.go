//go:build !noasm

package dense

const vectorName = "neon"

// bestLevel needs no test, since every arm64 processor has NEON.
func bestLevel() instructionSet { return vector }
