// Package machine tells what the computer can hold.
package machine

import (
	"math"
	"sync"
)

// Memory returns the bytes of memory that this process may use, or +Inf if that is
// not known.
var Memory = sync.OnceValue(func() float64 {
	if bytes := memory(); bytes > 0 {
		return bytes
	}
	return math.Inf(1)
})
