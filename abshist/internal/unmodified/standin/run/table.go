// Package run has what the stand-ins share: state that lasts for one run, and hashes and orders that
// are the same in every process.
package run

import (
	"time"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// A Table holds what the current run knows of some objects. Keeping it beside them leaves their sizes
// alone, and starts each run afresh even if they are global. Runs and their clients take turns, so a
// table needs no lock.
type Table[K comparable, V any] struct {
	// Undo, if set, takes back what an aborted client has left behind in the real object.
	Undo    func(sched.Host, K, *V)
	entries map[K]*V
}

// Of returns the entry for key, which starts as the zero value.
func (t *Table[K, V]) Of(h sched.Host, key K) *V {
	if t.entries == nil {
		t.entries = map[K]*V{}
		h.AtEnd(func() { t.end(h) })
	}
	v := t.entries[key]
	if v == nil {
		v = new(V)
		t.entries[key] = v
	}
	return v
}

// Len returns the number of entries.
func (t *Table[K, V]) Len() int { return len(t.entries) }

func (t *Table[K, V]) end(h sched.Host) {
	if t.Undo != nil {
		for key, v := range t.entries {
			t.Undo(h, key, v)
		}
	}
	t.entries = nil
}

// Changed returns the effect of a step that may have changed something.
func Changed(changed bool) sched.Effect {
	if changed {
		return sched.Wrote
	}
	return sched.Read
}

// Closed returns a function that reports whether c, on which nothing is sent, is closed.
func Closed(c <-chan struct{}) func() bool {
	return func() bool {
		select {
		case <-c:
			return true
		default:
			return false
		}
	}
}

// Now reads the run's clock, as a step.
func Now(h sched.Host) time.Duration {
	h.Before("Now", nil, nil)
	return h.ReadClock()
}

// Epoch is the time at the start of each run. It is later than any that the process has read before.
var Epoch = time.Date(2100, 1, 1, 0, 0, 0, 0, time.UTC).Local()
