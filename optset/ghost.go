//go:build abshist

package optset

import "github.com/commitpoint/commitpoint/abshist"

// ruleList names the paper's invariants of the list itself.
const ruleList abshist.Rule = "INV_ALG"

// ghost is the ghost state of a set or a map.
type ghost[K, V any] struct {
	w       watcher[K] // whichever of the next two is not nil
	set     *abshist.SetWatcher[K]
	entries *abshist.MapWatcher[K, V]
	compare func(a, b K) int
	head    *node[K, V]
}

// A watcher is what those of a set and of a map have in common.
type watcher[K any] interface {
	Lock()
	Unlock()
	MutableKeys()
	CommitFound(c, insert *abshist.SetCall[K])
	Compare(a, b *abshist.SetCall[K]) int
	Withdraw(c *abshist.SetCall[K])
	Fail(rule abshist.Rule, detail string, calls ...*abshist.SetCall[K])
}

// ghostNode is the ghost state of a node: the paper's insertOf and removeOf.
type ghostNode[K, V any] struct {
	insert *abshist.SetCall[K] // set before the node is linked; nil in the head
	remove *abshist.SetCall[K] // read and written in atomic blocks

	visitors *eventState[K, V] // likewise: the first of the walks that stand on the node
}

// An event is one linearizable call. Only that call's goroutine uses it, but for its position.
type event[K, V any] struct{ *eventState[K, V] }

type eventState[K, V any] struct {
	*ghost[K, V]
	call      *abshist.SetCall[K]
	op        abshist.Op
	committed bool // as far as the call's own goroutine knows
	idle      bool // of an Update: its function has left an absent key absent
	position[K, V]
}

func (g *ghost[K, V]) watchSet(m *abshist.Monitor, s *core[K, V]) {
	g.set = abshist.WatchSet(m, s.compare)
	g.watch(g.set, s)
}

func (g *ghost[K, V]) watchMap(m *abshist.Monitor, s *core[K, V]) {
	g.entries = abshist.WatchMap[K, V](m, s.compare)
	g.watch(g.entries, s)
}

func (g *ghost[K, V]) watch(w watcher[K], s *core[K, V]) {
	if g.w, g.compare, g.head = w, s.compare, s.head; s.mutable {
		w.MutableKeys()
	}
}

// callers is how far the application's call is above start: a method of core, and an exported one.
const callers = 3

// start adds the event of a call on one key. v counts only if the call has such an argument.
func (g *ghost[K, V]) start(op abshist.Op, k K, v V) event[K, V] {
	return g.startAt(abshist.Caller(callers), op, k, v)
}

// startOrdered is start for a call that returns a key next to x.
func (g *ghost[K, V]) startOrdered(op abshist.Op, x cut[K]) event[K, V] {
	var unused V
	return g.startAt(abshist.Caller(callers), op, x.key, unused)
}

func (g *ghost[K, V]) startAt(site abshist.Site, op abshist.Op, k K, v V) event[K, V] {
	e := event[K, V]{&eventState[K, V]{ghost: g, op: op, position: position[K, V]{on: g.head}}}
	g.w.Lock()
	defer g.w.Unlock()
	if g.set != nil {
		e.call = g.set.Start(site, op, k)
	} else {
		e.call = g.entries.Start(site, op, k, v)
	}
	return e
}

// decide notes what an Update's function has returned, and whether it was told that the key is present.
func (e event[K, V]) decide(present bool, v V, keep bool) {
	e.w.Lock()
	defer e.w.Unlock()
	e.idle = !present && !keep
	e.entries.Decide(e.call, v, keep)
}

// traversed asserts that the link from p to c ascends. Keys never change, so it needs no block.
func (g *ghost[K, V]) traversed(p, c *node[K, V]) {
	if p == g.head || c == nil || g.compare(p.key, c.key) < 0 {
		return
	}
	g.w.Lock()
	defer g.w.Unlock()
	g.w.Fail(ruleList, "a node is followed by one whose key is not larger; is the comparator consistent, and are the keys unchanged?", p.ghost.insert, c.ghost.insert)
}

