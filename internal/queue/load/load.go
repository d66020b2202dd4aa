// Package load keeps the count by which the checked build judges ErrFull: the values that a bounded
// queue holds, and those on their way in or out. It can say how high the count has been since any instant.
package load

import (
	"sort"
	"sync/atomic"
)

// An Instant numbers a call of Raise.
type Instant uint64

// A Gauge is such a count. Lower may be called at any time; the other methods need a common lock.
type Gauge struct {
	Limit int // the capacity; with 0 nothing is counted

	count atomic.Int64
	now   Instant

	// The counts above Limit that none since has matched. They fall, so there are no more of them than
	// the count has been above Limit.
	peaks []peak
}

type peak struct {
	at    Instant
	count int64
}

// Raise adds n to the count.
func (g *Gauge) Raise(n int) Instant {
	if g.Limit == 0 {
		return 0
	}
	g.now++
	if count := g.count.Add(int64(n)); count > int64(g.Limit) {
		for len(g.peaks) > 0 && g.peaks[len(g.peaks)-1].count <= count {
			g.peaks = g.peaks[:len(g.peaks)-1]
		}
		g.peaks = append(g.peaks, peak{g.now, count})
	}
	return g.now
}

// Lower takes n from the count.
func (g *Gauge) Lower(n int) {
	if g.Limit > 0 && n > 0 {
		g.count.Add(-int64(n))
	}
}

// Reached reports whether the count, less own, has been at Limit or above since an instant. own is
// what the caller has had in it throughout, and is at least 1.
func (g *Gauge) Reached(since Instant, own int) bool {
	i := sort.Search(len(g.peaks), func(i int) bool { return g.peaks[i].at >= since })
	return i < len(g.peaks) && g.peaks[i].count-int64(own) >= int64(g.Limit)
}
