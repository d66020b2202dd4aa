package hwqueue

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestSlotNumbersPassThirtyTwoBits(t *testing.T) {
	const n = 3000
	q := New[int]()
	q.core.head.Load().base = math.MaxUint32 - n/2
	for v := range n {
		require.NoError(t, q.Enqueue(v))
	}
	for want := range n {
		require.Equal(t, n-want, q.Len())
		v, _ := q.TryDequeue()
		require.Equal(t, want, v)
	}
}

func TestLiveEndCrossesWordsAndStopsAtHolesAndPassedSlots(t *testing.T) {
	s := newSegment[int](3 * wordSlots)
	const all = math.MaxUint32
	s.word(0).Store(all)
	s.word(wordSlots).Store(all | 1<<(wordSlots+5))
	s.word(2 * wordSlots).Store(all &^ 1)
	for from, want := range map[uint64]uint64{0: 37, 31: 37, 37: 37, 38: 64, 64: 64, 65: 96, 96: 96} {
		require.Equal(t, want, s.liveEnd(from), "from %d", from)
	}
}
