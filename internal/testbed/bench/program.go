package bench

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"sync"
	"sync/atomic"
)

// A Program uses channels as applications do: with a capacity, and with goroutines that park.
type Program struct {
	Name  string
	least int // values in a run, so that it does not time mostly the starting of goroutines
	// run passes on the values 0 to n-1, and returns the sum of mix over those that arrived.
	run func(s setting, n int) uint64
}

// Programs are those that the whole-program ratios are taken over.
var Programs = []Program{
	{"ping-pong", 500, exchange(1)},
	{"3-then-reply", 500, exchange(3)},
	{"mailboxes", 20_000, mailboxes},
	{"16-call-2", 500, calls},
	{"4:4-cap-1", 500, funnel[[1]uint64](Shape{4, 4}, 1)},
	{"4:4-cap-16", 500, funnel[[1]uint64](Shape{4, 4}, 16)},
	{"4:4-cap-128", 500, funnel[[1]uint64](Shape{4, 4}, 128)},
	{"records-8:1", 500, funnel[[16]uint64](Shape{8, 1}, 256)},
	{"hashing-pool", 500, hashingPool},
	{"short-lived", 500, shortLived},
}

// Controls are programs in which the queues' guesses are wrong: nothing comes of a pause, or it takes
// a processor that others need. In the last, no context is used twice.
var Controls = []Program{
	{"64-then-reply", 500, exchange(64)},
	{"64:64-cap-16", 4_000, funnel[[1]uint64](Shape{64, 64}, 16)},
	{"busy-cores", 500, crowded},
	{"fresh-contexts", 500, freshContexts},
}

// On returns p as a trial of carrier. If it is cancellable, every send and receive watches a context.
func (p Program) On(carrier Carrier, cancellable bool) Trial {
	return Trial{Least: p.least, Most: 1 << 30, Run: func(n int) (Time, error) {
		s := setting{carrier: carrier, ctx: context.Background(), cancellable: cancellable}
		if cancellable {
			var cancel func()
			s.ctx, cancel = context.WithCancel(s.ctx)
			defer cancel()
		}
		return timed(string(carrier)+" in "+p.Name, n, func() uint64 { return p.run(s, n) })
	}}
}

// each calls f with every value until in is closed.
func each[T any](s setting, in port[T], f func(T)) {
	for v, ok := in.receive(s.ctx); ok; v, ok = in.receive(s.ctx) {
		f(v)
	}
}

// exchange sends size values, waits for one reply, and repeats.
func exchange(size int) func(setting, int) uint64 {
	return func(s setting, n int) (sum uint64) {
		requests, replies := open[uint64](s, size), open[uint64](s, 1)
		go func() {
			for from := 0; from < n; from += size {
				var part uint64
				for range min(size, n-from) {
					id, _ := requests.receive(s.ctx)
					part += mix(id)
				}
				replies.send(s.ctx, part)
			}
		}()
		for from := 0; from < n; from += size {
			for id := from; id < min(from+size, n); id++ {
				requests.send(s.ctx, uint64(id))
			}
			part, _ := replies.receive(s.ctx)
			sum += part
		}
		return sum
	}
}

// mailboxes sends two values to each of 500 goroutines, waits until all are read, and repeats.
func mailboxes(s setting, n int) uint64 {
	var sum atomic.Uint64
	var owners, unread sync.WaitGroup
	boxes := make([]port[uint64], 500)
	for i := range boxes {
		boxes[i] = open[uint64](s, 8)
		owners.Go(func() {
			var part uint64
			each(s, boxes[i], func(id uint64) { part += mix(id); unread.Done() })
			sum.Add(part)
		})
	}
	for from := 0; from < n; from += 2 * len(boxes) {
		round := min(2*len(boxes), n-from)
		unread.Add(round)
		for i := range round {
			boxes[i/2].send(s.ctx, uint64(from+i))
		}
		unread.Wait()
	}
	for _, box := range boxes {
		box.close()
	}
	owners.Wait()
	return sum.Load()
}

