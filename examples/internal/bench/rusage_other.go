//go:build !unix

package main

import (
	"math"
	"os"
)

// peakMemory returns NaN, as the system does not tell.
func peakMemory(*os.ProcessState) float64 { return math.NaN() }
