package native

// static int two(void) { return 2; }
import "C"

import (
	"app/native/asm"
	"sync/atomic"
)

func addThree(n *atomic.Int64) {
	n.Add(asm.One())
	n.Add(int64(C.two()))
}
