package verdict

import (
	"cmp"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// A search that kept whole stacks would go over the same calls again for each order of the values that
// lie buried meanwhile. But what happens above a value does not depend on what is below it. So this one
// keeps only the top: a floor is a value together with the calls that were placed when it was pushed. It
// is searched once, and remembers the ways in which it was entered and left, as a call does in the
// summaries of Sharir and Pnueli. For a given number of calls that overlap, and none uncompleted, the
// states are polynomial in the length of the history.
//
// Any legal order can be rearranged so that:
//
//   - a push and a pop that follow each other come only when one of them is urgent;
//   - other pushes come only when one is urgent, and then in a run that ends with it;
//   - an uncompleted push comes just before its pop, and only if no other push will do;
//   - uncompleted pops come just before a completed one.

// A floor is a value on top of the stack, or the empty stack.
type floor struct {
	value   int // -1 for the empty stack
	leaveBy uint64
	first   *landing
	entries []passage // pushes
	exits   []passage // pops
	sameKey *floor    // an earlier one with the same key in the memo
}

// A passage is an event that leads from a landing to another floor.
type passage struct {
	from  *landing
	event int
	to    progress // of an exit
}

// A progress is a set of calls that are placed.
type progress struct {
	front
	used     []use
	setbacks int32
}

// A landing is some progress, made on a floor.
type landing struct {
	progress
	floor *floor
	inRun bool // it follows a push that was not urgent

	// It follows parent by the event before, then all that leads to above on that floor, and the event
	// after. Each may be missing.
	parent, above *landing
	before, after int32

	sameKey *landing
}

type stackSearch struct {
	*list
	*agenda[*landing]
	calls     *lane
	reserves  *reserves
	overtaken []bool
	outlook   *outlook
	prunes    bool // by the outlook, which otherwise only says what to try first

	floors   map[uint64]*floor
	landings map[landingKey]*landing
	room     slab[landing]
}

type landingKey struct {
	floor *floor
	hash  uint64
}

func searchStack(limit *Allowance, l *list, explaining bool) (order []int, stuck int, err error) {
	calls := l.lane(func(int) bool { return true })
	outlook := newOutlook(calls)
	return withSetbacks(limit, l, func(a *agenda[*landing]) ([]int, error) {
		s := &stackSearch{
			list: l, agenda: a, calls: calls, reserves: l.reserves(), overtaken: l.overtaken(), outlook: outlook, prunes: !explaining,
			floors: map[uint64]*floor{}, landings: map[landingKey]*landing{},
		}
		s.land(landing{progress: progress{front: calls.after(front{})}, floor: &floor{value: -1, leaveBy: ticks.Never}, before: -1, after: -1})
		if err := a.run(s.expand); err != nil {
			return nil, err
		}
		return a.furthest.order(), nil
	})
}

// expand tries the moves from n, the most promising last.
func (s *stackSearch) expand(n *landing) {
	if n.inRun {
		s.pushes(n)
		return
	}
	urgent, now := int(n.open[0]), s.deadline(n.front)
	pop := s.find(n.front, false, n.floor.value, now)
	if pop >= 0 && n.floor.value < 0 {
		s.pass(n, -1, pop)
		return
	}
	if pop >= 0 && !s.overtaken[pop] && s.outlook.pushesFor(n.front, pop) == 0 {
		s.leave(n, pop) // it can take no value that is pushed later
		return
	}
	v, push, itsPop := s.value[urgent], urgent, urgent
	if s.adds[urgent] {
		itsPop = s.find(n.front, false, v, now)
	} else if push = s.find(n.front, true, v, now); push < 0 && v >= 0 && pop != urgent {
		push = s.reserves.first(n.used, v, now)
	}
	passes := push >= 0 && itsPop >= 0
	if passes && s.outlook.held(n.front, v)+usesOf(n.used, v) == 0 && (itsPop == urgent || s.outlook.pushesFor(n.front, itsPop) == 1) {
		s.pass(n, push, itsPop) // it can take no other
		return
	}

	if taker := s.reserves.first(n.used, anyRemoval, now); taker >= 0 && n.floor.value >= 0 && slices.ContainsFunc(n.open, func(i int32) bool { return !s.adds[i] }) {
		s.leave(n, taker)
	}
	if s.adds[urgent] {
		s.pushes(n)
	}
	if passes {
		s.pass(n, push, itsPop)
	}
	if pop >= 0 {
		s.leave(n, pop)
	}
}

// pushes tries the urgent push, and each that may have to lie below it.
func (s *stackSearch) pushes(n *landing) {
	type candidate struct {
		push   int
		leaves span
		depth  uint64
	}
	candidates := make([]candidate, 0, 8)
	soft, hard := s.deadline(n.front), s.deadline(n.front)
	for _, i := range n.open {
		if !s.adds[i] || s.find(n.front, true, s.value[i], ticks.Never) != int(i) {
			continue
		}
		if s.prunes && len(candidates) > 0 && s.spans[i].deadline >= hard {
			break // it can wait until all the more urgent ones are popped
		}
		s.steps += 2
		c := candidate{push: int(i), leaves: s.outlook.leaves(n.progress, s.value[i])}
		if len(candidates) == 0 || s.spans[i].deadline < soft {
			c.depth, soft = c.leaves.start, max(soft, c.leaves.start)
		}
		candidates, hard = append(candidates, c), max(hard, c.leaves.deadline)
	}
	slices.Reverse(candidates)
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.depth, b.depth) })
	for _, c := range candidates {
		to := s.placing(n.progress, c.push)
		if by := min(c.leaves.deadline, n.floor.leaveBy); c.leaves.start > by {
			if s.prunes && s.reserves.first(n.used, anyRemoval, by) < 0 {
				continue
			}
			to.setbacks++
		}
		s.enter(passage{from: n, event: c.push}, to, c.leaves.deadline)
	}
}