// calls has 16 clients each send a request to 2 servers, wait for its reply, and repeat.
func calls(s setting, n int) uint64 {
	type request struct {
		id    uint64
		reply port[uint64]
	}
	const clients = 16
	requests := open[request](s, clients)
	defer requests.close()
	for range 2 {
		go each(s, requests, func(r request) { r.reply.send(s.ctx, mix(r.id)) })
	}
	return sumOver(clients, func(i int) (sum uint64) {
		reply := open[uint64](s, 1)
		for id, to := share(n, i, clients); id < to; id++ {
			requests.send(s.ctx, request{id, reply})
			part, _ := reply.receive(s.ctx)
			sum += part
		}
		return sum
	})
}

// sumOver adds up the results of n goroutines.
func sumOver(n int, f func(i int) uint64) uint64 {
	var sum atomic.Uint64
	var wg sync.WaitGroup
	for i := range n {
		wg.Go(func() { sum.Add(f(i)) })
	}
	wg.Wait()
	return sum.Load()
}

// funnel has producers send records through one port, which the last of them closes.
func funnel[T [1]uint64 | [16]uint64](shape Shape, capacity int) func(setting, int) uint64 {
	return func(s setting, n int) uint64 {
		records := open[T](s, capacity)
		go func() {
			defer records.close()
			sumOver(shape.Producers, func(i int) uint64 {
				var v T
				for id, to := share(n, i, shape.Producers); id < to; id++ {
					v[0] = id
					records.send(s.ctx, v)
				}
				return 0
			})
		}()
		return sumOver(shape.Consumers, func(int) (sum uint64) {
			each(s, records, func(v T) { sum += mix(v[0]) })
			return sum
		})
	}
}

// hashingPool has one goroutine hand out jobs, four hash 256 bytes for each, and one collect.
func hashingPool(s setting, n int) (sum uint64) {
	type result struct{ id, hash uint64 }
	jobs, results := open[uint64](s, 64), open[result](s, 64)
	go func() {
		defer jobs.close()
		for id := range uint64(n) {
			jobs.send(s.ctx, id)
		}
	}()
	go func() {
		defer results.close()
		sumOver(4, func(int) uint64 {
			var data [256]byte
			each(s, jobs, func(id uint64) {
				binary.LittleEndian.PutUint64(data[:], id)
				hash := sha256.Sum256(data[:])
				results.send(s.ctx, result{id, binary.LittleEndian.Uint64(hash[:])})
			})
			return 0
		})
	}()
	each(s, results, func(r result) { sum += mix(r.id) })
	return sum
}

// shortLived makes a port, puts four values, closes it, drains it, and repeats.
func shortLived(s setting, n int) (sum uint64) {
	for from := 0; from < n; from += 4 {
		p := open[uint64](s, 4)
		for id := from; id < min(from+4, n); id++ {
			p.send(s.ctx, uint64(id))
		}
		p.close()
		each(s, p, func(id uint64) { sum += mix(id) })
	}
	return sum
}

// crowded runs eight separate pairs at once, so that a pause takes a processor that others need.
func crowded(s setting, n int) uint64 {
	const pairs = 8
	return sumOver(pairs, func(i int) (sum uint64) {
		p := open[uint64](s, 32)
		go func() {
			defer p.close()
			for id, to := share(n, i, pairs); id < to; id++ {
				p.send(s.ctx, id)
			}
		}()
		each(s, p, func(id uint64) { sum += mix(id) })
		return sum
	})
}

// freshContexts is ping-pong in which the caller, if cancellable, makes a context for each reply.
func freshContexts(s setting, n int) (sum uint64) {
	requests, replies := open[uint64](s, 1), open[uint64](s, 1)
	defer requests.close()
	go each(s, requests, func(id uint64) { replies.send(s.ctx, mix(id)) })
	for id := range uint64(n) {
		ctx, cancel := s.ctx, func() {}
		if s.cancellable {
			ctx, cancel = context.WithCancel(ctx)
		}
		requests.send(ctx, id)
		part, _ := replies.receive(ctx)
		cancel()
		sum += part
	}
	return sum
}
