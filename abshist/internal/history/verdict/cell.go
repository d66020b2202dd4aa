package verdict

import (
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// A cell is a register, or one key of a map. It holds a value or nothing, and each of its events may
// test what it holds and may replace that. Values are numbered.

// An access is what an event does to a cell.
type access struct {
	needs  int32 // the value that it must find, or anyValue
	shuns  int32 // a value that it must not find, or noValue
	writes int32 // or noValue
}

const (
	anyValue = -1 // as a state, it passes every test
	noValue  = -2

	absent  = 0 // the cell is empty
	unseen  = 1 // stands for all values that nothing tests for
	illegal = 2 // is needed by an event whose result is wrong in every state
	named   = 3 // the first value that is numbered
)

func (a access) step(state int32) (int32, bool) {
	if state != anyValue && (a.needs != anyValue && a.needs != state || a.shuns == state) {
		return state, false
	}
	if a.writes != noValue {
		return a.writes, true
	}
	return state, true
}

// A CellArg holds what an operation on a cell stores, and what it must find there to do so.
type CellArg[V any] struct{ Value, Old V }

// A CellEvent is an event of a register, or of one key of a map.
type CellEvent[V any] = model.Event[CellArg[V], model.Maybe[V]]

// accessOf returns what e does. If it is uncompleted, that is what it does if it changes anything.
func accessOf[V comparable](e *CellEvent[V], number func(V) int32) access {
	a := access{anyValue, noValue, noValue}
	var due model.Maybe[V] // the only result that is legal with a
	finds := func() {
		if due.OK = e.Result.OK; due.OK {
			a.needs, due = number(e.Result.Value), e.Result
		} else if e.Completed() {
			a.needs = absent
		}
	}
	switch e.Op {
	case model.Read, model.Load:
		finds()
	case model.Write, model.Store:
		a.writes = number(e.Arg.Value)
	case model.Delete:
		a.writes = absent
	case model.Swap:
		finds()
		a.writes = number(e.Arg.Value)
	case model.LoadAndDelete:
		if finds(); a.needs != absent {
			a.writes = absent
		}
	case model.LoadOrStore:
		if finds(); !due.OK {
			a.needs, a.writes, due.Value = absent, number(e.Arg.Value), e.Arg.Value
		}
	default:
		if due.OK = e.Result.OK; e.Completed() && !due.OK {
			a.shuns = number(e.Arg.Old)
		} else if a.needs, a.writes = number(e.Arg.Old), absent; e.Op == model.CompareAndSwap {
			a.writes = number(e.Arg.Value)
		}
	}
	if e.Completed() && !model.Equal(due, e.Result) {
		a.needs = illegal
	}
	if a.writes == a.needs {
		a.writes = noValue
	}
	return a
}

type cell struct {
	spans    []span
	accesses []access
	initial  int32
	values   int
}

// Cell decides a history of a register, or of one key of a map, that has n events. It takes
// O(n log n) time if they only read and write, and no value is written twice.
func Cell[V comparable](limit *Allowance, initial model.Maybe[V], n int, event func(i int) CellEvent[V]) (Ruling, error) {
	values := numbering[V]{plain: make(map[V]int, n/2)}
	number := func(v V) int32 { return int32(values.of(v) + named) }
	c := &cell{spans: make([]span, n), accesses: make([]access, n)}
	if initial.OK {
		c.initial = number(initial.Value)
	}
	for i := range n {
		if err := limit.spend(0); err != nil {
			return Ruling{}, err
		}
		e := event(i)
		c.spans[i], c.accesses[i] = span{e.Start, e.Deadline()}, accessOf(&e, number)
	}
	c.values = values.count() + named
	found, certain := c.byZones()
	if certain && (found.Fault == nil || found.Whole || n > smallFault) {
		return found, nil
	}
	searched, err := c.search(limit)
	if certain && err != nil {
		return found, nil
	}
	return searched, err
}

// stallPerEvent is how many nodes a search may stall for, for each event of the window that it then tries.
const stallPerEvent = 64

// search decides any history of a cell.
func (c *cell) search(limit *Allowance) (Ruling, error) {
	p, forcing := c.problem()
	s := newSearch(limit, p)
	// A search that is stuck would go back to the start of the history to prove it. It is enough that
	// the last few events fail from any value.
	for window, furthest := smallFault/2, s.furthest; ; window *= 2 {
		done, err := s.run(stallPerEvent * window)
		if s.furthest != furthest {
			window, furthest = smallFault/2, s.furthest
		}
		if err == nil && !done {
			done, err = c.failsSince(s, window)
		}
		if err != nil {
			return Ruling{}, err
		}
		if done {
			break
		}
	}
	order, stuck := s.outcome()
	if stuck < 0 {
		return Ruling{Order: order}, nil
	}
	// Whatever is legal stays so without a read, but one that gave a write its deadline must be cited.
	// If no event both tests and writes, or shuns a value, all the events of one value can go too.
	groupings := []grouping{func(i int) int {
		if forcing[i] {
			return -1
		}
		return p.eachRead(i)
	}}
	if !slices.ContainsFunc(c.accesses, func(a access) bool { return !a.plain() }) {
		groupings = slices.Insert(groupings, 0, func(i int) int { return int(max(0, c.accesses[i].needs, c.accesses[i].writes)) })
	}
	return explain(limit, p, order, stuck, groupings...), nil
}

// plain reports whether a only reads or only writes.
func (a access) plain() bool {
	return a.shuns == noValue && (a.needs == anyValue || a.writes == noValue)
}

// failsSince reports whether the window of events before the furthest node of s allows no way past
// it, whatever came before.
func (c *cell) failsSince(s *search[int32], window int) (bool, error) {
	first := int(s.furthest.open[0].event) - window
	if first <= 0 {
		return false, nil
	}
	root := &node[int32]{state: anyValue, next: int32(first)}
	for i, sp := range s.spans[:first] {
		if sp.completed() && sp.deadline >= s.spans[first].start && c.accesses[i].writes != noValue {
			root.open = append(root.open, slot{int32(i), spare})
		}
	}
	slices.SortFunc(root.open, s.compare)
	since := newSearchFrom(s.limit, s.problem, root)
	since.goal = s.furthest
	done, err := since.run(stallPerEvent * window)
	return done && since.found == nil, err
}

// users lists what the events do with one value.
type users struct {
	writers    int
	lastWriter int32 // or -1; past all events if one is uncompleted
	lastNeeder int32 // of the completed events, or -1
	tested     bool
	shunned    bool
}

// problem returns the cell's problem, with what is known about its values worked in, and the events
// that force an uncompleted write to have taken effect.
func (c *cell) problem() (p *problem[int32], forcing map[int]bool) {
	of := make([]users, c.values)
	for v := range of {
		of[v] = users{lastWriter: -1, lastNeeder: -1}
	}
	of[c.initial].writers++
	for _, a := range c.accesses {
		if a.writes != noValue {
			of[a.writes].writers++
		}
		if a.needs != anyValue {
			of[a.needs].tested = true
		}
		if a.shuns != noValue {
			of[a.shuns].tested, of[a.shuns].shunned = true, true
		}
	}
	// The only writer of a value that is needed has taken effect by then, even if it never returned.
	// It may have needed a value itself.
	spans := slices.Clone(c.spans)
	forced, forcing := map[int32]int{}, map[int]bool{}
	for i, a := range c.accesses {
		if !spans[i].completed() && a.writes != noValue && of[a.writes].writers == 1 {
			forced[a.writes] = i
		}
	}
	for _, t := range ticks.Sort(len(spans), func(i int) uint64 { return c.spans[i].deadline }) {
		for v := c.accesses[t.Index].needs; t.Tick != ticks.Never; {
			i, ok := forced[v]
			if !ok || spans[i].start > t.Tick {
				break
			}
			delete(forced, v)
			spans[i].deadline, forcing[t.Index], v = t.Tick, true, c.accesses[i].needs
		}
	}

	accesses := slices.Clone(c.accesses)
	var classes numbering[access]
	p = &problem[int32]{
		spans: spans, init: c.initial, class: make([]int, len(spans)),
		step:  func(state int32, i int) (int32, bool) { return accesses[i].step(state) },
		equal: func(a, b int32) bool { return a == b },
		hash:  func(state int32) uint64 { return uint64(state) },
		reads: func(i int) bool { return accesses[i].writes == noValue },
	}
	for i := range accesses {
		a := &accesses[i]
		if a.writes != noValue && !of[a.writes].tested {
			a.writes = unseen
		}
		if !spans[i].completed() && (a.writes == noValue || a.writes == unseen && a.needs != anyValue && !of[a.needs].shunned) {
			*a = access{illegal, noValue, noValue} // it can help no other event
		}
		if a.writes != noValue || !spans[i].completed() {
			p.class[i] = classes.of(*a) + 1
		}
		if a.writes != noValue {
			if of[a.writes].lastWriter = max(of[a.writes].lastWriter, int32(i)); !spans[i].completed() {
				of[a.writes].lastWriter = int32(len(spans))
			}
		}
		if a.needs != anyValue && spans[i].completed() {
			of[a.needs].lastNeeder = int32(i)
		}
	}
	// lost reports whether nothing is left to write v.
	lost := func(n *node[int32], v int32) bool {
		return v != anyValue && of[v].lastWriter < n.next && !slices.ContainsFunc(n.open, func(o slot) bool { return accesses[o.event].writes == v })
	}
	p.doomed = func(from, to *node[int32], _ int) bool {
		if v := from.state; v != to.state && lost(to, v) {
			if of[v].lastNeeder >= to.next || slices.ContainsFunc(to.open, func(o slot) bool { return o.status == unplaced && accesses[o.event].needs == v }) {
				return true
			}
		}
		// The value must stay until its last reader starts, and the first open event cannot wait so long.
		v := to.state
		return lost(to, v) && of[v].lastNeeder >= to.next && to.open[0].status == unplaced
	}
	return p, forcing
}
