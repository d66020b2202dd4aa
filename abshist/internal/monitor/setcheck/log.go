package setcheck

import (
	"iter"
	"slices"
)

// An eventLog has the latest events that completed while an ordered call was pending. The range of that
// call is not yet known, so they stay in their keys' windows for as long as they are in the log.
//
// A stalled call would keep them all, so a log that is too long sheds its oldest events, each of which
// precedes one that stays. A call that started before such an event ended is stalled. If it is an ordered
// call, or an update that one has overlapped, it must be a barrier: it must follow the whole log, and so
// all that was shed. In return, ordered calls need not look at it while it is pending.
type eventLog[K any] struct {
	events      []*Event[K] // in order of completion, each held
	unchecked   int         // how many of them the open block has added
	covered     uint64      // an event that ended before this tick precedes one that is in the log
	horizon     uint64      // when the last event to be shed ended
	lastOrdered uint64      // when an ordered call last completed
}

func (l *eventLog[K]) add(c *Event[K]) {
	c.logged = true
	c.node.Hold()
	l.events = append(l.events, c)
	l.unchecked++
	l.covered = max(l.covered, c.node.Start)
}

func (w *Checker[K]) stalled(c *Event[K]) bool { return c.node.Start < w.log.horizon }

// mustBeBarrier reports whether an ordered call or an update has to follow the whole log.
func (w *Checker[K]) mustBeBarrier(c *Event[K]) bool {
	return w.stalled(c) && (c.ordered || c.node.Start < w.log.lastOrdered)
}

// sinceBarrier yields, newest first, enough of the events that were logged before c to imply the rest.
func (w *Checker[K]) sinceBarrier(c *Event[K]) iter.Seq[*Event[K]] {
	return func(yield func(*Event[K]) bool) {
		for _, e := range slices.Backward(w.log.events) {
			if c.node.Completed() && e.node.End >= c.node.End {
				continue
			}
			if !yield(e) || e.barrier {
				return
			}
		}
	}
}

func (w *Checker[K]) followsLog(c *Event[K]) bool {
	for e := range w.sinceBarrier(c) {
		if !w.before(e, c) {
			return false
		}
	}
	return true
}

// checkBarrier reports an ordered call or an update that should be a barrier, and is not.
func (w *Checker[K]) checkBarrier(c *Event[K]) {
	if !c.late {
		return
	}
	if c.barrier = c.barrier || w.followsLog(c); !c.barrier {
		w.h.FailRetired(&c.node)
	} else if c.logged {
		w.log.covered = max(w.log.covered, c.node.End)
	}
}

// trimLog sheds what the log has too many of, and everything if no call is pending.
func (w *Checker[K]) trimLog() {
	l := &w.log
	for len(l.events) > 0 && (w.pending == 0 || len(l.events) > w.h.Keep && l.events[0].node.End < l.covered) {
		e := l.events[0]
		l.events[0], l.events = nil, l.events[1:]
		e.logged, l.horizon = false, e.node.End
		if k := e.state; k != nil && !k.gone {
			w.retire(k)
		}
		w.h.Release(&e.node)
	}
}
