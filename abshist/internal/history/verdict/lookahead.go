package verdict

import (
	"slices"
	"sort"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// A search picks the order of a queue's values as it enqueues them, but would meet a wrong pick only when
// they reach the front, and then try every order of the values behind. So it looks ahead at each enqueue.

// lookAhead makes the search of p refuse an enqueue whose value could not leave in its turn. The list
// holds the events of part.
func (q FullQueue[V]) lookAhead(p *problem[QueueState[V]], events []model.Event[V, Reply[V]], l *list, part []int) {
	leaves := slices.Repeat([]span{{0, ticks.Never}}, len(events))
	for k, out := range l.departures() {
		if i := part[k]; l.adds[k] {
			leaves[i] = out
			p.spans[i].deadline = min(p.spans[i].deadline, out.deadline) // even if it never returned
		}
	}
	mustLeave := soonest(len(events), func(i int) uint64 { return leaves[i].deadline })
	mustBeEmpty := soonest(len(events), func(i int) uint64 {
		if e := &events[i]; e.Op == model.Dequeue && !moves(e) || e.Op == model.Drained && e.Result.OK {
			return e.End
		}
		return ticks.Never
	})
	turns := q.turns(events, tighten(p.spans, leaves))
	p.doomed = func(_, to *node[QueueState[V]], i int) bool {
		if events[i].Op != model.Enqueue {
			return false
		}
		place, rest := to.state.values.newest.position, mustLeave(to.open, to.next)
		return leaves[i].start > min(rest, mustBeEmpty(to.open, to.next), turns[place].deadline) || rest < turns[place+1].start
	}
	step := p.step
	p.step = func(s QueueState[V], i int) (QueueState[V], bool) {
		next, legal := step(s, i)
		return next, legal && (events[i].Completed() || !q.Equal(s, next))
	}
}

// departures returns, for each enqueue, the ticks between which its value leaves the queue, if it does.
func (l *list) departures() []span {
	dequeues := make([]span, len(l.copies))
	var takers, leftovers []uint64 // the starts of uncompleted dequeues, and the ends of enqueues that need one
	for i, v := range l.value {
		if !l.adds[i] && v >= 0 {
			dequeues[v] = l.spans[i]
		} else if !l.adds[i] && !l.spans[i].completed() {
			takers = append(takers, l.spans[i].start)
		}
	}
	for i, v := range l.value {
		if l.adds[i] && dequeues[v] == (span{}) {
			leftovers = append(leftovers, l.spans[i].deadline)
		}
	}
	slices.Sort(leftovers)
	leaves := make([]span, len(l.value))
	for i, v := range l.value {
		switch {
		case !l.adds[i] || l.copies[v] > 1: // see below
			leaves[i] = span{0, ticks.Never}
		case dequeues[v] != span{}:
			leaves[i] = dequeues[v]
		default:
			leaves[i] = span{ticks.Never, ticks.Never}
			if ahead, _ := slices.BinarySearch(leftovers, l.spans[i].start); ahead < len(takers) {
				leaves[i].start = takers[ahead]
			}
		}
	}
	if l.repeats() {
		for v, events := range l.byValue() {
			if l.copies[v] > 1 {
				l.departuresOfCopies(events, takers, leaves)
			}
		}
	}
	return leaves
}

// departuresOfCopies sets leaves for the enqueues of a repeated value. The kth copy to go in is the kth to
// come out, and the ticks bound k. The copies that no dequeue returns may go to the first takers.
func (l *list) departuresOfCopies(events []int, takers []uint64, leaves []span) {
	enqueues, dequeues := l.byKind(events)
	sorted := func(events []int) (starts, deadlines []uint64) {
		for _, i := range events {
			starts, deadlines = append(starts, l.spans[i].start), append(deadlines, l.spans[i].deadline)
		}
		slices.Sort(deadlines)
		return starts, deadlines
	}
	in, inBy := sorted(enqueues)
	out, outBy := sorted(dequeues)
	out = append(out, takers[:min(len(takers), max(0, len(enqueues)-len(dequeues)))]...)
	slices.Sort(out)
	for _, i := range enqueues {
		leaves[i] = span{ticks.Never, ticks.Never}
		if least, _ := slices.BinarySearch(inBy, l.spans[i].start); least < len(out) {
			leaves[i].start = out[least]
		}
		if most := sort.Search(len(in), func(k int) bool { return in[k] > l.spans[i].deadline }) - 1; most < len(outBy) {
			leaves[i].deadline = outBy[most]
		}
	}
}

// tighten narrows the span of each enqueue to fit those whose values leave before and after its own.
func tighten(spans, leaves []span) []span {
	spans = slices.Clone(spans)
	byStart := ticks.Sort(len(spans), func(i int) uint64 { return leaves[i].start })
	byDeadline := ticks.Sort(len(spans), func(i int) uint64 { return leaves[i].deadline })
	start, before := uint64(0), byDeadline
	for _, t := range byStart {
		for ; len(before) > 0 && before[0].Tick < t.Tick; before = before[1:] {
			start = max(start, spans[before[0].Index].start)
		}
		spans[t.Index].start = max(spans[t.Index].start, start)
	}
	deadline, k := uint64(ticks.Never), len(byStart)-1
	for _, t := range slices.Backward(byDeadline) {
		for ; k >= 0 && byStart[k].Tick > t.Tick; k-- {
			deadline = min(deadline, spans[byStart[k].Index].deadline)
		}
		spans[t.Index].deadline = min(spans[t.Index].deadline, deadline)
	}
	return spans
}

// turns returns the ticks between which the value in each place, from 1, must leave: soon enough to make
// room for later ones, and late enough for each refusal to find the queue full.
func (q FullQueue[V]) turns(events []model.Event[V, Reply[V]], spans []span) []span {
	adds := where(len(events), func(i int) bool { return events[i].Op == model.Enqueue && moves(&events[i]) })
	turns := slices.Repeat([]span{{0, ticks.Never}}, len(adds)+2)
	if q.Capacity == 0 {
		return turns
	}
	for k, t := range ticks.Sort(len(adds), func(k int) uint64 { return spans[adds[k]].deadline }) {
		if k >= q.Capacity {
			turns[k+1-q.Capacity].deadline = t.Tick
		}
	}
	starts := ticks.Sort(len(adds), func(k int) uint64 { return spans[adds[k]].start })
	for i := range events {
		if e := &events[i]; e.Result.Refusal == model.Full && !q.Loose {
			most := sort.Search(len(adds), func(k int) bool { return starts[k].Tick > e.End })
			turns[max(0, most+1-q.Capacity)].start = e.Start
		}
	}
	for k := 1; k < len(turns); k++ {
		turns[k].start = max(turns[k].start, turns[k-1].start)
	}
	return turns
}

// soonest returns a function that gives the least tick of the events that a node has yet to place.
func soonest(n int, tick func(event int) uint64) func(open []slot, next int32) uint64 {
	from := make([]uint64, n+1)
	from[n] = ticks.Never
	for i := n - 1; i >= 0; i-- {
		from[i] = min(tick(i), from[i+1])
	}
	return func(open []slot, next int32) uint64 {
		least := from[next]
		for _, o := range open {
			least = min(least, tick(int(o.event)))
		}
		return least
	}
}
