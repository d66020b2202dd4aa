package bench

import (
	"context"
	"fmt"
	"math/bits"
	"time"
	"unsafe"

	"github.com/commitpoint/commitpoint/internal/cpu"
)

// A Shape is a number of producers and consumers.
type Shape struct{ Producers, Consumers int }

func (s Shape) String() string { return fmt.Sprintf("%d:%d", s.Producers, s.Consumers) }

// Shapes are those that the headline ratios are taken over.
var Shapes = []Shape{{1, 1}, {4, 4}, {8, 1}, {1, 8}, {64, 64}}

// A Stream is a workload in which producers and consumers run at once, each with an equal share.
type Stream struct {
	Shape
	Batch int // values per call, for contenders that have batches; 0 or 1 for single calls
	Work  int // cycles that each side spends on each value
}

// A Workload moves the values 0 to n-1 through c and returns how long that took. It is an error if
// they do not all arrive once.
type Workload[T Payload] func(c Contender[T], n int) (Time, error)

// On returns a trial of w for each contender.
func (w Workload[T]) On(contenders ...Contender[T]) (trials []Trial) {
	const (
		maxBacklog   = 256 << 20 // bytes in one run, since an unbounded queue may hold them all
		slotOverhead = 16        // the most that a queue keeps beside a value
	)
	var v T
	most := maxBacklog / (int(unsafe.Sizeof(v)) + slotOverhead)
	for _, c := range contenders {
		trials = append(trials, Trial{Most: most, Run: func(n int) (Time, error) { return w(c, n) }})
	}
	return trials
}

// mix makes a sum of identifiers sensitive to which ones were added.
func mix(id uint64) uint64 {
	hi, lo := bits.Mul64(id+1, 0x9e3779b97f4a7c15)
	return hi ^ lo
}

// timed runs body, which returns the sum of mix over the values that it received.
func timed(name string, n int, body func() uint64) (Time, error) {
	used, start := cpuTime(), time.Now()
	sum := body()
	took := Time{Clock: time.Since(start), CPU: cpuTime() - used}
	for id := range uint64(n) {
		sum -= mix(id)
	}
	if sum != 0 {
		return Time{}, fmt.Errorf("%s: the %d values that came out are not the ones that went in", name, n)
	}
	return took, nil
}

// share returns the i-th of parts equal ranges of [0, n).
func share(n, i, parts int) (from, to uint64) {
	return uint64(n) * uint64(i) / uint64(parts), uint64(n) * uint64(i+1) / uint64(parts)
}

// Streaming returns the workload that s describes.
func Streaming[T Payload](s Stream) Workload[T] {
	return func(c Contender[T], n int) (Time, error) {
		ctx, cancel := context.WithCancel(context.Background())
		defer cancel()
		pipe := c.New(ctx, Capacity)
		return timed(c.Name, n, func() uint64 {
			return sumOver(s.Consumers+s.Producers, func(i int) uint64 {
				if i < s.Consumers {
					from, to := share(n, i, s.Consumers)
					return consume(s, pipe, int(to-from))
				}
				from, to := share(n, i-s.Consumers, s.Producers)
				produce(s, pipe, from, to)
				return 0
			})
		})
	}
}

func (s Stream) work(values int) {
	if s.Work > 0 {
		cpu.Pause(s.Work * values)
	}
}

func produce[T Payload](s Stream, pipe Pipe[T], from, to uint64) {
	if s.Batch <= 1 || pipe.PutAll == nil {
		var v T
		for id := from; id < to; id++ {
			s.work(1)
			v[0] = id
			pipe.Put(v)
		}
		return
	}
	buf := make([]T, s.Batch)
	for from < to {
		batch := buf[:min(uint64(len(buf)), to-from)]
		for i := range batch {
			batch[i][0] = from
			from++
		}
		s.work(len(batch))
		pipe.PutAll(batch)
	}
}

func consume[T Payload](s Stream, pipe Pipe[T], n int) (sum uint64) {
	if s.Batch <= 1 || pipe.GetSome == nil {
		for range n {
			sum += mix(pipe.Get()[0])
			s.work(1)
		}
		return sum
	}
	buf := make([]T, s.Batch)
	for n > 0 {
		got := pipe.GetSome(buf[:min(len(buf), n)])
		for i := range got {
			sum += mix(buf[i][0])
		}
		s.work(got)
		n -= got
	}
	return sum
}

// Bursts returns a workload in which one goroutine puts size values, gets them all, and repeats.
func Bursts[T Payload](size int) Workload[T] {
	return func(c Contender[T], n int) (Time, error) {
		ctx, cancel := context.WithCancel(context.Background())
		defer cancel()
		pipe := c.New(ctx, max(size, Capacity))
		return timed(c.Name, n, func() (sum uint64) {
			var v T
			for from := 0; from < n; from += size {
				to := min(from+size, n)
				for id := from; id < to; id++ {
					v[0] = uint64(id)
					pipe.Put(v)
				}
				for range to - from {
					sum += mix(pipe.Get()[0])
				}
			}
			return sum
		})
	}
}

// PingPong sends each value to a second goroutine and waits for it to come back by a second pipe.
func PingPong[T Payload](c Contender[T], n int) (Time, error) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	ping, pong := c.New(ctx, Capacity), c.New(ctx, Capacity)
	return timed(c.Name, n, func() (sum uint64) {
		go func() {
			for range n {
				pong.Put(ping.Get())
			}
		}()
		var v T
		for id := range uint64(n) {
			v[0] = id
			ping.Put(v)
			sum += mix(pong.Get()[0])
		}
		return sum
	})
}
