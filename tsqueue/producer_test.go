package tsqueue

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/timestamp"
)

func TestProducersThatTakeTurnsSeldomGetANewPool(t *testing.T) {
	const values = 20_000
	for _, n := range []int{4, 64, 1000} {
		q, producers := New[int](), make([]*Producer[int], n)
		for i := range producers {
			producers[i] = q.NewProducer()
		}
		seen := map[*pool[int]]bool{}
		for v := range values {
			require.NoError(t, producers[v%n].Enqueue(v))
			for _, p := range poolsOf(q) {
				seen[p] = true
			}
			got, _ := q.TryDequeue()
			require.Equal(t, v, got)
		}
		assert.Less(t, len(seen), n+values/100, "%d Producers", n)
	}
}

func TestAProducerThatIsBusyAgainOwnsAPoolAgain(t *testing.T) {
	q := New[int]()
	p := q.NewProducer()
	require.NoError(t, p.Enqueue(0))
	q.TryDequeue()
	for range 3 * sweepEvery {
		passThrough(t, q, 1)
	}
	for v := range borrowsAfterLoss {
		require.NoError(t, p.Enqueue(v))
		require.Nil(t, p.tenant.tenancy.pool)
	}
	require.NoError(t, p.Enqueue(0))
	assert.NotNil(t, p.tenant.tenancy.pool)
}

func TestACopyOfAReleasedProducerIsReleased(t *testing.T) {
	p := New[int]().NewProducer()
	require.NoError(t, p.Enqueue(1))
	twin := *p
	p.Release()
	assert.PanicsWithValue(t, deadProducer, func() { _ = twin.Enqueue(2) })
}

func TestADeferredReleaseDoesNotHideAPanic(t *testing.T) {
	p := New[int](WithClock(clockFunc(func() timestamp.Timestamp { panic("the cause") }))).NewProducer()
	assert.PanicsWithValue(t, "the cause", func() {
		defer p.Release()
		_ = p.Enqueue(1)
	})
}
