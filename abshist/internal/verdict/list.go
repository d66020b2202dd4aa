package verdict

import (
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// A list is a history of a queue or a stack, with its values numbered.
type list[V comparable] struct {
	events []model.Event[V, model.Maybe[V]]
	value  []int // for each event, the number of the value that it moves, or -1
	copies []int // for each value, how often it is added
}

// numberList returns nil if it has an error, or a ruling on a result that is wrong in every state.
func numberList[V comparable](limit *Allowance, events []model.Event[V, model.Maybe[V]], add string) (*list[V], Ruling, error) {
	l := &list[V]{events: events, value: make([]int, len(events))}
	values := numbering[V]{plain: make(map[V]int, len(events)/2)}
	for i := range events {
		if err := limit.spend(0); err != nil {
			return nil, Ruling{}, err
		}
		switch e := &events[i]; {
		case e.Completed() && (e.Op == add || !e.Result.OK) && e.Result != model.Maybe[V]{}:
			return nil, blame("a call that removes no value has a result other than the zero Maybe", i), nil
		case e.Op == add:
			l.value[i] = values.of(e.Arg)
		case e.Completed() && e.Result.OK:
			l.value[i] = values.of(e.Result.Value)
		default:
			l.value[i] = -1
		}
	}
	l.copies = make([]int, values.count())
	for i := range events {
		if events[i].Op == add {
			l.copies[l.value[i]]++
		}
	}
	return l, Ruling{}, nil
}

func (l *list[V]) repeats() bool {
	return slices.ContainsFunc(l.copies, func(n int) bool { return n > 1 })
}

func (l *list[V]) search(limit *Allowance, m sharedList[V]) (Ruling, error) {
	p := problemOf(m, l.events)
	p.reads = func(i int) bool { return l.value[i] < 0 && l.events[i].Completed() }
	for i, v := range l.value {
		if v >= 0 && l.events[i].Completed() {
			if p.class[i] = -1 - 2*v; l.events[i].Op == m.add {
				p.class[i]--
			}
		}
	}
	order, stuck, err := newSearch(limit, p).finish()
	// Whatever is legal stays so without all the events of one value, or without an empty result.
	return explain(limit, p, order, stuck, func(i int) int {
		if p.reads(i) {
			return len(l.copies) + i
		}
		return l.value[i]
	}), err
}
