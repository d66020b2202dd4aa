// Package runtime stands in for runtime.
package runtime

import (
	"runtime"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// Gosched lets the other clients go first.
func Gosched() {
	if h := sched.Hosting(); h != nil {
		h.Sleep(0)
		return
	}
	runtime.Gosched()
}

// LockOSThread cannot lock a client's thread: clients are coroutines, which share one.
func LockOSThread() {
	if h := sched.Hosting(); h != nil {
		h.Unscheduled("a thread that was left unlocked (runtime.LockOSThread)" + h.Here())
		return
	}
	runtime.LockOSThread()
}
