package hunt

import (
	"fmt"
	"slices"
	"strings"
)

// A plan is a small concurrent program. Its calls before and after the clients' run alone.
type plan struct {
	before  []call
	clients [][]call
	after   []call
}

const maxClients = 4

// parts returns the lists of calls: before, each client's, and after.
func (p plan) parts() [][]call {
	return slices.Concat([][]call{p.before}, p.clients, [][]call{p.after})
}

// planOf is the inverse of parts. It leaves out clients without calls.
func planOf(parts [][]call) plan {
	last := len(parts) - 1
	clients := slices.DeleteFunc(slices.Clone(parts[1:last]), func(calls []call) bool { return len(calls) == 0 })
	return plan{parts[0], clients, parts[last]}
}

// concurrent returns how many calls the clients make.
func (p plan) concurrent() (n int) {
	for _, calls := range p.clients {
		n += len(calls)
	}
	return n
}

func (p plan) size() int { return len(p.before) + p.concurrent() + len(p.after) }

// finishes reports whether every call of p returns in every order, if the subject is a correct
// queue. Only such plans are run, so a wait that does not end is always a fault.
func (s *subject) finishes(p plan) bool {
	if !s.waits() {
		return true
	}
	type state struct {
		next [maxClients]int
		held int
	}
	fine := map[state]bool{}
	var search func(state) bool
	search = func(at state) bool {
		if fine[at] {
			return true
		}
		left, moved := false, false
		for i, calls := range p.clients {
			if at.next[i] == len(calls) {
				continue
			}
			to, returns := at, false
			to.next[i]++
			if to.held, returns = s.heldAfter(at.held, calls[at.next[i]]); returns && !search(to) {
				return false
			}
			left, moved = true, moved || returns
		}
		if fine[at] = moved; !left {
			_, fine[at] = s.heldAfter(at.held, p.after...)
		}
		return fine[at]
	}
	held, returns := s.heldAfter(0, p.before...)
	return returns && search(state{held: held})
}

// heldAfter returns how many values a queue holds after the calls, unless one of them waits.
func (s *subject) heldAfter(held int, calls ...call) (_ int, returns bool) {
	for _, c := range calls {
		switch op := s.ops[c.op]; {
		case op.role == inserts && (s.capacity == 0 || held < s.capacity):
			held++
		case op.role == removes && held > 0:
			held--
		case op.waits:
			return 0, false
		}
	}
	return held, true
}

func clientName(i int) string { return fmt.Sprint("client ", i+1) }

// planText returns a line for each part of p that has calls.
func (s *subject) planText(p plan) string {
	var lines []string
	add := func(name string, calls []call) {
		if len(calls) > 0 {
			lines = append(lines, fmt.Sprintf("%-9s %s", name+":", s.callsText(calls)))
		}
	}
	add("before", p.before)
	for i, calls := range p.clients {
		add(clientName(i), calls)
	}
	add("after", p.after)
	return strings.Join(lines, "\n")
}

// callsText lists calls. It leaves out the middle of a long run whose arguments go up evenly.
func (s *subject) callsText(calls []call) string {
	var texts []string
	for len(calls) > 0 {
		n := 1
		for n < len(calls) && calls[n].op == calls[0].op && stride(calls[n-1], calls[n]) == stride(calls[0], calls[1]) {
			n++
		}
		text := s.callText(calls[0])
		if n > 4 {
			text += fmt.Sprintf(" ... %s [%d calls]", s.callText(calls[n-1]), n)
		} else {
			n = 1
		}
		texts, calls = append(texts, text), calls[n:]
	}
	return strings.Join(texts, "; ")
}

func stride(from, to call) (d args) {
	for i := range d {
		d[i] = to.args[i] - from.args[i]
	}
	return d
}
