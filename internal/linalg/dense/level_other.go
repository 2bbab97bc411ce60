//go:build (!amd64 && !arm64) || noasm

package dense

const vectorName = "vector"

func bestLevel() instructionSet { return portable }
