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
	for seen, idle := progress.Load(), 0; idle < patience; idle++ {
		select {
		case <-done:
			return result, err
		case <-ticker.C:
		}
		if now := progress.Load(); now != seen {
			seen, idle = now, -1
		}
	}
	s.abandoned.Store(true)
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
	for _, w := range s.workers {
		w.dismiss()
	}
}

// stuckStack returns the stack of the client that is not paused.
func stuckStack() string {
	buf := make([]byte, 1<<22)
	for stack := range strings.SplitSeq(string(buf[:runtime.Stack(buf, true)]), "\n\n") {
		if strings.Contains(stack, "explore.(*worker).runClient") && !strings.Contains(stack, "explore.(*worker).pause") {
			return stack
		}
	}
	return ""
}
