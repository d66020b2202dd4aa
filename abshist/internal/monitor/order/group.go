package order

import (
	"iter"
	"math"
	"slices"
)

// A group is a set of nodes that [Order.LinkAll] orders after another in constant time, however many
// they are: a queue's untaken enqueues. The edges are stored once, at a hub that precedes every member,
// and a member that leaves takes a copy.
//
// A node joins as it starts, so the edges that the hub has by then add nothing to real time.
type group struct {
	hub    Node  // it has edges and an interval, but is no event
	oldest *Node // the member that started first
	heir   *Node // the last to leave, if it has all of the hub's edges

	// The completed members, in order of End. Those that have left are dropped from the front.
	first, last *Node
	lowered     []*Node // the members whose Hi is below their End
}

// Join makes n, which has just started, a member. It must leave or be withdrawn before it retires.
func (o *Order) Join(n *Node) {
	n.member = true
	if o.oldest == nil {
		o.oldest = n
	}
}

// Leave spares the member n the edges of every later LinkAll.
func (o *Order) Leave(n *Node) {
	o.inherit(n)
	o.expel(n)
	o.heir = n
}

// inherit copies the hub's edges to the member n.
func (o *Order) inherit(n *Node) {
	for _, l := range o.hub.preds {
		if l.from.Hi >= n.Start {
			n.add(l)
		}
	}
	n.Lo = max(n.Lo, o.hub.Lo)
}

func (o *Order) expel(n *Node) {
	n.member = false
	for o.oldest != nil && !o.oldest.member {
		o.oldest = o.oldest.next
	}
	for o.first != nil && !o.first.member {
		gone := o.first
		o.first, gone.behind = gone.behind, nil
		o.unref(gone)
	}
	if o.first == nil {
		o.last = nil
	}
	if n.Hi < n.End {
		o.lowered = slices.DeleteFunc(o.lowered, func(x *Node) bool { return x == n })
	}
	if edges := o.hub.preds; len(edges) > 0 && (o.oldest == nil || o.oldest.Start > edges[len(edges)-1].at) {
		o.dropEdges(&o.hub) // real time says as much
	}
}

func (g *group) completed(n *Node) {
	if g.last == nil {
		g.first = n
	} else {
		g.last.behind = n
	}
	g.last = n
	n.refs++
}

// earliest returns the least Hi of any member.
func (g *group) earliest() uint64 {
	hi := uint64(math.MaxUint64)
	if g.first != nil {
		hi = g.first.End
	}
	for _, n := range g.lowered {
		hi = min(hi, n.Hi)
	}
	return hi
}

// Overlapping yields the members that do not plainly follow a, oldest first. Its cost grows with their
// number. The loop must not change who is a member.
func (o *Order) Overlapping(a *Node) iter.Seq[*Node] {
	return func(yield func(*Node) bool) {
		for n := o.oldest; n != nil && n.Start < a.Hi; n = n.next {
			if n.member && !PlainlyPrecedes(a, n) && !yield(n) {
				return
			}
		}
	}
}

// PlainlyLeads is a sufficient test of whether a precedes every member, and does not search.
func (o *Order) PlainlyLeads(a *Node) bool {
	return a.leads || a.Completed() && (o.oldest == nil || a.Hi < o.oldest.Start)
}

// FollowsAMember reports whether the completed a is a member, or is ordered after one.
func (o *Order) FollowsAMember(a *Node) bool {
	hi := o.earliest()
	if a.member || hi < a.Lo {
		return true
	}
	o.searches++
	for o.stack = append(o.stack, a); len(o.stack) > 0; {
		for _, l := range o.pop().preds {
			y := l.from
			if y.member || hi < y.Lo {
				o.abandonSearch()
				return true
			}
			if hi <= y.Hi && !y.leads {
				o.visit(y)
			}
		}
	}
	return false
}

// LinkAll adds an edge from a to every member. The caller has checked that a is completed and follows
// no member.
func (o *Order) LinkAll(a *Node) {
	if a == o.heir {
		o.dropEdges(&o.hub)
	}
	o.heir, a.leads = nil, true
	o.hub.Hi = o.earliest()
	o.Link(a, &o.hub)
}
