package verdict

import (
	"errors"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// A span is the ticks between which an event can take effect.
type span struct{ start, deadline uint64 }

func (s span) completed() bool { return s.deadline != ticks.Never }

func spansOf[A, R any](events []model.Event[A, R]) []span {
	spans := make([]span, len(events))
	for i := range events {
		spans[i] = span{events[i].Start, events[i].Deadline()}
	}
	return spans
}

// A problem is a history and its specification, as a search takes them.
type problem[S any] struct {
	spans []span
	init  S
	step  func(state S, event int) (next S, legal bool)
	equal func(a, b S) bool
	hash  func(state S) uint64

	// class is equal for events that do the same in every state. It is 0 where that is not known.
	class []int
	// reads reports whether an event leaves every state as it is. Where that is not known it is nil,
	// and the search guesses that events of one kind are alike.
	reads func(event int) bool
	kind  []uint8
	// doomed, if set, reports that no legal order goes on from to, which follows from by event.
	doomed func(from, to *node[S], event int) bool
}

// problemOf returns the problem of a machine about which nothing more is known.
func problemOf[S, A any, R comparable](m model.Machine[S, A, R], events []model.Event[A, R]) *problem[S] {
	p := &problem[S]{
		spans: spansOf(events), init: m.Init(), equal: m.Equal, hash: m.Hash,
		class: make([]int, len(events)), kind: make([]uint8, len(events)),
		step: func(state S, i int) (S, bool) {
			next, legal, _ := model.Step(m, state, &events[i])
			return next, legal
		},
	}
	var ops numbering[string]
	firsts := map[uint64][]int{} // of each class of uncompleted events, by hash
	for i := range events {
		e := &events[i]
		p.kind[i] = uint8(2 * ops.of(e.Op))
		if e.Result == *new(R) {
			p.kind[i]++ // a failed compare-and-swap, say
		}
		if !e.Completed() {
			h := model.HashState(e.Arg)
			k := slices.IndexFunc(firsts[h], func(j int) bool { return events[j].Op == e.Op && model.EqualStates(events[j].Arg, e.Arg) })
			if k < 0 {
				k, firsts[h] = len(firsts[h]), append(firsts[h], i)
			}
			p.class[i] = firsts[h][k] + 1
		}
	}
	return p
}

// Search decides a history of any specification.
func Search[S, A any, R comparable](limit *Allowance, m model.Machine[S, A, R], events []model.Event[A, R]) (Ruling, error) {
	p := problemOf(m, events)
	order, stuck, err := newSearch(limit, p).finish()
	if stuck < 0 {
		return Ruling{Order: order}, err
	}
	prefix := p.until(stuck)
	if _, judges := m.(model.Judge[S, A, R]); judges && slices.ContainsFunc(prefix, func(i int) bool { return !events[i].Completed() }) {
		return Ruling{}, Unknown(errors.New("abshist: no order is legal if the uncompleted calls have the results that Apply gives, but Judge may allow them others"))
	}
	return blameOverlap(p.span, prefix, order, stuck), nil
}

func (p *problem[S]) span(event int) span { return p.spans[event] }

// until returns the events that start before the given one ends.
func (p *problem[S]) until(event int) []int {
	return where(len(p.spans), func(i int) bool { return p.spans[i].start <= p.spans[event].deadline })
}

// part returns the problem of some of the events, without looking ahead.
func (p *problem[S]) part(events []int) *problem[S] {
	q := &problem[S]{
		spans: pick(p.spans, events), init: p.init, equal: p.equal, hash: p.hash, class: pick(p.class, events),
		step: func(state S, i int) (S, bool) { return p.step(state, events[i]) },
	}
	if p.reads != nil {
		q.reads = func(i int) bool { return p.reads(events[i]) }
	} else {
		q.kind = pick(p.kind, events)
	}
	return q
}
