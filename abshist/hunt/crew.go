package hunt

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/commitpoint/commitpoint/abshist/internal/stacks"
)

// A crew is the goroutines that run some of the user's code. It serves once.
type crew struct {
	stopped  atomic.Bool             // something has gone wrong, so start nothing new
	panicked atomic.Pointer[failure] // the first
	members  sync.Map                // the set of those that have not ended, by stacks.Self

	// stalled, if set, looks for another explanation than a hang when progress begins to stand still.
	stalled func() *failure
}

// guard runs f as a member of the crew.
func (c *crew) guard(f func()) {
	self, returned := stacks.Self(), false
	c.members.Store(self, nil)
	defer func() {
		if !returned {
			what := recover()
			if what == nil {
				what = "runtime.Goexit was called, as by the test's Fatal or Skip"
			}
			c.panicked.CompareAndSwap(nil, &failure{kind: panicked, err: fmt.Errorf("%v\n%s", what, userFrames(stacks.Own()))})
			c.stopped.Store(true)
		}
		c.members.Delete(self)
	}()
	f()
	returned = true
}

// supervise runs f on a new goroutine. It gives up at a panic, or when progress has stood still for
// as long as patience. It counts that in ticks, so that a process that was stopped does not look stuck.
func (c *crew) supervise(patience time.Duration, progress func() int64, f func()) *failure {
	done := make(chan struct{})
	go func() {
		defer close(done)
		c.guard(f)
	}()
	const ticks = 50
	ticker := time.NewTicker(max(patience/ticks, time.Microsecond))
	defer ticker.Stop()
	for seen, idle := int64(-1), 0; idle < ticks; idle++ {
		select {
		case <-done:
			return c.panicked.Load()
		case <-ticker.C:
		}
		if f := c.panicked.Load(); f != nil {
			return f // the others may wait for a lock that it held
		}
		if now := progress(); now != seen {
			seen, idle = now, -1
		} else if idle == 0 && c.stalled != nil {
			if f := c.stalled(); f != nil {
				return f
			}
		}
	}
	defer c.stopped.Store(true)
	hang, text := &failure{kind: hung}, fmt.Sprintf("no call has returned for %v", patience)
	for _, g := range stacks.Others() {
		if _, member := c.members.Load(g.ID); member && len(userFrames(g)) > 0 {
			text += fmt.Sprintf("\ngoroutine %s [%s]:\n%s", g.ID, g.State, userFrames(g))
			hang.spins = hang.spins || g.State == "running" || g.State == "runnable"
		}
	}
	hang.err = errors.New(text)
	return hang
}

// userFrames returns the calls on g's stack that hunt has made, directly or not, one to a line.
func userFrames(g stacks.Goroutine) string {
	const own = "github.com/commitpoint/commitpoint/abshist/hunt."
	frames := g.Frames
	if i := slices.IndexFunc(frames, func(f stacks.Frame) bool { return f.Function == "panic" || f.Function == "runtime.Goexit" }); i >= 0 {
		frames = frames[i+1:]
	}
	i := slices.IndexFunc(frames, func(f stacks.Frame) bool { return strings.HasPrefix(f.Function, own) })
	if i >= 0 {
		if called := frames[i].Function; strings.Contains(called, "(*batch)") {
			return "" // it waits for the others
		}
		frames = frames[:i]
	}
	return stacks.Text(slices.DeleteFunc(slices.Clone(frames), func(f stacks.Frame) bool { return strings.HasPrefix(f.Function, "reflect.") }))
}
