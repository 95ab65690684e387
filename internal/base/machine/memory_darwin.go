package machine

import "golang.org/x/sys/unix"

func memory() float64 {
	bytes, _ := unix.SysctlUint64("hw.memsize") // Zero stands for unknown.
	return float64(bytes)
}
