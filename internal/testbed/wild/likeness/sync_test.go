package likeness

import (
	"reflect"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/commitpoint/commitpoint/abshist/explore"
)

func TestMutex(t *testing.T) {
	hold(t, func() (order string) {
		var mu sync.Mutex
		twice := func(s string) func() {
			return func() { mu.Lock(); defer mu.Unlock(); order += s; runtime.Gosched(); order += s }
		}
		together(twice("a"), twice("b"))
		return order
	}, "aabb", "bbaa")
	hold(t, func() string {
		var mu sync.Mutex
		first, second := mu.TryLock(), mu.TryLock()
		together(mu.Lock, mu.Unlock) // any goroutine may unlock
		return say(first, second, mu.TryLock())
	}, "true false false")
}

func TestRWMutex(t *testing.T) {
	hold(t, func() string {
		var mu sync.RWMutex
		mu.RLocker().Lock()
		shared := say(mu.TryRLock(), mu.TryLock())
		mu.RUnlock()
		mu.RLocker().Unlock()
		return say(shared, mu.TryLock(), mu.TryRLock(), mu.TryLock())
	}, "true false true false false")
	hold(t, func() (got string) {
		var mu sync.RWMutex
		n := 0
		together(func() { mu.Lock(); n++; runtime.Gosched(); n++; mu.Unlock() }, func() { mu.RLock(); got = say(n); mu.RUnlock() })
		return got
	}, "0", "2")
}

func TestAWaitingWriterKeepsReadersOut(t *testing.T) {
	hold(t, func() (got string) {
		var mu sync.RWMutex
		mu.RLock()
		together(func() {
			again := mu.TryRLock()
			if got = say(again); again {
				mu.RUnlock()
			}
			mu.RUnlock()
		}, func() { mu.Lock(); defer mu.Unlock() })
		return got
	}, "true", "false")
}

func TestMisusedLocks(t *testing.T) {
	ends(t, explore.Panic, "sync: unlock of unlocked mutex", new(sync.Mutex).Unlock)
	ends(t, explore.Panic, "sync: Unlock of unlocked RWMutex", new(sync.RWMutex).Unlock)
	ends(t, explore.Panic, "sync: RUnlock of unlocked RWMutex", new(sync.RWMutex).RUnlock)
	var global sync.Mutex // which each run must find free
	ends(t, explore.Deadlock, "Lock at likeness/sync_test.go", func() { lock := global.Lock; lock(); lock() })
	ends(t, explore.Deadlock, "RLock", func() {
		var mu sync.RWMutex
		together(func() { mu.RLock(); defer mu.RUnlock(); mu.RLock(); defer mu.RUnlock() }, func() { mu.Lock(); defer mu.Unlock() })
	})
}

// gate has two goroutines wait on a Cond, and a third open it.
func gate(wake func(*sync.Cond)) string {
	c, open, passed := sync.Cond{L: new(sync.Mutex)}, false, 0
	wait := func() {
		c.L.Lock()
		defer c.L.Unlock()
		for !open {
			c.Wait()
		}
		passed++
	}
	together(wait, wait, func() { c.L.Lock(); open = true; c.L.Unlock(); wake(&c) })
	return say(passed)
}

func TestCond(t *testing.T) {
	hold(t, func() string { return gate((*sync.Cond).Broadcast) }, "2")
	hold(t, func() string { return gate(func(c *sync.Cond) { c.Signal(); c.Signal() }) }, "2")
	ends(t, explore.LostWakeUp, "Wait", func() { gate((*sync.Cond).Signal) })
	ends(t, explore.LostWakeUp, "Wait", func() {
		c := sync.NewCond(new(sync.Mutex))
		c.Signal() // is not remembered
		c.L.Lock()
		c.Wait()
	})
}

func TestWaitGroup(t *testing.T) {
	hold(t, func() string {
		var wg sync.WaitGroup
		var n atomic.Int32
		wg.Wait()
		wg.Add(1)
		go func() { defer wg.Done(); n.Add(1) }()
		wg.Go(func() { n.Add(1); runtime.Goexit() })
		wg.Wait()
		return say(n.Load(), failure(wg.Done))
	}, "2 sync: negative WaitGroup counter")
}

func TestAWaitGroupThatIsReusedTooSoon(t *testing.T) {
	const text = "sync: WaitGroup is reused before previous Wait has returned"
	holdMisuse(t, func() (got string) {
		var wg sync.WaitGroup
		wg.Add(1)
		together(func() { got = failure(wg.Wait) }, func() { wg.Done(); wg.Add(1); wg.Done() })
		return got
	}, "<nil>", text)
	hold(t, func() string {
		var wg sync.WaitGroup
		for range 2 {
			wg.Go(func() {})
			wg.Wait()
		}
		return "in time"
	}, "in time")
}