func (s *stackSearch) placing(p progress, events ...int) progress {
	for _, i := range events {
		if i >= 0 && !s.spans[i].completed() {
			p.used, p.setbacks = s.reserves.adding(p.used, i), p.setbacks+1
		}
	}
	p.front = s.calls.after(p.front, events...)
	return p
}

// pass places a pop that leaves the stack as it is: with its push, or -1 for one that finds nothing.
func (s *stackSearch) pass(n *landing, push, pop int) {
	s.land(landing{progress: s.placing(n.progress, push, pop), floor: n.floor, parent: n, before: int32(push), after: int32(pop)})
}

// enter follows a push to its floor, and out of it in all the ways that are known.
func (s *stackSearch) enter(entry passage, to progress, leaveBy uint64) {
	v, inRun := s.value[entry.event], entry.event != int(entry.from.open[0])
	key := to.hash(model.Mix(uint64(v), uint64(usesIn(to.used))))
	for f := s.floors[key]; f != nil; f = f.sameKey {
		if s.steps++; f.value == v && f.first.inRun == inRun && f.first.equal(to.front) && slices.Equal(f.first.used, to.used) {
			f.entries = append(f.entries, entry)
			for _, exit := range f.exits {
				s.cross(entry, exit)
			}
			return
		}
	}
	f := &floor{value: v, leaveBy: leaveBy, entries: []passage{entry}, sameKey: s.floors[key]}
	s.floors[key], f.first = f, s.land(landing{progress: to, floor: f, inRun: inRun, before: -1, after: -1})
}

// leave follows a pop to each floor from which n's was entered.
func (s *stackSearch) leave(n *landing, pop int) {
	f, exit := n.floor, passage{n, pop, s.placing(n.progress, pop)}
	s.steps += len(f.exits) / 8
	if slices.ContainsFunc(f.exits, func(e passage) bool { return e.to.equal(exit.to.front) && usesNoMore(e.to.used, exit.to.used) }) {
		return
	}
	f.exits = append(f.exits, exit)
	for _, entry := range slices.Backward(f.entries) {
		s.cross(entry, exit)
	}
}

func (s *stackSearch) cross(entry, exit passage) {
	exit.to.setbacks = usesIn(exit.to.used) + entry.from.setbacks - usesIn(entry.from.used)
	s.land(landing{progress: exit.to, floor: entry.from.floor, parent: entry.from, before: int32(entry.event), above: exit.from, after: int32(exit.event)})
}

// land enters n in the agenda and returns it, unless the memo has one that is as good.
func (s *stackSearch) land(n landing) *landing {
	key := landingKey{n.floor, n.hash(0)}
	n.sameKey = s.landings[key]
	for m := n.sameKey; m != nil; m = m.sameKey {
		if s.steps++; m.equal(n.front) && usesNoMore(m.used, n.used) {
			return nil
		}
	}
	kept := &s.room.clone(n)[0]
	s.landings[key] = kept
	s.add(kept, kept.front, kept.setbacks)
	return kept
}

// order returns the events that lead to n.
func (n *landing) order() []int {
	order := []int{}
	var below []*landing // those whose floor above is being gone through
	emit := func(event int32) {
		if event >= 0 {
			order = append(order, int(event))
		}
	}
	for {
		switch {
		case n.above != nil:
			emit(n.after)
			below, n = append(below, n), n.above
		case n.parent != nil:
			emit(n.after)
			emit(n.before)
			n = n.parent
		case len(below) > 0:
			n, below = below[len(below)-1], below[:len(below)-1]
			emit(n.before)
			n = n.parent
		case len(n.floor.entries) > 0:
			emit(int32(n.floor.entries[0].event))
			n = n.floor.entries[0].from
		default:
			slices.Reverse(order)
			return order
		}
	}
}
