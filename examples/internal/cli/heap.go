package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"unsafe"

	"github.com/swell/swell/internal/base/num"
)

// smallHeap is the size in bytes below which collecting garbage is not worth its time.
const smallHeap = 64 << 20

// unused holds memory that is never touched.
var unused [2][]byte

// tuneHeap suits the heap to a short run, which otherwise spends much of its time on
// page faults and on collecting a heap that only grows. It leaves a collector that
// the environment has tuned alone.
func tuneHeap() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	debug.SetGCPercent(-1)

	// Addresses that were marked for huge pages keep the mark when they are reused.
	// None is backed by memory until then. The small pages below the first huge one are kept from use.
	const hugePage, probe = 2 << 20, 64 << 10
	unused[0] = make([]byte, probe)
	unused[1] = make([]byte, -(uintptr(unsafe.Pointer(&unused[0][0]))+probe)%hugePage)
	num.Make[byte](smallHeap)
	runtime.GC()

	// The next collection comes at the limit, frees the array, and so sets the pace. A large heap
	// is nearly all numbers, which cost nothing to scan, so it is collected often.
	const percent = 20
	const headroom = 32 << 20
	limit := debug.SetMemoryLimit(smallHeap + headroom)
	runtime.AddCleanup(new([64]byte), func(struct{}) {
		debug.SetGCPercent(percent)
		debug.SetMemoryLimit(limit)
	}, struct{}{})
}
