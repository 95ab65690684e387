//go:build !purego

package simd

import "golang.org/x/sys/cpu"

func bestLevel() int {
	x := &cpu.X86
	switch {
	case !x.HasAVX2 || !x.HasFMA:
		return levelGo
	case x.HasAVX512F && x.HasAVX512VL && x.HasAVX512DQ && x.HasBMI2:
		return levelAVX512
	default:
		return levelAVX2
	}
}
