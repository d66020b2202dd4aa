package format

import (
	"fmt"
	"slices"
	"strconv"
)

// A Source is what a file says beyond what its events can hold.
type Source struct {
	IDs      []string // the names of the identifiers from 1, if the file has names for them
	Clients  []string // likewise of the clients, from 0
	Warnings []string // what the reader passed over or doubts; they are not written

	// OwnSpec is true if the specification is the user's own, in a version of the format that had no
	// provided one of its name.
	OwnSpec bool
}

// IDName returns what the file calls an event, and whether that is a name and not the number.
func (s *Source) IDName(id uint64) (name string, named bool) {
	if id-1 < uint64(len(s.IDs)) {
		return s.IDs[id-1], true
	}
	return strconv.FormatUint(id, 10), false
}

// ClientName is IDName for a client.
func (s *Source) ClientName(client int) (name string, named bool) {
	if uint(client) < uint(len(s.Clients)) {
		return s.Clients[client], true
	}
	return strconv.Itoa(client), false
}

// A namer gives numbers to what a file calls its events, or its clients. Numbers stand for
// themselves until the first name. From then on they are names too, so that none can collide with the
// number of a name, and all are counted in order of appearance.
type namer[N uint64 | int] struct {
	first   N                      // the number of the first name
	names   *[]string              // where the names go
	rewrite func(change func(N) N) // changes every number that has been handed out
	numbers map[string]N           // nil until the first name
}

func (n *namer[N]) number(v N) N {
	if n.numbers == nil {
		return v
	}
	return n.name(fmt.Append(nil, v))
}

func (n *namer[N]) name(name []byte) N {
	n.useNames()
	v, seen := n.numbers[string(name)]
	if !seen {
		kept := string(name)
		v = n.first + N(len(*n.names))
		n.numbers[kept], *n.names = v, append(*n.names, kept)
	}
	return v
}

func (n *namer[N]) useNames() {
	if n.numbers == nil {
		n.numbers = map[string]N{}
		n.rewrite(n.number)
	}
}

// changeEvents calls change on each event of h, and on each that its violation cites.
func (h *History) changeEvents(change func(*Event)) {
	var e Event
	for i := range h.Events.Len() {
		e = h.Events.At(i)
		change(&e)
		h.Events.Set(i, e)
	}
	if v := h.Violation; v != nil {
		for _, list := range [][]Event{v.Events, v.Cycle, v.Linearization} {
			for i := range list {
				change(&list[i])
			}
		}
	}
}

// sortedIDs returns the identifiers of events in ascending order, and one that is repeated, if any is.
func sortedIDs(events Events) (ids []uint64, repeat uint64, repeated bool) {
	ids = make([]uint64, events.Len())
	for i := range ids {
		ids[i] = events.At(i).ID
	}
	slices.Sort(ids)
	for i := 1; i < len(ids); i++ {
		if ids[i] == ids[i-1] {
			return ids, ids[i], true
		}
	}
	return ids, 0, false
}

// A wordList shares one string among the events that have the same word, such as an operation.
type wordList map[string]string

func (w wordList) share(word []byte) string {
	const most = 4096 // a file whose words are all different gains nothing
	s, seen := w[string(word)]
	if !seen {
		if s = string(word); len(w) < most {
			w[s] = s
		}
	}
	return s
}
