package hunt_test

import (
	"fmt"
	"regexp"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/hunt"
	"github.com/commitpoint/commitpoint/abshist/step"
)

// A listener keeps what a hunt says to its test.
type listener struct {
	testing.TB
	fatal, skip, log string
}

func (l *listener) Fatal(args ...any)                 { l.fatal = fmt.Sprint(args...) }
func (l *listener) Fatalf(format string, args ...any) { l.fatal = fmt.Sprintf(format, args...) }
func (l *listener) Skip(args ...any)                  { l.skip = fmt.Sprint(args...) }
func (l *listener) Log(args ...any)                   { l.log = fmt.Sprint(args...) }

func listen[O any](t *testing.T, test func(testing.TB, func() O, ...hunt.Option), fresh func() O, opts ...hunt.Option) *listener {
	l := &listener{TB: t}
	test(l, fresh, opts...)
	t.Log(l.fatal + l.skip + l.log)
	return l
}

// finds returns the report of a hunt that must fail. The hunt is not cut short on a slow machine.
func finds[O any](t *testing.T, test func(testing.TB, func() O, ...hunt.Option), fresh func() O, opts ...hunt.Option) string {
	t.Helper()
	l := listen(t, test, fresh, append([]hunt.Option{hunt.WithPlans(2000)}, opts...)...)
	require.NotEmpty(t, l.fatal)
	return l.fatal
}

// passes returns the log of a short hunt that must not fail. On real goroutines it is very short.
func passes[O any](t *testing.T, test func(testing.TB, func() O, ...hunt.Option), fresh func() O, opts ...hunt.Option) string {
	t.Helper()
	opts = append([]hunt.Option{hunt.WithPlans(24)}, opts...)
	if !abshist.Enabled {
		opts = append(opts, hunt.WithPlans(10))
	}
	l := listen(t, test, fresh, opts...)
	require.Empty(t, l.fatal)
	return l.log + l.skip
}

// assertShrunk matches a report of a concurrent fault against its smallest plan. How far real
// goroutines shrink one is up to the machine, so without the tag any plan with two clients will do.
func assertShrunk(t *testing.T, plan, report string) {
	t.Helper()
	if !abshist.Enabled {
		plan = `\n  client 2: `
	}
	assert.Regexp(t, plan, report)
}

func needTag(t *testing.T) {
	if !abshist.Enabled {
		t.Skip("the explorer shows this surely, and sooner")
	}
	if hunt.RaceDetector {
		t.Skip("the explorer's clients take turns, so the race detector only slows them")
	}
}

func tokenOf(t *testing.T, report string) string {
	match := regexp.MustCompile(`ABSHIST_REPLAY=(\S+) go test`).FindStringSubmatch(report)
	require.NotNil(t, match, report)
	return match[1]
}

// window is where a planted bug lets others in. Real goroutines meet there even on one processor.
func window() {
	if step.Yield(); !step.Exploring() {
		runtime.Gosched()
	}
}

// A list is a correct queue, stack or set, unless it is racy: then it lets go of its lock between
// looking and acting.
type list struct {
	mu       step.Mutex
	items    []int
	capacity int
	racy     bool
}

func (l *list) lock() (unlock func()) {
	l.mu.Lock()
	return l.mu.Unlock
}

func (l *list) pause() {
	if l.racy {
		l.mu.Unlock()
		window()
		l.mu.Lock()
	}
}

func (l *list) add(v int) bool {
	defer l.lock()()
	if l.capacity > 0 && len(l.items) >= l.capacity {
		return false
	}
	l.items = append(l.items, v)
	return true
}

func (l *list) take(index func() int) (int, bool) {
	defer l.lock()()
	if len(l.items) == 0 {
		return -1, false
	}
	v := l.items[index()]
	l.pause()
	l.items = slices.DeleteFunc(l.items, func(x int) bool { return x == v })
	return v, true
}

func (l *list) first() (int, bool) { return l.take(func() int { return 0 }) }
func (l *list) last() (int, bool)  { return l.take(func() int { return len(l.items) - 1 }) }

func (l *list) queue() hunt.QueueOps {
	return hunt.QueueOps{Enqueue: l.add, Dequeue: l.first, Capacity: l.capacity}
}

func (l *list) stack() hunt.StackOps {
	return hunt.StackOps{Push: func(v int) { l.add(v) }, Pop: l.last}
}

func (l *list) set() hunt.SetOps {
	// update reports whether k was present.
	update := func(k int, present func(was bool) bool) bool {
		defer l.lock()()
		was := slices.Contains(l.items, k)
		if is := present(was); is != was {
			l.pause()
			if l.items = slices.DeleteFunc(l.items, func(x int) bool { return x == k }); is {
				l.items = append(l.items, k)
			}
		}
		return was
	}
	return hunt.SetOps{
		Insert:   func(k int) bool { return !update(k, func(bool) bool { return true }) },
		Remove:   func(k int) bool { return update(k, func(bool) bool { return false }) },
		Contains: func(k int) bool { return update(k, func(was bool) bool { return was }) },
	}
}
