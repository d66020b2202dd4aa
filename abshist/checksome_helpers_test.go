package abshist_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/anishathalye/porcupine"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

type (
	recMaybe        = abshist.Maybe[int]
	recQueueEvent   = abshist.Event[int, recMaybe]
	recQueueHistory = abshist.History[int, recMaybe]
)

// A recWorkload chooses the calls of a simulated run.
type recWorkload = func(rng *rand.Rand) (abshist.Op, int)

// recListCalls adds and takes equally often. Values are distinct if values is 0.
func recListCalls(add, take abshist.Op, values int) recWorkload {
	next := 0
	return func(rng *rand.Rand) (abshist.Op, int) {
		if rng.IntN(2) == 0 {
			return take, 0
		}
		if next++; values > 0 {
			return add, 1 + rng.IntN(values)
		}
		return add, next
	}
}

func recQueueCalls(values int) recWorkload {
	return recListCalls(abshist.Enqueue, abshist.Dequeue, values)
}

func recSetCalls(keys int) recWorkload {
	ops := []abshist.Op{abshist.Insert, abshist.Remove, abshist.Contains}
	return func(rng *rand.Rand) (abshist.Op, int) { return ops[rng.IntN(3)], rng.IntN(keys) }
}

// recSimulate returns a linearizable history of n calls: each starts, takes effect and returns at
// separate steps of a random schedule. At each step a call is abandoned with probability crash.
func recSimulate[S, A any, R comparable](rng *rand.Rand, spec abshist.Spec[S, A, R], calls func(*rand.Rand) (abshist.Op, A), n, clients int, crash float64) *abshist.History[A, R] {
	type running struct {
		id      abshist.EventID
		applied bool
		result  R
	}
	h, state := &abshist.History[A, R]{}, spec.Init()
	all := make([]running, clients)
	for open := 0; len(h.Events) < n || open > 0; {
		client := rng.IntN(clients)
		switch c := &all[client]; {
		case c.id == 0 && len(h.Events) < n:
			op, arg := calls(rng)
			c.id = h.Start(client, op, arg)
			open++
		case c.id == 0:
		case rng.Float64() < crash:
			*c, open = running{}, open-1
		case !c.applied:
			next, result, err := spec.Apply(state, h.Events[c.id-1].Op, h.Events[c.id-1].Arg)
			if state, c.result, c.applied = next, result, true; err != nil {
				*c, open = running{}, open-1 // it waits for ever
			}
		default:
			h.Complete(c.id, c.result)
			*c, open = running{}, open-1
		}
	}
	return h
}

// recDisturb swaps results, copies them or moves calls in time, which often breaks a history. Some
// histories get a coarser clock, so that ticks tie, and some are shuffled.
func recDisturb[A any, R comparable](rng *rand.Rand, h *abshist.History[A, R]) {
	n := len(h.Events)
	for range rng.IntN(4) {
		a, b := &h.Events[rng.IntN(n)], &h.Events[rng.IntN(n)]
		var none R
		switch kind := rng.IntN(4); {
		case kind == 0 && a.Op == b.Op:
			a.Result, b.Result = b.Result, a.Result
		case kind == 1 && a.Op == b.Op:
			a.Result = b.Result
		case kind == 2:
			a.Result = none
		default:
			a.Start, a.End, b.Start, b.End = b.Start, b.End, a.Start, a.End
		}
	}
	for i := range h.Events {
		if e := &h.Events[i]; !e.Completed() {
			e.Result = *new(R)
		}
	}
	if rng.IntN(3) == 0 {
		for i := range h.Events {
			h.Events[i].Start, h.Events[i].End = (h.Events[i].Start+1)/2, (h.Events[i].End+1)/2
		}
	}
	if rng.IntN(3) == 0 {
		rng.Shuffle(n, func(i, j int) { h.Events[i], h.Events[j] = h.Events[j], h.Events[i] })
	}
}

// recStep returns the state after e, and whether e is legal.
func recStep[S, A any, R comparable](spec abshist.Spec[S, A, R], state S, e abshist.Event[A, R]) (S, bool) {
	if judge, ok := spec.(abshist.Judge[S, A, R]); ok && e.Completed() {
		return judge.Judge(state, e.Op, e.Arg, e.Result)
	}
	next, result, err := spec.Apply(state, e.Op, e.Arg)
	return next, err == nil && (!e.Completed() || result == e.Result)
}

// recBruteForce is the definition: it tries every order of every choice of events.
func recBruteForce[S, A any, R comparable](spec abshist.Spec[S, A, R], state S, rest []abshist.Event[A, R]) bool {
	if !slices.ContainsFunc(rest, abshist.Event[A, R].Completed) {
		return true
	}
	for i, e := range rest {
		if slices.ContainsFunc(rest, func(o abshist.Event[A, R]) bool { return o.Completed() && o.End < e.Start }) {
			continue
		}
		if next, legal := recStep(spec, state, e); legal && recBruteForce(spec, next, slices.Concat(rest[:i], rest[i+1:])) {
			return true
		}
	}
	return false
}

