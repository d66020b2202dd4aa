package sched

import (
	"time"
	"unsafe"
)

// HostVersion is what abshist test compares, as text, with the module under test: the stand-ins come
// from the command, and their Host from the module. Raise it whenever that would no longer fit.
const HostVersion = 1

// Rewritten is how to spell abshist test if that built this program, and otherwise empty.
var Rewritten string

// TestCommand returns the command that runs this program's tests under the explorer.
func TestCommand() string {
	if Rewritten != "" {
		return Rewritten
	}
	return "go test -tags abshist"
}

// An Effect says what a step has done.
type Effect int

// The effects. Others may run straight after a step, before the plain reads and writes that follow
// it, unless it has only shut them out.
const (
	Read     Effect = iota // it changed nothing
	Wrote                  // it changed something
	Acquired               // it took a lock, or began to wait
)

// A Host is an Explorer for rewritten code, which never calls Spin and starts goroutines of its own.
// The functions given to Alarm, When and AtEnd run between steps, and must take none.
type Host interface {
	Explorer
	// Before is Block for a step on the variable at an address, so that a retry loop is noticed. Ready
	// may be nil. Call After once the step is taken.
	Before(op string, on unsafe.Pointer, ready func() bool)
	After(Effect)
	// Sleep lets the others go first, and moves the clock on by d.
	Sleep(op string, d time.Duration)
	// Go adds a client that the run does not wait for.
	Go(f func())
	// Self returns a number above 0 that only the running client has.
	Self() int
	// Over reports whether the run is at its end, and the caller is being aborted.
	Over() bool

	// Random returns the caller's next number. The numbers are the same in every run.
	Random() uint64
	// Elapsed returns the run's clock, which is later at each reading. It is no step.
	Elapsed() time.Duration
	// Alarm calls f once the clock has moved on by d, which it does at once if nobody can run.
	Alarm(d time.Duration, f func()) (stop func() bool)
	// When calls f before the first step at which ready reports true.
	When(ready func() bool, f func()) (stop func() bool)
	// AtEnd calls f after the run's last client has ended.
	AtEnd(f func())

	// Unscheduled records something that the run did beyond the explorer's control, and Unrepeatable
	// something that will differ in another process. Here names the caller's place, for their texts.
	Unscheduled(what string)
	Unrepeatable(what string)
	Here() string
	// Outsiders says that a goroutine which is no client may be the one to end a wait.
	Outsiders()
}

// Hosting returns the host that runs the calling goroutine, or nil.
func Hosting() Host {
	h, _ := Current().(Host)
	return h
}
