package num

import (
	"syscall"
	"unsafe"
)

// preferHugePages asks for s to be backed by huge pages if it is large. Faulting
// it in by small pages often takes longer than computing its contents.
func preferHugePages[T any](s []T) {
	const hugePage = 2 << 20
	var element T
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(element)))
	if len(bytes) < 2*hugePage {
		return
	}
	bytes = bytes[-uintptr(unsafe.Pointer(&bytes[0]))%hugePage:]
	_ = syscall.Madvise(bytes[:len(bytes)&^(hugePage-1)], syscall.MADV_HUGEPAGE) // only a hint
}
