package bench

import (
	"context"
	"slices"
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
		"latency": func(c Contender[small], n int) (Time, error) {
			_, err := Latencies(c, n, time.Microsecond)
			return Time{}, err
		},
		"footprint": func(c Contender[small], n int) (Time, error) {
			_, _, err := Footprint(c, n)
			return Time{}, err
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

func TestProgramsAccountForEveryValue(t *testing.T) {
	for _, p := range slices.Concat(Programs, TwoWay, Controls) {
		for _, carrier := range Carriers {
			for _, cancellable := range []bool{false, true} {
				_, err := p.On(carrier, cancellable).Run(1001)
				assert.NoError(t, err)
			}
		}
	}
}
