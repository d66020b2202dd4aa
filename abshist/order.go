package abshist

import (
	"math"
	"slices"
)

// This file keeps a monitor's partial order, in memory proportional to the retained events.
//
// Real-time edges are implicit in ticks. A committed edge is stored at its target, and narrows the
// interval [lo, hi] in which each end can take effect: lo is the start of some event that reaches
// the node over committed edges, and hi is the earliest end of any event that the node reaches.
//
// Real time is an interval order, so a path never needs two real-time edges. Hence a precedes b
// exactly when a backward search from b over committed edges finds a, or a node whose lo is after
// a.hi. The search need only pass nodes whose interval holds the instant a.hi, so its cost is
// bounded by how many operations overlap, however long the history is.
//
// A retired node is contracted: its successors inherit its predecessors and its lo. That changes
// no answer about the other nodes, so any event that no later edge will enter may retire, in any
// order, and an operation that stays pending holds nothing back.

// A node is an event in a monitor's order. All fields are guarded by the monitor's lock.
type node struct {
	id         EventID
	site       Site
	start, end uint64 // end is 0 while uncompleted
	lo, hi     uint64
	preds      []link
	prev, next *node // the retained nodes, in order of start
	payload    payload
	visited    uint64 // the last search that came here
	holds      int32  // the node retires when this falls to 0
	withdrawn  bool
}

// A payload is the typed event that a node belongs to.
type payload interface {
	describe() (op Op, arg, result string)
}

type link struct {
	from *node
	at   uint64
}

func (n *node) completed() bool { return n.end != 0 }
func (n *node) retired() bool   { return n.holds == 0 }

// compactAt is the number of predecessors from which a node sheds those that are implied.
const compactAt = 8

type order struct {
	tick     uint64
	newest   *node
	retained int
	searches uint64
	stack    []*node // scratch
}

// start adds n, uncompleted and held once.
func (o *order) start(n *node) {
	o.tick++
	n.start, n.lo, n.hi, n.holds = o.tick, o.tick, math.MaxUint64, 1
	if n.prev = o.newest; n.prev != nil {
		n.prev.next = n
	}
	o.newest = n
	o.retained++
}

func (o *order) complete(n *node) {
	o.tick++
	n.end, n.hi = o.tick, o.tick
}

// release drops one hold on n, and retires it with the last.
func (o *order) release(n *node) {
	if n.holds--; n.holds > 0 {
		return
	}
	if n.prev != nil {
		n.prev.next = n.next
	}
	if n.next != nil {
		n.next.prev = n.prev
	} else {
		o.newest = n.prev
	}
	n.prev, n.next = nil, nil
	o.retained--
	o.compact(n)
}

// plainlyPrecedes is a sufficient test for precedes that does not search.
func plainlyPrecedes(a, b *node) bool {
	return a.hi < b.lo || len(b.preds) > 0 && b.preds[len(b.preds)-1].from == a
}

// precedes reports whether a is ordered before b. It is exact unless a has retired.
func (o *order) precedes(a, b *node) bool {
	if plainlyPrecedes(a, b) {
		return true
	}
	return a.hi <= b.hi && a != b && a.completed() && o.search(a, b)
}

func (o *order) search(a, b *node) bool {
	o.searches++
	for o.stack = append(o.stack, b); len(o.stack) > 0; {
		for _, l := range o.pop().preds {
			y := l.from
			if y == a || a.hi < y.lo {
				clear(o.stack)
				o.stack = o.stack[:0]
				return true
			}
			if a.hi <= y.hi && y.visited != o.searches {
				y.visited = o.searches
				o.stack = append(o.stack, y)
			}
		}
	}
	return false
}

func (o *order) pop() *node {
	last := len(o.stack) - 1
	n := o.stack[last]
	o.stack[last] = nil // a stale entry would keep the event's value alive
	o.stack = o.stack[:last]
	return n
}

// link adds the edge a -> b. The caller has checked that a is completed and that no cycle results.
func (o *order) link(a, b *node) {
	o.tick++
	b.lo = max(b.lo, a.lo)
	if len(b.preds) >= compactAt && len(b.preds) == cap(b.preds) {
		o.compact(b)
		b.preds = slices.Grow(b.preds, len(b.preds)) // so that compacting stays amortised
	}
	b.preds = append(b.preds, link{from: a, at: o.tick})
	if a.hi <= b.hi {
		return
	}
	a.hi = b.hi
	for o.stack = append(o.stack, a); len(o.stack) > 0; {
		for _, l := range o.pop().preds {
			if l.from.hi > b.hi {
				l.from.hi = b.hi
				o.stack = append(o.stack, l.from)
			}
		}
	}
}

// compact contracts n's retired predecessors, and drops those that n.lo implies.
func (o *order) compact(n *node) {
	o.searches++
	kept := 0
	for i := 0; i < len(n.preds); i++ {
		l := n.preds[i]
		y := l.from
		if y.hi < n.lo || y.visited == o.searches {
			continue
		}
		y.visited = o.searches
		if !y.retired() {
			n.preds[kept] = l
			kept++
			continue
		}
		n.lo = max(n.lo, y.lo)
		for _, inherited := range y.preds {
			n.preds = append(n.preds, link{from: inherited.from, at: max(l.at, inherited.at)})
		}
	}
	clear(n.preds[kept:])
	n.preds = n.preds[:kept]
}
