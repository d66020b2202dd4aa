package abshist

import (
	"fmt"
	"slices"
)

// maxPoset bounds the events of a poset, whose memory is quadratic.
const maxPoset = 1 << 14

// A bitset is a set of indexes. It is made of bytes so that it converts to a map key.
type bitset []byte

func newBitset(n int) bitset    { return make(bitset, (n+7)/8) }
func (b bitset) has(i int) bool { return b[i/8]&(1<<(i%8)) != 0 }
func (b bitset) flip(i int)     { b[i/8] ^= 1 << (i % 8) }

// A poset holds, for each event, events that precede it. It need not be transitively closed.
type poset []bitset

func newPoset(n int, precedes func(i, j int) bool) poset {
	p := make(poset, n)
	width := (n + 7) / 8
	rows := make(bitset, n*width)
	for j := range p {
		p[j] = rows[j*width:][:width]
		for i := range p {
			if precedes(i, j) {
				p[j].flip(i)
			}
		}
	}
	return p
}

// enabled reports whether event i can come next after the downward-closed set placed.
func (p poset) enabled(i int, placed bitset) bool {
	if placed.has(i) {
		return false
	}
	for w, before := range slices.Backward(p[i]) {
		if before&^placed[w] != 0 {
			return false
		}
	}
	return true
}

// completed returns the completed events of a well-formed history, and their order.
func (h *History[A, R]) completed(describe describer[A, R]) ([]Event[A, R], poset, error) {
	if v := h.malformed(describe); v != nil {
		return nil, nil, v
	}
	var events []Event[A, R]
	index := map[EventID]int{}
	for _, e := range h.Events {
		if e.Completed() {
			index[e.ID] = len(events)
			events = append(events, e)
		}
	}
	if len(events) > maxPoset {
		return nil, nil, fmt.Errorf("%w: %d completed events, and the limit is %d", ErrBudget, len(events), maxPoset)
	}
	order := newPoset(len(events), func(i, j int) bool { return events[i].End < events[j].Start })
	for _, edge := range h.Edges {
		if to, ok := index[edge.To]; ok && !order[to].has(index[edge.From]) {
			order[to].flip(index[edge.From])
		}
	}
	return events, order, nil
}
