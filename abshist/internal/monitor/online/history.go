package online

import (
	"slices"
	"strings"

	"github.com/commitpoint/commitpoint/abshist/internal/monitor/every"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/order"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// A History is a growing abstract history. After a finding every commitment point does nothing.
type History struct {
	// Fixed before the first block.
	Keep      int                                           // how many completed events stay after the check is done with them
	Budget    int                                           // how many states one walk may visit
	OnFinding func(*Finding)                                // is given the first finding, while the history is as it was found
	OnCommit  func(kind string, n *order.Node, from uint64) // may be nil; from is an edge's source

	Open bool // an atomic block is open

	// Written by the History alone.
	Order                                order.Order
	Started, Completed, Withdrawn, Edges int64

	recent []*order.Node // a ring of the last Keep events to complete, each held
	oldest int           // index in recent
	failed bool
}

// Live reports whether the history is still checked. It panics outside a block.
func (h *History) Live() bool {
	if !h.Open {
		panic("abshist: no atomic block is open; put commitment points between the watcher's Lock and Unlock")
	}
	return !h.failed
}

// Start adds n, and reports whether the history is still checked.
func (h *History) Start(n *order.Node, p order.Payload, site uintptr) bool {
	if !h.Live() {
		return false
	}
	h.Started++
	n.ID, n.Payload, n.Site = uint64(h.Started), p, site
	h.Order.Start(n)
	h.announce("start", n, 0)
	if e := sched.Exploring(); e != nil {
		e.Note(func() string {
			op, arg, _ := p.Describe()
			return "call " + op + "(" + arg + ")"
		})
	}
	return true
}

// Pending reports whether n may still be completed or withdrawn, and blames the caller if not.
func (h *History) Pending(n *order.Node) bool {
	if h.Live() && (n.Completed() || n.Withdrawn) {
		h.Fail(WellFormed, "an event is completed or withdrawn for the second time", n)
	}
	return !h.failed
}

// Complete completes a pending n whose payload has its result. The hold that n had as a pending
// event passes to the ring of recent events, so take any other hold first.
func (h *History) Complete(n *order.Node) {
	h.Order.Complete(n)
	h.Completed++
	h.announce("complete", n, 0)
	if len(h.recent) < h.Keep {
		h.recent = append(h.recent, n)
		return
	}
	h.Release(h.recent[h.oldest])
	h.recent[h.oldest] = n
	if h.oldest++; h.oldest == h.Keep {
		h.oldest = 0
	}
}

// Withdraw removes a pending n. It is maximal, so nothing else is ordered through it.
func (h *History) Withdraw(n *order.Node) {
	h.Order.Withdraw(n)
	h.Withdrawn++
	h.announce("withdraw", n, 0)
	h.Release(n)
}

// Release drops one hold on n, and retires it with the last.
func (h *History) Release(n *order.Node) { h.Order.Release(n) }

// Precedes reports whether a is ordered before b. It is exact unless a has retired.
func (h *History) Precedes(a, b *order.Node) bool { return h.Order.Precedes(a, b) }

// Edge commits to a -> b.
func (h *History) Edge(a, b *order.Node) {
	switch {
	case !h.Live() || order.PlainlyPrecedes(a, b) || b.Withdrawn:
	case !a.Completed():
		h.Fail(WellFormed, every.DetailUncompleted, a, b)
	case a == b || h.Precedes(b, a):
		h.failCycle(a, b)
	case b.Retired():
		if !h.Precedes(a, b) {
			h.FailRetired(a, b)
		}
	default:
		h.Order.Link(a, b)
		h.Edges++
		h.announce("edge", b, a.ID)
	}
}

// EdgeToAll commits to a preceding every member of the order's group. That counts as one edge.
func (h *History) EdgeToAll(a *order.Node) {
	switch {
	case !h.Live() || h.Order.PlainlyLeads(a):
	case !a.Completed() || h.Order.FollowsAMember(a):
		for b := range h.Order.Overlapping(a) {
			h.Edge(a, b) // one of them is refused
		}
	default:
		var targets []*order.Node
		if h.OnCommit != nil {
			targets = slices.Collect(h.Order.Overlapping(a))
		}
		h.Order.LinkAll(a)
		h.Edges++
		for _, b := range targets {
			h.announce("edge", b, a.ID)
		}
	}
}

func (h *History) announce(kind string, n *order.Node, from uint64) {
	if h.OnCommit != nil {
		h.OnCommit(kind, n, from)
	}
}

// Returned checks the result of n's call as it returns. It needs no open block, and is no step: it
// reads only what n's commitment points have fixed. verify runs unless n is uncompleted; it returns
// whether the result is the committed one and, if not, its text.
func (h *History) Returned(n *order.Node, verify func() (same bool, actual string)) {
	if h.failed {
		return
	}
	if !n.Completed() {
		h.Fail(Result, "a call returns before its event is completed", n)
	} else if same, actual := verify(); !same {
		_, _, expected := n.Payload.Describe()
		h.Report(&Finding{
			Rule: Result, Detail: "a call returns another result than the one it committed",
			Events: []*order.Node{n}, Expected: expected, Actual: actual,
		})
	} else if e := sched.Exploring(); e != nil {
		e.Note(func() string {
			_, _, result := n.Payload.Describe()
			return strings.TrimSpace("return " + result)
		})
	}
}

// Without removes x from list, if it is there, and keeps the order of the rest.
func Without[E comparable](list []E, x E) []E {
	for i, y := range slices.Backward(list) {
		if y == x {
			return slices.Delete(list, i, i+1)
		}
	}
	return list
}
