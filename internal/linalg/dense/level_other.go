//go:build !amd64 || noasm

package dense

func bestLevel() instructionSet { return portable }