func TestOtherMisuse(t *testing.T) {
	hold(t, func() string {
		original := sync.NewCond(new(sync.Mutex))
		original.Signal()
		copied := reflect.New(reflect.TypeFor[sync.Cond]())
		copied.Elem().Set(reflect.ValueOf(original).Elem())
		c := copied.Interface().(*sync.Cond)
		c.L.Lock()
		return say(failure(c.Wait), failure(c.Signal), failure(c.Broadcast))
	}, "sync.Cond is copied sync.Cond is copied sync.Cond is copied")
	holdMisuse(t, func() string {
		var p *sync.Pool
		var m sync.Map
		m.Store(1, []int{})
		return say(failure(func() { p.Put(new(1)) }) != "<nil>", failure(func() { p.Get() }) != "<nil>",
			failure(func() { m.Load([]int{}) }) != "<nil>", failure(func() { m.CompareAndSwap(1, []int{}, 2) }) != "<nil>")
	}, "true true true true")
	ends(t, explore.Panic, "sync: unlock of unlocked mutex", sync.NewCond(new(sync.Mutex)).Wait)
	ends(t, explore.Panic, "sync: unlock of unlocked mutex", func() { failure(new(sync.Mutex).Unlock) }) // which cannot be recovered
}

func TestOnce(t *testing.T) {
	hold(t, func() string {
		var once sync.Once
		var winner, a, b string
		do := func(name string) string { once.Do(func() { runtime.Gosched(); winner += name }); return winner }
		together(func() { a = do("a") }, func() { b = do("b") })
		return a + b
	}, "aa", "bb")
	hold(t, func() string {
		var once sync.Once
		calls := 0
		fail := func() { calls++; panic("no") }
		f := sync.OnceFunc(fail)
		return say(failure(func() { once.Do(fail) }), failure(func() { once.Do(fail) }), failure(f), failure(f)) + say(calls)
	}, "no <nil> no no2")
	hold(t, func() string {
		n := 0
		one, two := sync.OnceValue(func() int { n++; return n }), sync.OnceValues(func() (int, bool) { n++; return n, true })
		return say(one(), one(), say(two()), say(two()))
	}, "1 1 2 true 2 true")
	ends(t, explore.Deadlock, "Do", func() {
		var once sync.Once
		once.Do(func() { once.Do(func() {}) })
	})
}

func TestPool(t *testing.T) {
	hold(t, func() string {
		p := sync.Pool{New: func() any { return new(int) }}
		p.Put(nil)
		p.Put(new(int))
		return say(p.Get() != p.Get(), new(sync.Pool).Get())
	}, "true <nil>")
	hold(t, func() (got string) {
		p := sync.Pool{New: func() any { return new("new") }}
		together(func() { got = *p.Get().(*string) }, func() { p.Put(new("used")) })
		return got
	}, "new", "used")
}

func TestSyncMap(t *testing.T) {
	hold(t, func() string {
		var m sync.Map
		m.Store(1, "a")
		got := say(say(m.Load(1)), say(m.LoadOrStore(1, "b")), say(m.LoadOrStore(2, "b")), say(m.Swap(1, "c")),
			m.CompareAndSwap(1, "a", "d"), m.CompareAndSwap(1, "c", "d"), m.CompareAndDelete(2, "a"), m.CompareAndDelete(2, "b"), say(m.LoadAndDelete(1)))
		sum := 0
		for k := range 4 {
			m.Store(k, k)
		}
		m.Delete(2)
		for _, v := range m.Range {
			sum += v.(int)
		}
		m.Clear()
		return say(got, sum, say(m.Load(1)))
	}, "a true a true b false a true false true false true d true 4 <nil> false")
	hold(t, func() (got string) {
		var m sync.Map
		together(func() { got = say(m.Load(1)) }, func() { m.Store(1, "a"); m.Store(1, "b") })
		return got
	}, "<nil> false", "a true", "b true")
}

func TestRangeOverASyncMapMayMeetANewKey(t *testing.T) {
	hold(t, func() string {
		var m sync.Map
		m.Store(1, 1)
		visits := 0
		for range m.Range {
			m.Store(2, 2)
			visits++
		}
		return say(visits)
	}, "1", "2")
}

func TestWaitingLoops(t *testing.T) {
	for _, pause := range []func(){func() {}, runtime.Gosched, func() { time.Sleep(time.Microsecond) }} {
		hold(t, func() string {
			var set atomic.Bool
			go set.Store(true)
			for !set.Load() {
				pause()
			}
			return "ended"
		}, "ended")
	}
	ends(t, explore.Livelock, "Load", func() {
		for never := new(atomic.Bool); !never.Load(); {
			continue
		}
	})
}
