package optset

import (
	"unsafe"

	"github.com/commitpoint/commitpoint/abshist/step"
)

const (
	cacheLine  = 64
	stripeBits = 3
)

// A counter is a sum kept on several cache lines, so that updates on different cores seldom share one.
type counter struct {
	_       [cacheLine]byte
	stripes [1 << stripeBits]struct {
		step.Int64
		_ [cacheLine - 8]byte
	}
}

// used is how many stripes are in use. Addresses differ between runs, so the explorer gets one.
func (c *counter) used() int {
	if step.Exploring() {
		return 1
	}
	return len(c.stripes)
}

// add picks a stripe by the address of the stack, the nearest that a goroutine has to an identity.
func (c *counter) add(delta int64) {
	const stackBits, golden = 11, 0x9E3779B9
	stack := uint32(uintptr(unsafe.Pointer(&delta)) >> stackBits)
	c.stripes[int(stack*golden>>(32-stripeBits))%c.used()].Add(delta)
}

func (c *counter) sum() (sum int64) {
	for i := range c.used() {
		sum += c.stripes[i].Load()
	}
	return sum
}
