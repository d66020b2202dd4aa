//go:build abshist

package optset

import "github.com/commitpoint/commitpoint/abshist"

// ruleList names the paper's invariants of the list itself.
const ruleList abshist.Rule = "INV_ALG"

// ghost is the ghost state of a set.
type ghost[K any] struct {
	w       *abshist.SetWatcher[K]
	compare func(a, b K) int
	head    *node[K]
}

// ghostNode is the ghost state of a node: the paper's insertOf and removeOf.
type ghostNode[K any] struct {
	insert *abshist.SetCall[K] // set before the node is linked; nil in the head
	remove *abshist.SetCall[K] // read and written in atomic blocks

	visitors *eventState[K] // likewise: the first of the ordered lookups that stand on the node
}

// An event is one linearizable call. Only that call's goroutine uses it, but for its position.
type event[K any] struct{ *eventState[K] }

type eventState[K any] struct {
	*ghost[K]
	call      *abshist.SetCall[K]
	op        abshist.Op
	committed bool // as far as the call's own goroutine knows
	position[K]
}

func (g *ghost[K]) watch(m *abshist.Monitor, compare func(a, b K) int, head *node[K]) {
	*g = ghost[K]{w: abshist.WatchSet(m, compare), compare: compare, head: head}
}

// start adds the event. The exported method must call it directly, for the sake of the call site.
func (g *ghost[K]) start(op abshist.Op, k K) event[K] {
	return g.startAt(abshist.Caller(2), op, k)
}

// startOrdered is start for a call that returns a key next to x.
func (g *ghost[K]) startOrdered(op abshist.Op, x cut[K]) event[K] {
	return g.startAt(abshist.Caller(2), op, x.key)
}

func (g *ghost[K]) startAt(site abshist.Site, op abshist.Op, k K) event[K] {
	e := event[K]{&eventState[K]{ghost: g, op: op, position: position[K]{on: g.head}}}
	g.w.Lock()
	defer g.w.Unlock()
	e.call = g.w.Start(site, op, k)
	return e
}

// traversed asserts that the link from p to c ascends. Keys never change, so it needs no block.
func (g *ghost[K]) traversed(p, c *node[K]) {
	if p == g.head || c == nil || g.compare(p.key, c.key) < 0 {
		return
	}
	g.w.Lock()
	defer g.w.Unlock()
	g.w.Fail(ruleList, "a node is followed by one whose key is not larger; is the comparator consistent, and are the keys unchanged?", p.ghost.insert, c.ghost.insert)
}

// origin returns the ghost state of the node that this insert is about to link.
func (e event[K]) origin() ghostNode[K] { return ghostNode[K]{insert: e.call} }

// begin opens the atomic block of an update, and asserts what its validation should have ensured.
// The update's commit method ends the block.
func (e event[K]) begin(p, c *node[K]) {
	e.w.Lock()
	e.assert(!p.marked.Peek() && p.ghost.remove == nil, "an update commits at a node that is marked or removed", p)
	e.assert(p.next.Peek() == c, "an update commits between nodes that are not neighbours", p)
	e.assert(c == nil || c.ghost.remove == nil, "a removed node is reachable from the head", c)
}

func (e event[K]) commitInsert(n *node[K]) {
	e.assert(!n.marked.Peek(), "a new node is marked", n)
	e.w.CommitUpdate(e.call, true)
	e.end()
}

func (e event[K]) commitRemove(p, c *node[K]) {
	e.assert(c.marked.Peek(), "an unmarked node is no longer reachable from the head", c)
	e.assert(p.next.Peek() == c.next.Peek(), "a remove unlinks more than its own node", c)
	for c.ghost.visitors != nil {
		c.ghost.visitors.advance()
	}
	if c.ghost.remove = e.call; e.op == abshist.Remove {
		e.w.CommitUpdate(e.call, true)
	} else {
		e.w.CommitFound(e.call, c.ghost.insert)
	}
	e.end()
}

// commitPresent places a call that found c, and changes nothing. It may place it in the past, so
// it need not share a block with the read of c.
func (e event[K]) commitPresent(c *node[K]) {
	e.w.Lock()
	e.w.CommitPresent(e.call, c.ghost.insert)
	e.end()
}

// commitAbsent is commitPresent for a call that found no node for its key.
func (e event[K]) commitAbsent() {
	e.w.Lock()
	e.w.CommitAbsent(e.call)
	e.end()
}

func (e event[K]) end() {
	e.committed = true
	e.w.Unlock()
}

func (e event[K]) assert(holds bool, otherwise string, n *node[K]) {
	if !holds {
		e.w.Fail(ruleList, otherwise, e.call, n.ghost.insert, n.ghost.remove)
	}
}

// returns checks that the call returns what it committed.
func (e event[K]) returns(result bool) bool {
	e.committed = true // or else Return reports it
	e.w.Return(e.call, result)
	return result
}

// returnsKey is returns for an ordered call.
func (e event[K]) returnsKey(k K, ok bool) (K, bool) {
	e.committed = true
	e.w.ReturnFound(e.call, k, ok)
	return k, ok
}

// abandon withdraws the event of a call that a panic has cut short of its commitment point.
func (e event[K]) abandon() {
	if e.committed {
		return
	}
	e.w.Lock()
	defer e.w.Unlock()
	if e.on != nil {
		e.moveTo(nil)
		e.w.Withdraw(e.call)
	}
}