// origin returns the ghost state of the node that this insert is about to link.
func (e event[K, V]) origin() ghostNode[K, V] { return ghostNode[K, V]{insert: e.call} }

// begin opens the atomic block of an update, and asserts what its validation should have ensured.
// The update's commit method ends the block.
func (e event[K, V]) begin(p, c *node[K, V]) {
	e.w.Lock()
	e.assert(!p.marked.Peek() && p.ghost.remove == nil, "an update commits at a node that is marked or removed", p)
	e.assert(p.next.Peek() == c, "an update commits between nodes that are not neighbours", p)
	e.assert(c == nil || c.ghost.remove == nil, "a removed node is reachable from the head", c)
}

func (e event[K, V]) commitInsert(n *node[K, V]) {
	e.assert(!n.marked.Peek(), "a new node is marked", n)
	if e.op == abshist.Insert {
		e.set.CommitUpdate(e.call, true)
	} else {
		e.w.CommitFound(e.call, nil)
	}
	e.end()
}

func (e event[K, V]) commitRemove(p, c *node[K, V]) {
	e.assert(p.next.Peek() == c.next.Peek(), "a remove unlinks more than its own node", c)
	e.commitUnlinked(c)
}

func (e event[K, V]) commitReplace(c, n *node[K, V]) {
	e.assert(!n.marked.Peek(), "a new node is marked", n)
	e.assert(n.next.Peek() == c.next.Peek(), "a store unlinks more than its own node", c)
	e.commitUnlinked(c)
}

func (e event[K, V]) commitUnlinked(c *node[K, V]) {
	e.assert(c.marked.Peek(), "an unmarked node is no longer reachable from the head", c)
	for c.ghost.visitors != nil {
		c.ghost.visitors.advance()
	}
	if c.ghost.remove = e.call; e.op == abshist.Remove {
		e.set.CommitUpdate(e.call, true)
	} else {
		e.w.CommitFound(e.call, c.ghost.insert)
	}
	e.end()
}

// commitPresent places a set's call that found c, and changes nothing. It may place it in the past, so
// it need not share a block with the read of c. A map's call has been committed by its walk.
func (e event[K, V]) commitPresent(c *node[K, V]) {
	if e.set != nil {
		e.w.Lock()
		e.set.CommitPresent(e.call, c.ghost.insert)
		e.end()
	}
}

// commitAbsent is commitPresent for a call that found no node for its key.
func (e event[K, V]) commitAbsent() {
	if e.set != nil {
		e.w.Lock()
		e.set.CommitAbsent(e.call)
		e.end()
	}
}

func (e event[K, V]) end() {
	e.committed = true
	e.w.Unlock()
}

func (e event[K, V]) assert(holds bool, otherwise string, n *node[K, V]) {
	if !holds {
		e.w.Fail(ruleList, otherwise, e.call, n.ghost.insert, n.ghost.remove)
	}
}

// returns checks that a call on one key found what it committed.
func (e event[K, V]) returns(old V, found bool) (V, bool) {
	if e.committed = true; e.set != nil { // if it is not, Return reports it
		e.set.Return(e.call, found != (e.op == abshist.Insert))
	} else {
		e.entries.Return(e.call, old, found)
	}
	return old, found
}

// returnsEntry is returns for an ordered call.
func (e event[K, V]) returnsEntry(k K, v V, ok bool) (K, V, bool) {
	if e.committed = true; e.set != nil {
		e.set.ReturnFound(e.call, k, ok)
	} else {
		e.entries.ReturnFound(e.call, k, v, ok)
	}
	return k, v, ok
}

// abandon withdraws the event of a call that a panic has cut short of its commitment point.
func (e event[K, V]) abandon() {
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
