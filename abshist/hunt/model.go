package hunt

import (
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/commitpoint/commitpoint/abshist"
)

// mostStates is how many a model keeps before it starts afresh.
const mostStates = 200_000

// A model turns a sequential implementation into an abshist.Spec. The implementation can be neither
// copied nor compared, so a state is the calls that lead to it, and is reached by making them again.
type model struct {
	*subject
	make     func() instance
	patience time.Duration

	root   *state
	states uint64
	live   instance
	at     *state       // the state that live is in, or nil
	calls  atomic.Int64 // made so far, for the supervisor
	trying atomic.Pointer[state]
}

// A state is a node in the tree of the sequences of calls that have been tried.
type state struct {
	id     uint64
	parent *state
	call   call // the last, and its result
	result result
	next   map[call]*state
}

func newModel(s *subject, fresh func() instance, patience time.Duration) *model {
	return &model{subject: s, make: fresh, patience: patience}
}

// check runs on a goroutine of its own, which the explorer leaves alone, and which may hang.
func (m *model) check(history []event) error {
	if m.root == nil || m.states > mostStates {
		m.root, m.states, m.at = &state{}, 0, nil
	}
	var verdict error
	f := new(crew).supervise(m.patience, m.calls.Load, func() {
		verdict = checker(m.subject, m, func(e event) (call, result) { return e.call, e.result })(history)
	})
	if f != nil {
		f.err = fmt.Errorf("after %s: %w", m.callsText(m.trying.Load().path()), f.err)
		return f
	}
	return verdict
}

func (s *state) path() (calls []call) {
	for ; s.parent != nil; s = s.parent {
		calls = append(calls, s.call)
	}
	slices.Reverse(calls)
	return calls
}

func (m *model) Name() string           { return m.kind }
func (m *model) Init() *state           { return m.root }
func (m *model) Equal(a, b *state) bool { return a == b }
func (m *model) Hash(s *state) uint64   { return s.id }

func (m *model) Describe(_ abshist.Op, c call, r result) (argText, resultText string) {
	return m.argText(c), r.text
}

func (m *model) Apply(from *state, _ abshist.Op, c call) (*state, result, error) {
	m.calls.Add(1)
	if to := from.next[c]; to != nil {
		return to, to.result, nil
	}
	m.states++
	to := &state{id: m.states, parent: from, call: c}
	m.trying.Store(to)
	calls := []call{c}
	if m.at != from {
		m.live, calls = m.make(), to.path()
	}
	m.at = nil // in case a call does not return
	for _, c := range calls {
		to.result = m.live(c)
		m.calls.Add(1)
	}
	if from.next == nil {
		from.next = map[call]*state{}
	}
	m.at, from.next[c] = to, to
	return to, to.result, nil
}
