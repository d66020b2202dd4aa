package conformance

import (
	"context"
	"errors"
	"io"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/commitpoint/commitpoint/hwqueue"
	"github.com/commitpoint/commitpoint/internal/testbed/conformance/subject"
	"github.com/commitpoint/commitpoint/tsqueue"
)

func TestTheQueuesShareTheirErrors(t *testing.T) {
	assert.Same(t, hwqueue.ErrClosed, tsqueue.ErrClosed)
	assert.Same(t, hwqueue.ErrFull, tsqueue.ErrFull)
}

// agreesWithASlice runs a program of (operation, size) pairs against a queue and a model.
func agreesWithASlice(t *testing.T, k subject.Kind, program [][2]int) {
	q, model, closed, next := subject.New[int](k), []int{}, false, 0
	inlets := []subject.Inlet[int]{subject.InletOf(k, q), subject.InletOf(k, q), q}
	for at, instruction := range program {
		op, n := instruction[0], instruction[1]
		switch in := inlets[at%len(inlets)]; {
		case op < 40:
			if op < 25 {
				n = 1
			}
			vs := upTo(next + n)[next:]
			next += n
			want, wantErr := n, error(nil)
			if closed {
				want, wantErr = 0, errClosed
			} else if room := k.Capacity - len(model); k.Capacity > 0 && room < n {
				want, wantErr = room, errFull
			}
			if op < 25 {
				require.Equal(t, wantErr, in.Enqueue(vs[0]))
			} else {
				got, err := in.EnqueueBatch(vs)
				require.Equal(t, []any{want, wantErr}, []any{got, err})
			}
			model = append(model, vs[:want]...)
		case op < 70:
			v, ok := q.TryDequeue()
			if require.Equal(t, len(model) > 0, ok); ok {
				require.Equal(t, model[0], v)
				model = model[1:]
			}
		case op < 99 && (len(model) > 0 || closed || n == 0):
			buf := make([]int, n)
			got, err := q.DequeueBatch(t.Context(), buf)
			require.Equal(t, len(model) == 0 && n > 0, errors.Is(err, errClosed))
			require.Equal(t, model[:min(n, len(model))], buf[:got])
			model = model[got:]
		case op == 99:
			q.Close()
			closed = true
		}
		require.Equal(t, len(model), q.Len())
		require.Equal(t, closed || len(model) > 0, fired(q.Ready()))
		require.Equal(t, closed && len(model) == 0, q.Drained())
	}
	require.Equal(t, k.Capacity, q.Cap())
}

func TestOneGoroutineSeesASlice(t *testing.T) {
	programs := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) [2]int {
		op := int(rapid.Uint32().Draw(t, "op") * 2654435761 % 100) // spread out: rapid favours small numbers
		return [2]int{op, rapid.SampledFrom([]int{2, 0, 1, 7, 31, 33, 64, 65, 200}).Draw(t, "size")}
	}), 60, 100)
	subject.ForEach(t, subject.All, func(t *testing.T, k subject.Kind) {
		for seed := range 12 {
			t.Log("seed", seed)
			agreesWithASlice(t, k.Bounded([]int{0, 0, 1, 100}[seed%4]), programs.Example(seed))
		}
	})
}

func TestABacklogOfManySegmentsSurvivesClose(t *testing.T) {
	subject.ForEach(t, subject.BothInlets, func(t *testing.T, k subject.Kind) {
		q, vs := subject.New[int](k), upTo(5000)
		in := subject.InletOf(k, q)
		n, err := in.EnqueueBatch(vs)
		require.Equal(t, []any{len(vs), nil}, []any{n, err})
		require.Equal(t, len(vs), q.Len())
		q.Close()
		q.Close()
		assert.ErrorIs(t, in.Enqueue(-1), errClosed)
		assert.ErrorIs(t, in.EnqueueWait(t.Context(), -1), errClosed)
		for v := range q.Consume(t.Context()) {
			if vs = vs[1:]; v != 4999-len(vs) || q.Len() != len(vs) {
				require.Failf(t, "wrong value or length", "got %d with Len %d, and %d are left", v, q.Len(), len(vs))
			}
		}
		assert.Empty(t, vs)
		_, err = q.Dequeue(t.Context())
		assert.ErrorIs(t, err, errClosed)
	})
}

func TestADoneContextMovesNoValue(t *testing.T) {
	subject.ForEach(t, subject.BothInlets, func(t *testing.T, k subject.Kind) {
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		q := subject.New[int](k)
		fill(t, q, 1)
		assert.ErrorIs(t, subject.InletOf(k, q).EnqueueWait(ctx, 2), context.Canceled)
		_, err := q.Dequeue(ctx)
		assert.ErrorIs(t, err, context.Canceled)
		n, err := q.DequeueBatch(ctx, make([]int, 2))
		assert.Equal(t, []any{0, context.Canceled}, []any{n, err})
		assert.Empty(t, slices.Collect(q.Consume(ctx)))
		assert.Equal(t, []int{1}, drain(q))
	})
}

func TestBreakingOutOfConsumeLosesNothing(t *testing.T) {
	subject.ForEach(t, subject.BothQueues, func(t *testing.T, k subject.Kind) {
		q := subject.New[int](k)
		fill(t, q, upTo(5)...)
		for v := range q.Consume(t.Context()) {
			if v == 1 {
				break
			}
		}
		assert.Equal(t, []int{2, 3, 4}, drain(q))
	})
}

func carries[T any](t *testing.T, k subject.Kind, vs ...T) {
	q := subject.New[T](k)
	vs = slices.Repeat(vs, 100)
	fill(t, q, vs...)
	_, err := q.EnqueueBatch(vs)
	require.NoError(t, err)
	assert.Equal(t, slices.Concat(vs, vs), drain(q))
}

func TestAnyValueIsAnOrdinaryValue(t *testing.T) {
	subject.ForEach(t, subject.BothQueues, func(t *testing.T, k subject.Kind) {
		carries(t, k, 0, 1, 0)
		carries(t, k, struct{}{})
		carries(t, k, nil, io.EOF)
		carries(t, k, nil, new(int))
		carries(t, k, "", "x")
		carries(t, k, [512]int64{}, [512]int64{511: 1})
	})
}

func TestMisusePanicsWithTheMend(t *testing.T) {
	released := tsqueue.New[int]().NewProducer()
	released.Release()
	released.Release()
	for want, misuse := range map[string][]func(){
		"the capacity must be at least 1": {func() { hwqueue.WithCapacity(0) }, func() { tsqueue.WithCapacity(-1) }},
		"pass abshist.NewMonitor()":       {func() { hwqueue.WithMonitor(nil) }, func() { tsqueue.WithMonitor(nil) }},
		"hwqueue.New":                     {func() { _ = new(hwqueue.Queue[int]).Enqueue(1) }, func() { (*hwqueue.Queue[int])(nil).Close() }},
		"tsqueue.New":                     {func() { new(tsqueue.Queue[int]).TryDequeue() }, func() { new(tsqueue.Queue[int]).NewProducer() }},
		"call Queue.NewProducer": {
			func() { _ = released.Enqueue(1) }, func() { _, _ = released.EnqueueBatch(nil) },
			func() { _ = new(tsqueue.Producer[int]).EnqueueWait(t.Context(), 1) },
		},
	} {
		for _, f := range misuse {
			assert.Contains(t, panicOf(f), want)
		}
	}
}

func panicOf(f func()) (message string) {
	defer func() { message, _ = recover().(string) }()
	f()
	return ""
}
