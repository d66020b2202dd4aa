// Package cpu has what the structures need to know about the processor.
package cpu

import "github.com/commitpoint/commitpoint/abshist/step"

// Pad keeps the words on either side of it off each other's cache line.
type Pad [lineBytes - 8]byte

// Pause spins for about n cycles without touching memory. While one goroutine pauses, another
// keeps a contended cache line and runs at full speed.
//
//go:noinline
func Pause(n int) {
	if step.Exploring() {
		return
	}
	for range n {
	}
}
