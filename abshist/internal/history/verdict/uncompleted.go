package verdict

import (
	"math"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// An uncompleted event has no deadline, so it can always wait until something needs it. The search
// uses one only once the completed events have failed, and then under these rules:
//
//   - The event that follows must need it: without it, or ahead of it, that one must be illegal or
//     lead to another state. Nor may it be overwritten by the next uncompleted event.
//   - Of those that do the same, the first to start is used first.
//   - A node is no better than one with the same state and completed events that has used fewer.
//
// At first a node tries only the recent ones, and only if an open event needs them. It is then
// deferred, to try the others, and several in a row, when the search stalls.

const (
	recentEvents = 32
	deferredTurn = 64 // nodes
	idlePenalty  = 8  // how much further a node must be to make up for each idle event
)

// uncompleted lists the uncompleted events of a problem.
type uncompleted struct {
	events  []int32
	class   []int
	members map[int][]int32 // of each class
	newer   []int32         // for each of events, the next of its class
}

// A use counts the uncompleted events of one class that an order holds. Lists are in order of class.
type use struct{ class, count int32 }

func findUncompleted(spans []span, class []int) uncompleted {
	u := uncompleted{class: class, members: map[int][]int32{}}
	for i, s := range spans {
		if s.completed() {
			continue
		}
		if twins := u.members[class[i]]; len(twins) > 0 {
			k, _ := slices.BinarySearch(u.events, twins[len(twins)-1])
			u.newer[k] = int32(i)
		}
		u.members[class[i]] = append(u.members[class[i]], int32(i))
		u.events, u.newer = append(u.events, int32(i)), append(u.newer, math.MaxInt32)
	}
	return u
}

func findUse(used []use, class int) (k int, found bool) {
	return slices.BinarySearchFunc(used, class, func(u use, class int) int { return int(u.class) - class })
}

// unused returns the first event of the class of the given one that is not used, if it is no later.
func (u *uncompleted) unused(used []use, event int32) (int, bool) {
	members := u.members[u.class[event]]
	if k, found := findUse(used, u.class[event]); found {
		members = members[used[k].count:]
	}
	if len(members) == 0 || members[0] > event {
		return 0, false
	}
	return int(members[0]), true
}

func (u *uncompleted) adding(used []use, event int) []use {
	k, found := findUse(used, u.class[event])
	if !found {
		return slices.Concat(used[:k], []use{{int32(u.class[event]), 1}}, used[k:])
	}
	used = slices.Clone(used)
	used[k].count++
	return used
}

func usesNoMore(a, b []use) bool {
	for _, x := range a {
		for len(b) > 0 && b[0].class < x.class {
			b = b[1:]
		}
		if len(b) == 0 || b[0].class != x.class || b[0].count < x.count {
			return false
		}
	}
	return true
}

// moveUncompleted is move for a frame that has tried its completed events.
func (s *search[S]) moveUncompleted(f *frame[S]) {
	n, u := f.node, &s.uncompleted
	started, _ := slices.BinarySearch(u.events, n.next)
	for int(f.tried) < started && (f.stage == tryAll || f.tried < recentEvents) {
		f.tried++
		k := started - int(f.tried)
		if u.newer[k] < n.next {
			continue // its class has had its turn
		}
		i, ok := u.unused(n.used, u.events[k])
		if !ok {
			continue
		}
		state, legal := s.apply(n.state, i)
		if legal && !s.equal(state, n.state) && !s.overwrites(n, i, state) && (f.stage == tryAll || s.helps(n, i, state)) {
			s.visit(n, state, i, -1)
			return
		}
	}
	s.steps += started / 16 * int(f.stage-tryRecent)
	if f.stage == tryRecent && started > 0 {
		s.waiting.Push(ticks.Item{Tick: math.MaxInt32 - uint64(n.next) + idlePenalty*uint64(n.idle), Index: len(s.deferred)})
		s.deferred = append(s.deferred, n)
	}
	s.stack = s.stack[:len(s.stack)-1]
}

// overwrites reports whether event, which leads from n to state, makes n's last event pointless.
func (s *search[S]) overwrites(n *node[S], event int, state S) bool {
	if n.idle == 0 {
		return false
	}
	without, legal := s.apply(n.parent.state, event)
	return legal && s.equal(without, state)
}

// helps reports whether an open event needs the uncompleted one that leads from n to state.
func (s *search[S]) helps(n *node[S], event int, state S) bool {
	return slices.ContainsFunc(n.open, func(o slot) bool {
		after, legal := s.apply(state, int(o.event))
		return legal && s.needs(n.state, event, int(o.event), after)
	})
}

// needs reports whether the only way from before to after is the uncompleted event and then the other.
func (s *search[S]) needs(before S, uncompleted, other int, after S) bool {
	without, legal := s.apply(before, other)
	if !legal {
		return true
	}
	if s.equal(without, after) {
		return false
	}
	swapped, legal := s.apply(without, uncompleted)
	return !legal || !s.equal(swapped, after)
}
