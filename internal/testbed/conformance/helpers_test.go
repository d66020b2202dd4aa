package conformance

import (
	"testing"

	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/hwqueue"
	"github.com/commitpoint/commitpoint/internal/testbed/conformance/subject"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var errClosed, errFull = hwqueue.ErrClosed, hwqueue.ErrFull

// scaled returns a count for a stress test: smaller where each operation is checked, and for -short.
func scaled(n int) int {
	if abshist.Enabled || testing.Short() {
		return n / 10
	}
	return n
}

func upTo(n int) []int {
	vs := make([]int, n)
	for i := range vs {
		vs[i] = i
	}
	return vs
}

func fill[T any](t require.TestingT, in subject.Inlet[T], vs ...T) {
	for _, v := range vs {
		if err := in.Enqueue(v); err != nil {
			require.NoError(t, err)
		}
	}
}

func drain[T any](q subject.Queue[T]) []T {
	vs := []T{}
	for v, ok := q.TryDequeue(); ok; v, ok = q.TryDequeue() {
		vs = append(vs, v)
	}
	return vs
}

func fired(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}
