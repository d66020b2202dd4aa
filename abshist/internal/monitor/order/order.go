package order

import (
	"math"
	"slices"
)

// A Node is an event in an [Order]. The monitor's lock guards all its fields.
type Node struct {
	// Set by the caller, before Start.
	ID      uint64
	Site    uintptr
	Payload Payload

	// Written by the Order alone.
	Start, End uint64 // End is 0 while uncompleted
	Lo, Hi     uint64
	preds      []link
	prev, next *Node  // the retained nodes, in order of start
	behind     *Node  // the member that completed next
	visited    uint64 // the last search that came here
	holds      int32  // the node retires when this falls to 0
	refs       int32  // the node is freed when this falls to 0; see free.go
	Withdrawn  bool
	member     bool // of the group
	leads      bool // it precedes every member, and so always will

	Helped bool // set by the caller: another goroutine carried out the call
}

// A Payload is the typed event that a node belongs to.
type Payload interface {
	Describe() (op, arg, result string)
}

type link struct {
	from *Node
	at   uint64
}

// Completed reports whether n has its result.
func (n *Node) Completed() bool { return n.End != 0 }

// Retired reports whether the last hold on n is gone.
func (n *Node) Retired() bool { return n.holds == 0 }

// Hold keeps a retained n from retiring until the matching Release.
func (n *Node) Hold() { n.holds++ }

// Edges yields the source and the tick of each edge that is stored at n.
func (n *Node) Edges(yield func(from *Node, at uint64) bool) {
	for _, l := range n.preds {
		if !yield(l.from, l.at) {
			return
		}
	}
}

// compactAt is the number of predecessors from which a node sheds those that are implied.
const compactAt = 8

// An Order is a growing partial order of nodes. The zero value is empty.
type Order struct {
	// OnFree is given each node that was disowned, once nothing here points to it.
	OnFree func(*Node)

	tick     uint64
	newest   *Node
	retained int
	searches uint64
	stack    []*Node // scratch
	group
}

// Tick returns the tick of the last change.
func (o *Order) Tick() uint64 { return o.tick }

// Retained returns how many nodes have not retired.
func (o *Order) Retained() int { return o.retained }

// Backward yields the retained nodes, newest first, each with all its edges stored at it, and its
// retired predecessors contracted.
func (o *Order) Backward(yield func(*Node) bool) {
	for n := o.newest; n != nil; n = n.prev {
		if n.member {
			o.inherit(n)
		}
		if n.member || slices.ContainsFunc(n.preds, func(l link) bool { return l.from.Retired() }) {
			o.compact(n, n.member)
		}
		if !yield(n) {
			return
		}
	}
}

// Start adds n, uncompleted and held once.
func (o *Order) Start(n *Node) {
	o.tick++
	n.Start, n.Lo, n.Hi, n.holds = o.tick, o.tick, math.MaxUint64, 1
	n.refs = 2 // the caller's, and one until it retires
	if n.prev = o.newest; n.prev != nil {
		n.prev.next = n
	}
	o.newest = n
	o.retained++
}

// Complete ends an uncompleted n.
func (o *Order) Complete(n *Node) {
	o.tick++
	n.End, n.Hi = o.tick, o.tick
	if n.member {
		o.completed(n)
	}
}

// Withdraw marks an uncompleted n as having had no effect. It stays until it is released.
func (o *Order) Withdraw(n *Node) {
	o.tick++
	n.Withdrawn = true
	if n.member {
		o.expel(n)
	}
}

// Release drops one hold on n, and retires it with the last.
func (o *Order) Release(n *Node) {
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
	if len(n.preds) > 0 {
		o.compact(n, false)
	}
	o.unref(n)
}

// PlainlyPrecedes is a sufficient test for Precedes that does not search.
func PlainlyPrecedes(a, b *Node) bool {
	return a.Hi < b.Lo || a.leads && b.member || len(b.preds) > 0 && b.preds[len(b.preds)-1].from == a
}

// Precedes reports whether a is ordered before b. It is exact unless a has retired.
func (o *Order) Precedes(a, b *Node) bool {
	if PlainlyPrecedes(a, b) {
		return true
	}
	return a.Hi <= b.Hi && a != b && a.Completed() && o.search(a, b)
}

func (o *Order) search(a, b *Node) bool {
	o.searches++
	for o.stack = append(o.stack, b); len(o.stack) > 0; {
		n := o.pop()
		if n.member {
			if a.Hi < o.hub.Lo {
				o.abandonSearch()
				return true
			}
			o.visit(&o.hub)
		}
		for _, l := range n.preds {
			y := l.from
			if y == a || a.Hi < y.Lo {
				o.abandonSearch()
				return true
			}
			if a.Hi <= y.Hi {
				o.visit(y)
			}
		}
	}
	return false
}

func (o *Order) visit(n *Node) {
	if n.visited != o.searches {
		n.visited = o.searches
		o.stack = append(o.stack, n)
	}
}

func (o *Order) abandonSearch() {
	clear(o.stack)
	o.stack = o.stack[:0]
}

func (o *Order) pop() *Node {
	last := len(o.stack) - 1
	n := o.stack[last]
	o.stack[last] = nil // a stale entry would keep the event's value alive
	o.stack = o.stack[:last]
	return n
}

// Link adds the edge a -> b. The caller has checked that a is completed and that no cycle results.
func (o *Order) Link(a, b *Node) {
	o.tick++
	b.Lo = max(b.Lo, a.Lo)
	if len(b.preds) >= compactAt && len(b.preds) == cap(b.preds) {
		o.compact(b, false)
		b.preds = slices.Grow(b.preds, len(b.preds)) // so that compacting stays amortised
	}
	b.add(link{from: a, at: o.tick})
	for o.lower(a, b.Hi); len(o.stack) > 0; {
		for _, l := range o.pop().preds {
			o.lower(l.from, b.Hi)
		}
	}
}

// lower brings n.Hi down to hi, and leaves on the stack the nodes whose predecessors must follow suit.
func (o *Order) lower(n *Node, hi uint64) {
	if n.Hi <= hi {
		return
	}
	if n.member {
		if n.Hi == n.End {
			o.lowered = append(o.lowered, n)
		}
		o.stack = append(o.stack, &o.hub)
	}
	n.Hi = hi
	o.stack = append(o.stack, n)
}

// compact contracts n's retired predecessors, and drops those that n.Lo implies, unless they are
// retained and forShow is set.
func (o *Order) compact(n *Node, forShow bool) {
	o.searches++
	kept := 0
	for i := 0; i < len(n.preds); i++ {
		l := n.preds[i]
		y := l.from
		if y.Hi < n.Lo && (!forShow || y.Retired()) || y.visited == o.searches {
			o.unref(y)
			continue
		}
		y.visited = o.searches
		if !y.Retired() {
			n.preds[kept] = l
			kept++
			continue
		}
		n.Lo = max(n.Lo, y.Lo)
		for _, inherited := range y.preds {
			n.add(link{from: inherited.from, at: max(l.at, inherited.at)})
		}
		o.unref(y)
	}
	clear(n.preds[kept:])
	n.preds = n.preds[:kept]
}
