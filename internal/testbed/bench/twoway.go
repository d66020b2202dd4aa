package bench

import (
	"runtime"
	"sync/atomic"
)

// TwoWay are programs in which the same goroutines both put and take, or a put does not wait.
var TwoWay = []Program{
	{"token-pool", 500, tokenPool(8, 4)},
	{"scarce-tokens", 500, tokenPool(4, 16)},
	{"semaphore", 500, semaphore},
	{"work-list", 500, workList},
	{"ring", 500, ring},
	{"shedding", 500, shedding},
}

// work stands for some tens of nanoseconds of computing, and returns mix(id).
func work(id uint64) uint64 {
	x := id
	for range 16 {
		x = mix(x)
	}
	runtime.KeepAlive(x)
	return mix(id)
}

// tokenPool has workers borrow a token, work, and give it back.
func tokenPool(tokens, workers int) func(setting, int) uint64 {
	return func(s setting, n int) uint64 {
		pool := open[uint64](s, tokens)
		for token := range uint64(tokens) {
			pool.send(s.ctx, token)
		}
		return sumOver(workers, func(i int) (sum uint64) {
			for id, to := share(n, i, workers); id < to; id++ {
				token, _ := pool.receive(s.ctx)
				sum += work(id)
				pool.send(s.ctx, token)
			}
			return sum
		})
	}
}

// semaphore lets 3 of 8 workers in at a time: to send is to enter, and to receive is to leave.
func semaphore(s setting, n int) uint64 {
	const workers = 8
	inside := open[struct{}](s, 3)
	return sumOver(workers, func(i int) (sum uint64) {
		for id, to := share(n, i, workers); id < to; id++ {
			inside.send(s.ctx, struct{}{})
			sum += work(id)
			inside.receive(s.ctx)
		}
		return sum
	})
}

// workList has four workers take a job and add the one that follows from it, with 100 under way.
func workList(s setting, n int) uint64 {
	const width = 100
	jobs := open[uint64](s, 256)
	var chains atomic.Int64
	chains.Store(int64(min(width, n)))
	for id := range uint64(min(width, n)) {
		jobs.send(s.ctx, id)
	}
	return sumOver(4, func(int) (sum uint64) {
		each(s, jobs, func(id uint64) {
			if sum += work(id); id+width < uint64(n) {
				jobs.send(s.ctx, id+width)
			} else if chains.Add(-1) == 0 {
				jobs.close()
			}
		})
		return sum
	})
}

// ring passes one counter round eight goroutines.
func ring(s setting, n int) uint64 {
	links := make([]port[uint64], 8)
	for i := range links {
		links[i] = open[uint64](s, 1)
	}
	links[0].send(s.ctx, 0)
	return sumOver(len(links), func(i int) (sum uint64) {
		next := links[(i+1)%len(links)]
		defer next.close()
		for id, ok := links[i].receive(s.ctx); ok && id < uint64(n); id, ok = links[i].receive(s.ctx) {
			sum += mix(id)
			next.send(s.ctx, id+1)
		}
		return sum
	})
}

// shedding has four producers offer jobs to one worker, and do for themselves those that find no room.
func shedding(s setting, n int) uint64 {
	const producers = 4
	jobs := open[uint64](s, 32)
	return sumOver(2, func(side int) (sum uint64) {
		if side == 0 {
			each(s, jobs, func(id uint64) { sum += work(id) })
			return sum
		}
		defer jobs.close()
		return sumOver(producers, func(i int) (sum uint64) {
			for id, to := share(n, i, producers); id < to; id++ {
				if !jobs.offer(id) {
					sum += work(id)
				}
			}
			return sum
		})
	})
}
