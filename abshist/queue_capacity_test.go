package abshist_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

func boundedScript(capacity int) queueScript[int] {
	s := newQueueScript[int](abshist.OnViolation(func(*abshist.Violation) {}))
	s.Bound(capacity)
	return s
}

func (s queueScript[T]) startRefusal(v T) (e *abshist.QueueEvent[T]) {
	s.block(func() { e = s.StartRefusal(abshist.Caller(0), v) })
	return e
}

func (s queueScript[T]) refuse(e *abshist.QueueEvent[T]) { s.block(func() { s.Full(e) }) }

func TestARefusalIsOrderedBeforeTheDequeueThatEndsIt(t *testing.T) {
	for _, late := range []bool{false, true} {
		s := boundedScript(1)
		e, d := s.enqueue(1), s.startDequeue()
		f := s.startRefusal(2)
		if !late {
			s.refuse(f)
		}
		if s.block(func() { s.Take(d, e) }); late {
			s.refuse(f)
		}
		s.enqueue(3)
		require.NoError(t, s.m.Err())
		_, err := s.m.Snapshot().Check(t.Context(), 0)
		assert.NoError(t, err)
	}
}

func TestTheCapacityHoldsInEveryLinearization(t *testing.T) {
	for name, script := range map[string]func(s queueScript[int]){
		"one too many":     func(s queueScript[int]) { s.enqueue(1); s.enqueue(2) },
		"full while empty": func(s queueScript[int]) { s.refuse(s.startRefusal(1)) },
		"full of a value that is not yet stored": func(s queueScript[int]) {
			e, f := s.startEnqueue(1), s.startRefusal(2)
			s.block(func() { s.CompleteEnqueue(e) })
			s.refuse(f)
		},
		"an enqueue that may precede the dequeue that made its room": func(s queueScript[int]) {
			first, second := s.enqueue(1), s.startEnqueue(2)
			s.dequeue(first)
			s.block(func() { s.CompleteEnqueue(second) })
		},
	} {
		s := boundedScript(1)
		script(s)
		assert.ErrorContains(t, s.m.Err(), "abshist: capacity", name)
	}
	assert.Panics(t, func() { boundedScript(0) })
}
