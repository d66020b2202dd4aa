package verdict

import (
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// The search of a queue goes value by value, and not call by call. A step places an enqueue together with
// the dequeue that takes its value, or a dequeue that finds nothing between two such pairs. Steps fit the
// ticks if no call starts after one that must follow it has ended. That depends on which calls are left,
// and not on the order of those that are placed, so a state holds no values at all. For a given number
// of calls that overlap, and none uncompleted, the states are linear in the length of the history.
//
// A pair can wait unless it has the urgent enqueue or the urgent dequeue, so there are few steps to try:
// a partner for each of those, and an uncompleted dequeue for the first. If neither call of a pair is
// overtaken, it can take the place of the first pair of its value in any legal order, and is the only step.
//
// Empty results make one exception. An enqueue that comes after one comes after the earlier dequeues too,
// so a dequeue that starts late may stand in the way where another of the same value would not.

// A pairing is a sequence of steps.
type pairing struct {
	enqueues, dequeues front
	used               []use
	out                uint64 // the latest start of a dequeue that is placed
	setbacks           int32
	enqueue, dequeue   int32 // of the last step, or -1
	parent             *pairing
	sameKey            *pairing // an earlier one with the same key in the memo
}

type queueSearch struct {
	*list
	*agenda[*pairing]
	enqueues, dequeues *lane
	reserves           *reserves
	overtaken          []bool
	emptyFrom          func(front) uint64 // the first start of an empty result that is not placed
	memo               map[uint64]*pairing
	pairings           slab[pairing]
}

func searchQueue(limit *Allowance, l *list, _ bool) (order []int, stuck int, err error) {
	return withSetbacks(limit, l, func(a *agenda[*pairing]) ([]int, error) {
		s := &queueSearch{
			list: l, agenda: a, reserves: l.reserves(), overtaken: l.overtaken(), memo: map[uint64]*pairing{},
			enqueues: l.lane(func(i int) bool { return l.adds[i] }), dequeues: l.lane(func(i int) bool { return !l.adds[i] }),
		}
		s.emptyFrom = s.dequeues.soonestEmpty(func(e span) uint64 { return e.start })
		s.visit(&pairing{enqueue: -1, dequeue: -1}, -1, -1)
		if err := a.run(s.expand); err != nil {
			return nil, err
		}
		return s.order(a.furthest), nil
	})
}

func (s *queueSearch) expand(p *pairing) {
	dequeueBy := s.deadline(p.dequeues)
	enqueueBy := min(dequeueBy, s.deadline(p.enqueues))
	if empty := s.find(p.dequeues, false, -1, enqueueBy); empty >= 0 && p.out <= enqueueBy {
		s.visit(p, -1, empty)
		return
	}
	inTheWay := func(dequeue int) bool {
		return s.spans[dequeue].start > max(p.out, enqueueBy) && s.emptyFrom(p.dequeues) <= s.spans[dequeue].deadline
	}
	steps := make([][2]int, 0, 4) // the most promising last
	if open := p.enqueues.open; len(open) > 0 && s.spans[open[0]].start <= enqueueBy {
		urgent := int(open[0])
		for by := dequeueBy; ; {
			dequeue := s.find(p.dequeues, false, s.value[urgent], by)
			if steps = append(steps, [2]int{urgent, dequeue}); dequeue < 0 || !inTheWay(dequeue) {
				break
			}
			by = s.spans[dequeue].start - 1
		}
		steps = append(steps, [2]int{urgent, s.reserves.first(p.used, anyRemoval, dequeueBy)})
		slices.Reverse(steps)
	}
	if urgent := int(p.dequeues.open[0]); s.value[urgent] >= 0 {
		enqueue := s.find(p.enqueues, true, s.value[urgent], enqueueBy)
		if enqueue < 0 {
			enqueue = s.reserves.first(p.used, s.value[urgent], enqueueBy)
		}
		steps = append(steps, [2]int{enqueue, urgent})
	}
	steps = slices.Compact(slices.DeleteFunc(steps, func(step [2]int) bool { return min(step[0], step[1]) < 0 }))
	if k := slices.IndexFunc(steps, func(step [2]int) bool {
		return s.spans[step[1]].completed() && !s.overtaken[step[0]] && !s.overtaken[step[1]] && !inTheWay(step[1])
	}); k >= 0 {
		steps = steps[k : k+1]
	}
	for _, step := range steps {
		s.visit(p, step[0], step[1])
	}
}

// visit goes on from p with a step, unless the memo has what follows.
func (s *queueSearch) visit(p *pairing, enqueue, dequeue int) {
	next := pairing{
		enqueues: s.enqueues.after(p.enqueues, enqueue), dequeues: s.dequeues.after(p.dequeues, dequeue),
		used: p.used, out: p.out, setbacks: p.setbacks, enqueue: int32(enqueue), dequeue: int32(dequeue), parent: p,
	}
	if dequeue >= 0 {
		next.out = max(p.out, s.spans[dequeue].start)
	}
	for _, i := range [...]int{enqueue, dequeue} {
		if i >= 0 && !s.spans[i].completed() {
			next.used, next.setbacks = s.reserves.adding(p.used, i), p.setbacks+1
		}
	}
	key := next.enqueues.hash(next.dequeues.hash(0))
	next.sameKey = s.memo[key]
	for m := next.sameKey; m != nil; m = m.sameKey {
		if s.steps++; m.enqueues.equal(next.enqueues) && m.dequeues.equal(next.dequeues) && usesNoMore(m.used, next.used) {
			return
		}
	}
	kept := &s.pairings.clone(next)[0]
	s.memo[key] = kept
	s.add(kept, kept.dequeues, kept.setbacks)
}

// order returns the calls of p's steps, each as early as it can be, and the enqueues that must come
// before its urgent dequeue. Their values stay in the queue.
func (s *queueSearch) order(p *pairing) []int {
	var steps []*pairing
	for step := p; step != nil; step = step.parent {
		steps = append(steps, step)
	}
	var (
		order    []int
		instants []uint64
		in, out  uint64 // those of the last enqueue and the last dequeue
	)
	place := func(i int, now *uint64, earliest uint64) {
		*now = max(*now, earliest, s.spans[i].start)
		order, instants = append(order, i), append(instants, *now)
	}
	for _, step := range slices.Backward(steps) {
		if step.enqueue >= 0 {
			place(int(step.enqueue), &in, 0)
			place(int(step.dequeue), &out, in)
		} else if step.dequeue >= 0 {
			place(int(step.dequeue), &out, in)
			in = out
		}
	}
	for f := p.enqueues; s.deadline(f) < s.deadline(p.dequeues); f = s.enqueues.after(f, int(f.open[0])) {
		place(int(f.open[0]), &in, 0)
	}
	return pick(order, ticks.Indexes(ticks.Sort(len(order), func(k int) uint64 { return instants[k] })))
}
