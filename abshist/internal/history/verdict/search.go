package verdict

import (
	"cmp"
	"math"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// The search looks for a legal order depth first, as Wing and Gong do, with Lowe's memo of (set of
// events, state) pairs. It tries first the event that must end first. It adds three things.
//
// An event that is legal and leaves the state as it is gets placed at once, so r reads that overlap
// make one branch and not 2^r. Unless it is known to be a read it stays on as a spare, because it
// could be needed later to change a state: write(0) looks like a read while the register holds 0.
//
// Uncompleted events are kept apart, and used only where they help; see uncompleted.go.
//
// A search that knows nothing of its specification turns best first when it stalls; see broaden.go.

// A slot is a completed event that can come next.
type slot struct {
	event  int32
	status uint8
}

const (
	unplaced = iota
	spare    // placed where it changed nothing; it may move to where it does
	owed     // a spare that must move, since the orders in which it stays are searched elsewhere
)

// A node is a legal order of some events.
type node[S any] struct {
	state   S
	parent  *node[S]
	placed  []slot // what it adds to its parent's order
	open    []slot // by deadline
	used    []use  // of uncompleted events
	next    int32  // the first event that cannot come next; those before it are open or placed
	idle    int32  // how many uncompleted events end the order
	promise promise

	sameKey *node[S] // an earlier node with the same key in the memo
}

func (n *node[S]) order(events int) []int {
	order, seen := []int{}, make([]bool, events)
	for ; n != nil; n = n.parent {
		for _, p := range slices.Backward(n.placed) {
			if !seen[p.event] { // a spare that has moved counts where it is last
				seen[p.event], order = true, append(order, int(p.event))
			}
		}
	}
	slices.Reverse(order)
	return order
}

// A frame is a node with the moves from it that are yet to be tried.
type frame[S any] struct {
	*node[S]
	stage uint8
	tried int32
}

const (
	dropSpare = iota
	tryCompleted
	tryRecent // uncompleted events
	tryAll
)

type search[S any] struct {
	*problem[S]
	limit       *Allowance
	uncompleted uncompleted
	changes     [math.MaxUint8 + 1]bool // whether an event of each kind has changed a state
	picky       [math.MaxUint8 + 1]bool // whether one has been illegal

	stack    []frame[S]
	shelf    ticks.Heap // of indexes in shelved, the most promising first
	shelved  []frame[S]
	waiting  ticks.Heap // of indexes in deferred, the most promising first
	deferred []*node[S] // nodes that have yet to try all uncompleted events
	spares   []*node[S] // nodes that have yet to try moving their first spare
	memo     map[uint64]*node[S]

	goal      *node[S] // if set, to get further than this is as good as a witness
	found     *node[S] // a witness
	furthest  *node[S] // the node whose first open event ends last
	stalled   int      // nodes since furthest changed
	barren    int      // nodes since that, or since mostPicky rose
	mostPicky int32
	steps     int     // not yet taken from limit
	draft     node[S] // the node being made; its slices are reused
	nodes     slab[node[S]]
	slots     slab[slot]
}

func newSearch[S any](limit *Allowance, p *problem[S]) *search[S] {
	return newSearchFrom(limit, p, &node[S]{state: p.init})
}

func newSearchFrom[S any](limit *Allowance, p *problem[S], root *node[S]) *search[S] {
	s := &search[S]{problem: p, limit: limit, uncompleted: findUncompleted(p.spans, p.class), memo: map[uint64]*node[S]{}}
	s.visit(root, root.state, -1, -1)
	return s
}

// finish returns a witness and -1; or else the legal order that gets furthest in time, and the event
// that had to come next and cannot.
func (s *search[S]) finish() (order []int, stuck int, err error) {
	if _, err := s.run(math.MaxInt); err != nil {
		return nil, -1, err
	}
	order, stuck = s.outcome()
	return order, stuck, nil
}

func (s *search[S]) outcome() (order []int, stuck int) {
	if s.found != nil {
		return s.found.order(len(s.spans)), -1
	}
	return s.furthest.order(len(s.spans)), int(s.furthest.open[0].event)
}

// run searches until it is done, or has made patience nodes without getting further.
func (s *search[S]) run(patience int) (done bool, err error) {
	for turn := 0; s.found == nil; {
		if s.stalled >= patience {
			return false, nil
		}
		if s.reads == nil {
			s.broaden()
		}
		// Backtracking may go a long way, so the deferred nodes get a turn now and then.
		if turn = min(turn, s.stalled); len(s.waiting) > 0 && (len(s.stack) == 0 || s.stalled >= turn+deferredTurn) {
			turn, s.stack = s.stalled, append(s.stack, frame[S]{node: s.deferred[s.waiting.Pop().Index], stage: tryAll})
		}
		if len(s.stack) == 0 {
			if len(s.spares) == 0 {
				break
			}
			last := len(s.spares) - 1
			s.stack, s.spares = append(s.stack, frame[S]{node: s.spares[last], stage: tryCompleted}), s.spares[:last]
		}
		s.move(&s.stack[len(s.stack)-1])
		if err := s.limit.spend(s.steps); err != nil {
			return false, err
		}
		s.steps = 0
	}
	return true, nil
}

// move tries the next move of the frame on top of the stack.
func (s *search[S]) move(f *frame[S]) {
	switch n := f.node; {
	case f.stage == dropSpare:
		s.stack, s.spares = s.stack[:len(s.stack)-1], append(s.spares, n)
		s.visit(n, n.state, -1, 0)
	case f.stage != tryCompleted:
		s.moveUncompleted(f)
	case int(f.tried) == len(n.open):
		f.stage, f.tried = tryRecent, 0
	default:
		for int(f.tried) < len(n.open) {
			k := int(f.tried)
			f.tried++
			i := int(n.open[k].event)
			if s.settles(n.open[k]) || s.hasTwin(n.open[:k], n.open[k]) {
				continue
			}
			state, legal := s.apply(n.state, i)
			if legal && (n.open[k].status == unplaced || !s.equal(state, n.state)) && (n.idle == 0 || s.needs(n.parent.state, int(n.placed[0].event), i, state)) {
				s.visit(n, state, i, k)
				return
			}
		}
	}
}

// hasTwin reports whether one of the earlier slots does what o does. Then o can wait.
func (s *search[S]) hasTwin(earlier []slot, o slot) bool {
	class := s.class[o.event]
	return class != 0 && slices.ContainsFunc(earlier, func(e slot) bool { return s.class[e.event] == class && e.status == o.status })
}

func (s *search[S]) apply(state S, event int) (S, bool) {
	s.steps++
	next, legal := s.step(state, event)
	if !legal && s.reads == nil {
		s.picky[s.kind[event]] = true
	}
	return next, legal
}

// visit goes on from n, unless the memo has what follows. It places event, which leads to state, and
// closes slot k. Either may be -1.
func (s *search[S]) visit(n *node[S], state S, event, k int) {
	d := &s.draft
	*d = node[S]{state: state, parent: n, placed: d.placed[:0], open: d.open[:0], used: n.used, next: n.next}
	if event >= 0 {
		d.placed = append(d.placed, slot{event: int32(event)})
	}
	for j, o := range n.open {
		switch {
		case j == k:
		case j == 0 && o.status == spare && event >= 0:
			d.open = append(d.open, slot{o.event, owed})
		case event < 0 || s.settle(&o):
			d.open = append(d.open, o)
		}
	}
	if event >= 0 && k < 0 {
		if d.used = s.uncompleted.adding(n.used, event); len(d.placed) == 1 {
			d.idle = n.idle + 1
		}
	}
	s.openMore()
	s.steps += len(d.open) / 2
	if s.doomed != nil && event >= 0 && s.doomed(n, d, event) {
		return
	}

	key := model.Mix(s.hash(state), uint64(d.next))
	for _, o := range d.open {
		key = (key ^ uint64(o.event)<<2 ^ uint64(o.status)) * 0x9e3779b97f4a7c15
	}
	d.sameKey = s.memo[key]
	for m := d.sameKey; m != nil; m = m.sameKey {
		if s.steps++; m.next == d.next && slices.Equal(m.open, d.open) && usesNoMore(m.used, d.used) && s.equal(m.state, state) {
			return
		}
	}
	if s.reads == nil {
		d.promise = s.promiseOf(d)
	}
	child := &s.nodes.clone(*d)[0]
	child.placed, child.open = s.slots.clone(d.placed...), s.slots.clone(d.open...)
	s.memo[key] = child
	s.enter(child)
}

// openMore adds to the draft the events that no open one precedes.
func (s *search[S]) openMore() {
	for d := &s.draft; int(d.next) < len(s.spans) && (len(d.open) == 0 || s.spans[d.next].start <= s.spans[d.open[0].event].deadline); d.next++ {
		if o := (slot{event: d.next}); s.spans[o.event].completed() && s.settle(&o) {
			k, _ := slices.BinarySearchFunc(d.open, o, s.compare)
			d.open = slices.Insert(d.open, k, o)
		}
	}
}

func (s *search[S]) compare(a, b slot) int {
	return cmp.Or(cmp.Compare(s.spans[a.event].deadline, s.spans[b.event].deadline), cmp.Compare(a.event, b.event))
}

// settles reports whether o is taken for a read. If it is still open in a node, it is illegal there.
func (s *search[S]) settles(o slot) bool {
	if s.reads != nil {
		return o.status == unplaced && s.reads(int(o.event))
	}
	return o.status == unplaced && !s.changes[s.kind[o.event]]
}

// settle places o's event in the draft if it is a read that is legal there. It reports whether o
// stays open.
func (s *search[S]) settle(o *slot) bool {
	if !s.settles(*o) {
		return true
	}
	i := int(o.event)
	state, legal := s.apply(s.draft.state, i)
	if !legal {
		return true
	}
	if s.reads == nil && !s.equal(state, s.draft.state) {
		s.changes[s.kind[i]] = true
		return true
	}
	s.draft.placed, o.status = append(s.draft.placed, *o), spare
	return s.reads == nil
}

// enter puts a new node on the stack.
func (s *search[S]) enter(n *node[S]) {
	s.steps += stateSteps
	s.stalled++
	if s.barren++; n.promise.picky > s.mostPicky {
		s.mostPicky, s.barren = n.promise.picky, 0
	}
	if len(n.open) == 0 || s.goal != nil && s.compare(n.open[0], s.goal.open[0]) > 0 {
		s.found = n
		return
	}
	f := frame[S]{node: n, stage: tryCompleted}
	switch first := n.open[0]; {
	case first.status == spare:
		f.stage = dropSpare
	case first.status == owed:
	case s.furthest == nil:
		s.furthest = n
	case s.compare(first, s.furthest.open[0]) > 0:
		s.limit.earn(max(0, int(n.next-s.furthest.next)))
		s.furthest, s.stalled, s.barren = n, 0, 0
		if len(s.memo) > s.limit.budget {
			clear(s.memo) // most of it is far behind, and to forget costs only time
		}
	}
	s.stack = append(s.stack, f)
}
