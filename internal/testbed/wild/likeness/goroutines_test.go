package likeness

import (
	"fmt"
	"hash/maphash"
	"log"
	"log/slog"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/abshist/hunt"
	"github.com/commitpoint/commitpoint/internal/sched"
	"github.com/commitpoint/commitpoint/internal/testbed/wild"
)

func TestGoroutinesThatDeadlockAreFound(t *testing.T) {
	const text = "a goroutine waits for a lock that nobody will release"
	both := func(first, second sync.Locker) {
		first.Lock()
		defer first.Unlock()
		second.Lock()
		defer second.Unlock()
	}
	crossed := func() {
		var a sync.Mutex
		var b sync.RWMutex
		go both(&a, &b)
		go both(&b, &a)
	}
	ends(t, explore.Deadlock, text, crossed)
	ends(t, explore.Deadlock, text, func() { every(time.Second, func() {}); crossed() })
	ends(t, explore.Deadlock, text, func() {
		var mu sync.Mutex
		every(time.Minute, func() { both(&mu, &mu) })
	})
	passes(t, func() { // the holder only sleeps
		var mu sync.Mutex
		go func() { mu.Lock(); defer mu.Unlock(); time.Sleep(time.Hour) }()
		go both(&mu, new(sync.Mutex))
	})
}

func TestAGoroutineThatIsLeftWaitingIsALeakOnlyIfThatIsAskedFor(t *testing.T) {
	leak := func() { go func() { <-make(chan int) }() }
	passes(t, leak)
	ends(t, explore.Leak, "goroutine 1: Wait at likeness/goroutines_test.go", leak, explore.WithLeakCheck())
	ends(t, explore.Leak, "likeness/timed.go", func() { every(time.Second, func() {}) }, explore.WithLeakCheck())
	passes(t, func() { every(time.Second, func() {})(); go time.Sleep(time.Hour) }, explore.WithLeakCheck())

	leaky := func() hunt.QueueOps { leak(); return wild.Channel() }
	hunt.Queue(t, leaky, hunt.WithPlans(1))
	report := wild.Report(t, func(t testing.TB) { hunt.Queue(t, leaky, hunt.WithLeakCheck()) })
	if !strings.Contains(report, "found a goroutine leak") {
		t.Error("no leak is reported")
	}
}

func TestIdleGoroutinesHideNoFault(t *testing.T) {
	needRewriting(t)
	for _, idle := range []int{0, 4, 8, 32} {
		result, err := explore.Search(func(r *explore.Run) {
			jobs := make(chan int)
			for range idle {
				go func() { <-jobs }()
			}
			var n atomic.Int32
			for _, name := range []string{"a", "b"} {
				r.Go(name, func() { n.Store(n.Load() + 1) })
			}
			r.Finally(func() {
				if n.Load() != 2 {
					r.Errorf("an update is lost")
				}
			})
		})
		if t.Log(idle, result); err != nil || result.Finding == nil || result.Schedules > 1000 {
			t.Errorf("beside %d goroutines: %v, %v", idle, result, err)
		}
	}
}

// A journal is a writer with a lock.
type journal struct {
	mu    sync.Mutex
	lines int
}

func (j *journal) Write(line []byte) (int, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.lines++
	return len(line), nil
}

func TestLoggingToAWriterWithALock(t *testing.T) {
	type logger interface{ Info(string, ...any) } // hides the call from the rewriter
	for _, open := range []func(*journal) func(){
		func(j *journal) func() { l := log.New(j, "", 0); return func() { l.Print("a") } },
		func(j *journal) func() { l := slog.New(slog.NewTextHandler(j, nil)); return func() { l.Info("a") } },
		func(j *journal) func() {
			l := logger(slog.New(slog.NewJSONHandler(j, nil)))
			return func() { l.Info("a") }
		},
	} {
		holdBut(t, "a writer that a logger calls under its own lock", func() string {
			j := new(journal)
			write := open(j)
			together(write, write, func() { fmt.Fprint(j, "direct") })
			return say(j.lines)
		}, "3")
	}
}

func TestWhatAStoppedGoroutineDefersIsNotFromOutside(t *testing.T) {
	needRewriting(t)
	var explorer sched.Explorer
	result := explore.Check(t, func(r *explore.Run) {
		explorer = sched.Exploring()
		never, done, last, seed := make(chan int), make(chan int), make(chan int, 1), maphash.MakeSeed()
		go func() {
			defer func() { last <- int(maphash.String(seed, "")); close(done) }()
			<-never
		}()
		r.Go("main", func() {})
	}, explore.Exhaustive(1))
	if unscheduled, unrepeatable := explorer.Caveats(); !result.Exhausted || len(unscheduled)+len(unrepeatable) > 0 {
		t.Errorf("%v, with %q and %q", result, unscheduled, unrepeatable)
	}
}
