//go:build !amd64 || purego

package simd

func bestLevel() int { return levelGo }
