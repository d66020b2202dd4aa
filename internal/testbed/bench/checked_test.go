package bench

import (
	"fmt"
	"testing"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/internal/testbed/weigh"
)

type small = [1]uint64

// BenchmarkChecked is for -tags abshist, which leaves the channel as it is.
func BenchmarkChecked(b *testing.B) {
	needTag(b)
	for _, shape := range Shapes {
		for _, c := range []Contender[small]{Channel[small](), HW[small](), TS[small]()} {
			b.Run(fmt.Sprintf("shape=%v/queue=%s", shape, c.Name), func(b *testing.B) {
				elapsed := Must(Streaming[small](Stream{Shape: shape})(c, b.N))
				b.ReportMetric(float64(elapsed)/float64(b.N), "ns/op")
			})
		}
	}
}

// BenchmarkCheckedBacklog moves values through a checked queue that holds a constant backlog. It
// reports the heap that the backlog takes, and how much the heap has grown by the end.
func BenchmarkCheckedBacklog(b *testing.B) {
	needTag(b)
	for _, c := range []Contender[small]{HW[small](), TS[small]()} {
		for _, backlog := range []uint64{1_000, 1_000_000} {
			b.Run(fmt.Sprintf("queue=%s/backlog=%d", c.Name, backlog), func(b *testing.B) {
				pipe, empty := c.New(b.Context(), 0), weigh.Heap()
				produce(Stream{}, pipe, 0, backlog)
				full := weigh.Heap()
				for id := uint64(0); b.Loop(); id++ {
					pipe.Put(small{id + backlog})
					if got := pipe.Get()[0]; got != id {
						b.Fatalf("value %d came out in place of %d", got, id)
					}
				}
				b.ReportMetric(float64(full-empty)/float64(backlog), "B/value")
				b.ReportMetric(float64(weigh.Heap()-full), "B-grown")
				pipe.Get() // the queue has been alive until here
			})
		}
	}
}

func needTag(b *testing.B) {
	if !abshist.Enabled {
		b.Skip("this measures the checked build; add -tags abshist")
	}
}
