// Package sched is the seam between instrumented code and the schedule explorer. It lets the
// structures offer their steps to a scheduler without importing one.
package sched

import "sync/atomic"

// The steps that a scheduler tells apart from the rest.
const (
	OpUnlock = "Unlock" // releases a lock, so it happens even in a run that is being aborted
	OpWait   = "Wait"   // parks until another client sends a wake-up
)

// A Scheduler runs one client at a time. Only the running client calls its methods, except Owns.
type Scheduler interface {
	// Owns reports whether the calling goroutine is the running client.
	Owns() bool
	// Step announces one shared-memory step, and returns when the client may take it.
	Step(op string)
	// Block is Step for a step that can only be taken while ready reports true.
	Block(op string, ready func() bool)
	// Spin says that the client cannot get further until another client takes a step.
	Spin()
	// Choose returns a number in [0, n) that the schedule picks.
	Choose(n int) int
	// Now returns the schedule's monotonic clock.
	Now() int64
	// Tiny reports whether structures should use their smallest sizes.
	Tiny() bool
	// Enter and Leave bracket an atomic block: a step and its ghost update. Others may run
	// before Enter returns, and not again until Leave.
	Enter()
	Leave()
	// Violation reports that a monitor has found one.
	Violation(err error)
	// Rehearsal reports whether this run will go unreported, so that a violation in it leaves no file.
	Rehearsal() bool
}

var current atomic.Pointer[Scheduler]

// Install makes s the process's scheduler; nil removes it.
func Install(s Scheduler) {
	if s == nil {
		current.Store(nil)
		return
	}
	current.Store(&s)
}

// Current returns the scheduler that runs the calling goroutine, or nil. Without the build tag it
// is the constant nil.
func Current() Scheduler {
	if Enabled && Installed() {
		return owner()
	}
	return nil
}

// Installed reports whether the process has a scheduler. It is small enough to inline.
func Installed() bool { return current.Load() != nil }

func owner() Scheduler {
	if s := current.Load(); s != nil && (*s).Owns() {
		return *s
	}
	return nil
}
