package bench

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestWorkloadsAccountForEveryValue(t *testing.T) {
	stream := Stream{Shape: Shape{Producers: 3, Consumers: 2}}
	workloads := map[string]Workload[small]{
		"stream":    Streaming[small](stream),
		"batches":   Streaming[small](Stream{Shape: stream.Shape, Batch: 7}),
		"bursts":    Bursts[small](30),
		"ping-pong": PingPong[small],
		"latency": func(c Contender[small], n int) (time.Duration, error) {
			_, err := Latencies(c, n, time.Microsecond)
			return 0, err
		},
		"footprint": func(c Contender[small], n int) (time.Duration, error) {
			_, _, err := Footprint(c, n)
			return 0, err
		},
	}
	repeats := Contender[small]{Name: "repeats", New: func(context.Context, int) Pipe[small] {
		c := make(chan small, Capacity)
		return Pipe[small]{Put: func(v small) { c <- small{max(v[0], 1)} }, Get: func() small { return <-c }}
	}}
	for name, run := range workloads {
		for _, c := range []Contender[small]{Channel[small](), HW[small](), Uncancellable(TS[small]())} {
			_, err := run(c, 100)
			assert.NoError(t, err, name)
		}
		_, err := run(repeats, 100)
		assert.ErrorContains(t, err, "not the ones that went in", name)
	}
}
