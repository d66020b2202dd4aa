package verdict

import (
	"slices"
	"sort"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// A queue history with distinct values is linearizable unless it has one of the four shapes of
// Henzinger, Sezgin and Vafeiadis, "Aspect-Oriented Linearizability Proofs":
//
//   - a value is dequeued but not enqueued, or not until later;
//   - a value is dequeued twice;
//   - x is enqueued before y, and y is dequeued before the dequeue of x starts, if there is one;
//   - a dequeue finds nothing, though at each of its instants some value is certainly there.
//
// An uncompleted enqueue matters only if its value was dequeued. An uncompleted dequeue may take a
// value that no other did, and the last two shapes only get rarer as a value's dequeue starts sooner.
// So the earliest such dequeue takes the leftover value whose enqueue ended first, and so on: swapping
// any other assignment towards this one leaves no value certainly present at a new instant.

// A stay is one value's time in the queue. Its enqueue takes effect between the ticks in and inBy,
// and its dequeue between out and outBy, so it is certainly there strictly between inBy and out.
type stay struct {
	enqueue, dequeue     int // events; dequeue is -1 if there is none
	in, inBy, out, outBy uint64
}

// A fifo checks one queue history.
type fifo struct {
	*list
	limit *Allowance

	stays     []stay       // in order of in
	empties   []ticks.Item // the dequeues that found nothing, at an instant where they can
	leftovers []int        // the stays that no completed dequeue ends, in order of inBy
	takers    []int        // the uncompleted dequeues, in order of start
}

// Queue decides a history of a FIFO queue, in O(n log n) time if no value is enqueued twice.
func Queue[V comparable](limit *Allowance, n int, event func(i int) ListEvent[V]) (Ruling, error) {
	l, found, err := numberList(limit, n, event, model.Enqueue)
	if l == nil {
		return found, err
	}
	return firstInFirstOut().decide(limit, l)
}

func firstInFirstOut() discipline {
	distinct := func(limit *Allowance, l *list) (Ruling, error) { return (&fifo{list: l, limit: limit}).check() }
	return discipline{
		added: "enqueued", removed: "dequeued", distinct: distinct, guess: guessInTurn, search: searchQueue,
		witness: func(limit *Allowance, l *list) []int {
			found, _ := distinct(limit, l)
			return found.Order
		},
	}
}

// guessInTurn pairs the enqueues and the dequeues of a value in order of start. A pair is sure if
// neither call overlaps another of its kind.
func guessInTurn(l *list, events []int, m *matching) {
	enqueues, dequeues := l.byKind(events)
	for k, i := range enqueues {
		if m.copy[i] = i; k < len(dequeues) {
			m.copy[dequeues[k]] = i
		}
	}
	for _, cluster := range slices.Concat(l.clusters(enqueues), l.clusters(dequeues)) {
		for _, i := range cluster {
			m.doubtful[m.copy[i]] = m.doubtful[m.copy[i]] || len(cluster) > 1
		}
	}
}

func (q *fifo) check() (Ruling, error) {
	if found := q.pair(); found.Fault != nil {
		return found, nil
	}
	byInBy := ticks.Sort(len(q.stays), func(s int) uint64 { return q.stays[s].inBy })
	for _, t := range byInBy {
		if s := &q.stays[t.Index]; s.dequeue < 0 && s.inBy != ticks.Never {
			if k := len(q.leftovers); k < len(q.takers) {
				s.dequeue, s.out = q.takers[k], max(s.in, q.spans[q.takers[k]].start)
			}
			q.leftovers = append(q.leftovers, t.Index)
		}
	}
	if found := q.placeEmpties(byInBy); found.Fault != nil {
		return found, nil
	}
	return q.linearize(byInBy)
}

// pair makes a stay of each enqueue and the completed dequeue of its value.
func (q *fifo) pair() Ruling {
	enqueues := 0
	for _, n := range q.copies {
		enqueues += n
	}
	q.stays = make([]stay, 0, enqueues)
	stayOf := make([]int, len(q.copies))
	for i, e := range q.spans {
		if q.adds[i] {
			stayOf[q.value[i]] = len(q.stays)
			q.stays = append(q.stays, stay{i, -1, e.start, e.deadline, ticks.Never, ticks.Never})
		}
	}
	for i := range q.spans {
		switch e, v := q.spans[i], q.value[i]; {
		case q.adds[i]:
		case !e.completed():
			q.takers = append(q.takers, i)
		case v < 0:
			q.empties = append(q.empties, ticks.Item{Tick: e.start, Index: i})
		case q.copies[v] == 0:
			return blame("a dequeue returns a value that was never enqueued", i)
		default:
			s := &q.stays[stayOf[v]]
			if s.dequeue >= 0 {
				return blame("a value is dequeued more often than it is enqueued", s.enqueue, s.dequeue, i)
			}
			if e.deadline < s.in {
				return blame("a dequeue returns a value before its enqueue starts", i, s.enqueue)
			}
			s.dequeue, s.inBy, s.out, s.outBy = i, min(s.inBy, e.deadline), max(s.in, e.start), e.deadline
		}
	}
	return Ruling{}
}

// placeEmpties moves each empty result to its first instant at which no value is certainly there.
func (q *fifo) placeEmpties(byInBy []ticks.Item) Ruling {
	var occupiedUntil uint64
	rest := byInBy
	for k := range q.empties {
		z := &q.empties[k]
		for z.Tick = max(z.Tick, occupiedUntil); len(rest) > 0 && rest[0].Tick < z.Tick; rest = rest[1:] {
			z.Tick = max(z.Tick, q.stays[rest[0].Index].out)
		}
		if occupiedUntil = z.Tick; z.Tick > q.spans[z.Index].deadline {
			return q.blameCover(z.Index, byInBy)
		}
	}
	return Ruling{}
}

// blameCover finds a shortest chain of stays that covers the empty result z.
func (q *fifo) blameCover(z int, byInBy []ticks.Item) Ruling {
	var chain []int
	for now := q.spans[z].start; now <= q.spans[z].deadline; now = q.stays[chain[len(chain)-1]].out {
		n := sort.Search(len(byInBy), func(k int) bool { return byInBy[k].Tick >= now })
		longest := byInBy[0].Index
		for _, t := range byInBy[:n] {
			if q.stays[t.Index].out > q.stays[longest].out {
				longest = t.Index
			}
		}
		chain, byInBy = append(chain, longest), byInBy[n:]
	}
	detail := "a dequeue finds the queue empty while a value is in it for the whole call"
	if len(chain) > 1 {
		detail = "a dequeue finds the queue empty, though at each instant of the call one of these values is in it"
	}
	return blame(detail, append(q.eventsOfStays(chain...), z)...)
}

// eventsOfStays returns the events of some stays. With a leftover value come the earlier ones, since
// they use up the uncompleted dequeues that could have taken it.
func (q *fifo) eventsOfStays(stays ...int) (found []int) {
	slices.Sort(stays)
	for k, s := range slices.Backward(q.leftovers) {
		if _, cited := slices.BinarySearch(stays, s); cited {
			stays = slices.Concat(stays, q.leftovers[:k])
			break
		}
	}
	for _, s := range stays {
		if found = append(found, q.stays[s].enqueue); q.stays[s].dequeue >= 0 {
			found = append(found, q.stays[s].dequeue)
		}
	}
	return found
}

// linearize builds the witness value by value. Of the values whose enqueue can come next, it takes
// the one whose dequeue can start first; if even that is too late, two values are out of order.
func (q *fifo) linearize(byInBy []ticks.Item) (Ruling, error) {
	byOutBy := ticks.Sort(len(q.stays), func(s int) uint64 { return q.stays[s].outBy })
	placed := make([]bool, len(q.stays))
	order := make([]int, 0, len(q.spans))
	var (
		ready   ticks.Heap // by out
		started int        // stays that have entered ready
		now     uint64
	)
	queued := make([]int, 0, len(q.stays)) // stays whose enqueue is in order, and whose dequeue is not
	advance := func(tick uint64) {
		for now = max(now, tick); len(queued) > 0 && q.stays[queued[0]].out <= now; queued = queued[1:] {
			order = append(order, q.stays[queued[0]].dequeue)
		}
	}
	empties := q.empties
	emptiesBefore := func(tick uint64) {
		for ; len(empties) > 0 && empties[0].Tick < tick; empties = empties[1:] {
			advance(empties[0].Tick)
			order = append(order, empties[0].Index)
		}
	}
	for range q.stays {
		if err := q.limit.spend(0); err != nil {
			return Ruling{}, err
		}
		for placed[byInBy[0].Index] {
			byInBy = byInBy[1:]
		}
		for placed[byOutBy[0].Index] {
			byOutBy = byOutBy[1:]
		}
		for ; started < len(q.stays) && q.stays[started].in <= byInBy[0].Tick; started++ {
			ready.Push(ticks.Item{Tick: q.stays[started].out, Index: started})
		}
		next := ready.Pop().Index
		s := &q.stays[next]
		if s.out > byOutBy[0].Tick {
			return blame("a value leaves the queue while one that was enqueued before it is still there", q.eventsOfStays(byInBy[0].Index, byOutBy[0].Index)...), nil
		}
		if placed[next] = true; s.inBy != ticks.Never {
			emptiesBefore(s.out)
			advance(s.in)
			order, queued = append(order, s.enqueue), append(queued, next)
		}
	}
	emptiesBefore(ticks.Never)
	advance(ticks.Never - 1)
	return Ruling{Order: order}, nil
}
