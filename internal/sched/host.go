package sched

import (
	"time"
	"unsafe"
)

// HostVersion is what abshist test compares, as text, with the module under test: the stand-ins come
// from the command, and their Host from the module. Raise it whenever that would no longer fit.
const HostVersion = 2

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

// AfterFunc names an alarm that starts a goroutine.
const AfterFunc = "an AfterFunc"

// A Host is an Explorer for rewritten code, which never calls Spin and starts goroutines of its own.
// The functions that it is given to call later run between steps, and must take none.
//
// A goroutine that a package starts on first use outlives its run. It is released while it is in Sleep,
// or in a step OpWait. Hosting is nil when that returns, and it must then do the real thing.
type Host interface {
	Explorer
	// Before is Block for a step on the variable at an address, so that a retry loop is noticed. Ready
	// may be nil. Call After once the step is taken.
	Before(op string, on unsafe.Pointer, ready func() bool)
	After(Effect)
	// Hold and Release say that the running client has taken a lock, and that one is given up.
	Hold(lock unsafe.Pointer)
	Release(lock unsafe.Pointer)
	// Guarded says that the client is under a lock of the standard library until it calls leave. Gate
	// comes before a call that may need such a lock.
	Guarded() (leave func())
	Gate()
	// Fatal is for misuse that ends a real program: it is a finding even if the caller recovers.
	Fatal(text string)
	// Sleep waits until the clock has moved on by d. If d is 0 or less, it lets the others go first.
	Sleep(d time.Duration)
	// Go adds a client that the run does not wait for.
	Go(f func())
	// Self returns a number above 0 that only the running client has.
	Self() int
	// Over reports whether the run is at its end, and the caller is being aborted.
	Over() bool

	// Random returns the caller's next number. The numbers are the same in every run.
	Random() uint64
	// Elapsed returns the run's clock. ReadClock does so for the code under test, and is later each time.
	// Neither is a step.
	Elapsed() time.Duration
	ReadClock() time.Duration
	// Alarm calls f once the clock has moved on by d. What names it, as in "a timer". Any goroutine may
	// stop it, which reports whether it was still to come.
	Alarm(what string, d time.Duration, f func()) (stop func() bool)
	// Ticker is an Alarm that rings every d. Time passes for its sake only while heard reports true.
	Ticker(d time.Duration, heard func() bool, f func()) (stop func() bool)
	// When calls f before the first step at which ready reports true.
	When(ready func() bool, f func()) (stop func() bool)
	// AtEnd calls f after the run's last client has ended.
	AtEnd(f func())
	// AtRelease calls f with the run's last time, if one of its goroutines is released.
	AtRelease(f func(now time.Duration))
	// Outlived reports whether some goroutine may go on after the run has ended.
	Outlived() bool

	// Unscheduled records something that the run did beyond the explorer's control, and Unrepeatable
	// something that will differ in another process. Here names the caller's place, for their texts.
	Unscheduled(what string)
	Unrepeatable(what string)
	Here() string

	// Expect says that a goroutine which is no client may be the one to end a wait, and Share that
	// something has passed between the run and the world outside it.
	Expect()
	Share(what string)
	// Contend returns once take has succeeded, on a lock that no client holds.
	Contend(op string, take func() bool)
}

// Hosting returns the host that runs the calling goroutine, or nil.
func Hosting() Host {
	h, _ := Current().(Host)
	return h
}
