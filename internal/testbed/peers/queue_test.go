package peers

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/commitpoint/commitpoint/internal/testbed/bench"
)

// Sub-benchmarks are named key=value, for benchstat's -col and -filter. An op is one value moved.
type (
	small = [1]uint64
	large = [8]uint64
)

func each[T bench.Payload](b *testing.B, prefix string, contenders []bench.Contender[T], run func(*testing.B, bench.Contender[T]) error) {
	for _, c := range contenders {
		b.Run(prefix+"/queue="+c.Name, func(b *testing.B) {
			if err := run(b, c); err != nil {
				b.Fatal(err)
			}
		})
	}
}

func timeEach[T bench.Payload](b *testing.B, prefix string, contenders []bench.Contender[T], w bench.Workload[T]) {
	each(b, prefix, contenders, func(b *testing.B, c bench.Contender[T]) error {
		took, err := w(c, b.N)
		report(b, took)
		return err
	})
}

// report gives the times without set-up and accounting.
func report(b *testing.B, took bench.Time) {
	b.ReportMetric(float64(took.Clock)/float64(b.N), "ns/op")
	b.ReportMetric(float64(took.CPU)/float64(b.N), "cpu-ns/op")
}

func BenchmarkPrograms(b *testing.B) { timePrograms(b, bench.Programs) }
func BenchmarkTwoWay(b *testing.B)   { timePrograms(b, bench.TwoWay) }
func BenchmarkControls(b *testing.B) { timePrograms(b, bench.Controls) }

func timePrograms(b *testing.B, programs []bench.Program) {
	for _, p := range programs {
		for _, cancellable := range []bool{false, true} {
			for _, carrier := range bench.Carriers {
				b.Run(fmt.Sprintf("program=%s/cancellable=%v/queue=%s", p.Name, cancellable, carrier), func(b *testing.B) {
					took, err := p.On(carrier, cancellable).Run(b.N)
					if err != nil {
						b.Fatal(err)
					}
					report(b, took)
				})
			}
		}
	}
}

func timeShapes[T bench.Payload](b *testing.B, prefix string, contenders []bench.Contender[T], batch int) {
	for _, shape := range bench.Shapes {
		timeEach(b, prefix+"/shape="+shape.String(), contenders, bench.Streaming[T](bench.Stream{Shape: shape, Batch: batch}))
	}
}

func BenchmarkStream(b *testing.B) {
	timeShapes(b, "bytes=8", queues[small](), 1)
	timeShapes(b, "bytes=64", queues[large](), 1)
}

func BenchmarkBatch64(b *testing.B) { timeShapes(b, "bytes=8", ours[small](), 64) }
func BenchmarkBounded(b *testing.B) { timeShapes(b, "bytes=8", bounded[small](), 1) }
func BenchmarkClocks(b *testing.B)  { timeShapes(b, "bytes=8", clocks[small](), 1) }

func BenchmarkOneGoroutine(b *testing.B) {
	timeEach(b, "bytes=8", queues[small](), bench.Bursts[small](1))
	timeEach(b, "bytes=64", queues[large](), bench.Bursts[large](1))
}

func BenchmarkFillThenDrain(b *testing.B) {
	timeEach(b, "bytes=8", queues[small](), bench.Bursts[small](100_000))
	timeEach(b, "bytes=64", queues[large](), bench.Bursts[large](100_000))
}

func BenchmarkPingPong(b *testing.B) {
	pingPong[small](b, "bytes=8")
	pingPong[large](b, "bytes=64")
}

// pingPong parks on every value, so it matters whether the wait can be cancelled.
func pingPong[T bench.Payload](b *testing.B, prefix string) {
	timeEach(b, prefix, append(queues[T](), bench.Uncancellable(bench.HW[T]()), bench.Uncancellable(bench.TS[T]())), bench.PingPong)
}

// BenchmarkLatency paces one producer: fast enough to keep a consumer awake, and so slowly that it parks.
func BenchmarkLatency(b *testing.B) {
	for _, gap := range []time.Duration{time.Microsecond, 100 * time.Microsecond} {
		each(b, "gap="+gap.String(), queues[small](), func(b *testing.B, c bench.Contender[small]) error {
			took, err := bench.Latencies(c, b.N, gap)
			b.ReportMetric(0, "ns/op") // that is the gap
			for unit, perMille := range map[string]int{"p50-ns": 500, "p99-ns": 990, "p99.9-ns": 999} {
				b.ReportMetric(float64(took[int64(b.N)*int64(perMille)/1000]), unit)
			}
			return err
		})
	}
}

func BenchmarkMemory(b *testing.B) {
	each(b, "bytes=8", queues[small](), footprint)
	each(b, "bytes=64", queues[large](), footprint)
}

func footprint[T bench.Payload](b *testing.B, c bench.Contender[T]) error {
	const n = 1 << 20
	for b.Loop() {
		full, drained, err := bench.Footprint(c, n)
		if err != nil {
			return err
		}
		b.ReportMetric(float64(full)/n, "B/value")
		b.ReportMetric(float64(drained), "B-drained")
	}
	b.ReportMetric(0, "ns/op")
	return nil
}

func TestEveryQueueDeliversEveryValue(t *testing.T) {
	deliver[small](t)
	deliver[large](t)
}

func deliver[T bench.Payload](t *testing.T) {
	stream := bench.Streaming[T](bench.Stream{Shape: bench.Shape{Producers: 3, Consumers: 2}})
	for _, c := range slices.Concat(queues[T](), clocks[T](), bounded[T]()) {
		for _, w := range []bench.Workload[T]{stream, bench.Bursts[T](2000), bench.PingPong[T]} {
			if _, err := w(c, 5000); err != nil {
				t.Error(err)
			}
		}
	}
}
