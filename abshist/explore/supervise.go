package explore

import (
	"fmt"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/commitpoint/commitpoint/internal/sched"
)

var (
	turn     sync.Mutex    // held by the search that is running: the process has one scheduler
	progress atomic.Uint64 // counts the runs of all searches
)

// patience is how many seconds one run may take. They are counted in ticks, so that a process that
// was stopped in a debugger does not look stuck.
const patience = 30

// lockPatience is for how many of them a client of rewritten code may wait for a lock that is no step.
const lockPatience = 2

// supervise runs the search on a goroutine of its own once it is its turn, and gives up on it if
// runs stop starting.
func (s *search) supervise() (Result, error) {
	var (
		result Result
		err    error
	)
	done := make(chan struct{})
	go func() {
		defer close(done)
		turn.Lock()
		defer turn.Unlock()
		defer s.dismiss()
		if !s.abandoned.Load() {
			result, err = s.run()
		}
	}()

	ticker := time.NewTicker(time.Second)
	defer ticker.Stop()
	locked := 0
	for seen, idle := progress.Load(), 0; idle < patience && locked < lockPatience; idle++ {
		select {
		case <-done:
			return result, err
		case <-ticker.C:
		}
		if now := progress.Load(); now != seen {
			seen, idle, locked = now, -1, 0
		} else if sched.Rewritten != "" && idle > 0 {
			if locked++; !waitsForRealLock(stuckStack()) {
				locked = 0
			}
		}
	}
	s.abandoned.Store(true)
	if locked == lockPatience {
		return Result{Covered: -1}, fmt.Errorf("%w: cannot explore this, because a client waits for a lock in code that is not rewritten; "+
			"another may have been paused in a callback under it\n%s", ErrStuck, stuckStack())
	}
	advice := "clients must lock, park and spin through package step"
	if sched.Rewritten != "" {
		advice = "a client loops on plain variables, or waits in code that is not rewritten"
	}
	return Result{Covered: -1}, fmt.Errorf("%w: it has not ended in %d seconds; %s\n%s", ErrStuck, patience, advice, stuckStack())
}

// dismiss ends the search's workers, and the panic of a search that was abandoned. Defer it.
func (s *search) dismiss() {
	if s.abandoned.Load() {
		_ = recover()
	}
	dismiss(append(s.workers, s.exited...))
}

func waitsForRealLock(stack string) bool {
	heading, _, _ := strings.Cut(stack, "\n")
	return strings.Contains(heading, "Mutex.")
}

// stuckStack returns the stack of the client that is not paused.
func stuckStack() string {
	buf := make([]byte, 1<<22)
	for stack := range strings.SplitSeq(string(buf[:runtime.Stack(buf, true)]), "\n\n") {
		id, _, _ := strings.Cut(strings.TrimPrefix(stack, "goroutine "), " ")
		if !isReleased(id) && strings.Contains(stack, "explore.(*worker).runClient") && !strings.Contains(stack, "explore.(*worker).pause") {
			return stack
		}
	}
	return ""
}
