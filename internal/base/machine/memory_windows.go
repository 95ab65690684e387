package machine

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

func memory() float64 {
	query := windows.NewLazySystemDLL("kernel32.dll").NewProc("GetPhysicallyInstalledSystemMemory")
	var kilobytes uint64
	if query.Find() == nil {
		_, _, _ = query.Call(uintptr(unsafe.Pointer(&kilobytes))) // A failure leaves zero, which stands for unknown.
	}
	return 1024 * float64(kilobytes)
}
