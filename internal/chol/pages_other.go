//go:build !linux

package chol

func preferHugePages[T any]([]T) {}