// recPorcupine translates a history. An uncompleted call returns last, with any result.
func recPorcupine[S, A any, R comparable](spec abshist.Spec[S, A, R], h *abshist.History[A, R]) (porcupine.Model, []porcupine.Operation) {
	ops := make([]porcupine.Operation, len(h.Events))
	for i, e := range h.Events {
		ops[i] = porcupine.Operation{ClientId: e.Client, Input: &h.Events[i], Call: int64(e.Start), Return: int64(e.End)}
		if !e.Completed() {
			ops[i].Return = math.MaxInt64
		}
	}
	return porcupine.Model{
		Init: func() any { return spec.Init() },
		Step: func(state, input, _ any) (bool, any) {
			next, legal := recStep(spec, state.(S), *input.(*abshist.Event[A, R]))
			return legal || !input.(*abshist.Event[A, R]).Completed(), next
		},
		Equal: func(a, b any) bool { return spec.Equal(a.(S), b.(S)) },
		Hash:  func(state any) uint64 { return spec.Hash(state.(S)) },
	}, ops
}

// recReplay returns what is wrong with a witness, or nil.
func recReplay[S, A any, R comparable](spec abshist.Spec[S, A, R], h *abshist.History[A, R], witness []abshist.EventID) error {
	rest := map[abshist.EventID]abshist.Event[A, R]{}
	for _, e := range h.Events {
		rest[e.ID] = e
	}
	state, now := spec.Init(), uint64(0)
	for _, id := range witness {
		e, ok := rest[id]
		if !ok {
			return fmt.Errorf("#%d is unknown or repeated", id)
		}
		delete(rest, id)
		state, ok = recStep(spec, state, e)
		if now = max(now, e.Start); !ok || e.Completed() && e.End < now {
			return fmt.Errorf("#%d is too late or has the wrong result", id)
		}
	}
	for id, e := range rest {
		if e.Completed() {
			return fmt.Errorf("#%d is missing", id)
		}
	}
	return nil
}

// recCheck runs CheckSome, validates the witness or the illegal order, and returns the violation.
func recCheck[S, A any, R comparable](t *testing.T, spec abshist.Spec[S, A, R], h *abshist.History[A, R], about string) *abshist.Violation {
	t.Helper()
	witness, err := abshist.CheckSome(t.Context(), spec, h, 1<<24) // 14 calls that overlap can pass the default
	var v *abshist.Violation
	if !errors.As(err, &v) {
		require.NoError(t, err, about)
		require.NoError(t, recReplay(spec, h, witness), "%s: witness %v of %v", about, witness, h.Events)
		return nil
	}
	require.NotEmpty(t, v.Events, about)
	state, now := spec.Init(), uint64(0)
	for k, e := range recCited(h, v.Linearization) {
		var legal bool
		state, legal = recStep(spec, state, e)
		now = max(now, e.Start)
		require.False(t, e.Completed() && e.End < now, "%s: the order breaks real time\n%v", about, v)
		require.Equal(t, k == len(v.Linearization)-1, !legal, "%s: only the last result is illegal\n%v", about, v)
	}
	return v
}

// recCited returns the events of h that a violation lists.
func recCited[A, R any](h *abshist.History[A, R], list []abshist.TextEvent) (cited []abshist.Event[A, R]) {
	for _, c := range list {
		cited = append(cited, h.Events[slices.IndexFunc(h.Events, func(e abshist.Event[A, R]) bool { return e.ID == c.ID })])
	}
	return cited
}

func recIDs(list []abshist.TextEvent) (ids []abshist.EventID) {
	for _, e := range list {
		ids = append(ids, e.ID)
	}
	return ids
}

// recOwnSpec hides a provided specification's fast check, as a user's own would.
type recOwnSpec[S, A any, R comparable] struct{ abshist.Spec[S, A, R] }

func recOwn[S, A any, R comparable](spec abshist.Spec[S, A, R]) abshist.Spec[S, A, R] {
	return recOwnSpec[S, A, R]{spec}
}

func recEnq(v int, start, end uint64) recQueueEvent {
	return recQueueEvent{Op: abshist.Enqueue, Arg: v, Start: start, End: end}
}

// recDeq returns a dequeue of v, or with v = 0 one that found nothing.
func recDeq(v int, start, end uint64) recQueueEvent {
	return recQueueEvent{Op: abshist.Dequeue, Result: recMaybe{Value: v, OK: v != 0}, Start: start, End: end}
}

func recNumbered[A, R any](events ...abshist.Event[A, R]) *abshist.History[A, R] {
	for i := range events {
		events[i].ID = abshist.EventID(i + 1)
	}
	return &abshist.History[A, R]{Events: events}
}
