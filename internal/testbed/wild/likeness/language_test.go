package likeness

import (
	"fmt"
	"strings"
	locks "sync"
	. "sync/atomic"
	"testing"
	"unsafe"
)

type counter struct {
	locks.Mutex
	*locks.WaitGroup
	Int64
}

// padded compiles only if the stand-ins' sizes are constants, and no larger than the real ones.
type padded struct {
	_ [8 - unsafe.Sizeof(locks.Mutex{})]byte
	locks.Mutex
}

func TestEmbeddingImportsAndMethodValues(t *testing.T) {
	hold(t, func() string {
		c := &counter{Mutex: locks.Mutex{}, WaitGroup: new(locks.WaitGroup)}
		var locker locks.Locker = c
		unlock, add, n := (*locks.Mutex).Unlock, AddInt32, int32(0)
		increment := func() { locker.Lock(); c.Store(c.Load() + 1); unlock(&c.Mutex); add(&n, 1) }
		c.Go(increment)
		increment()
		c.Wait()
		return say(c.Load(), LoadInt32(&n), unsafe.Sizeof(padded{}))
	}, "2 2 8")
}

type (
	pipe[T any] chan T
	flag        bool
	node[T any] struct{ next Pointer[node[T]] }
)

func relay[C ~chan T, T any](from C, to chan<- T) {
	defer close(to)
	for v := range from {
		select { //nolint:staticcheck // a select of one case is what is tested
		case to <- v:
		}
	}
}

func size[C ~chan int | ~[]int](c C) int { return len(c) }

func TestGenericsAndNamedTypes(t *testing.T) {
	hold(t, func() string {
		in, out := make(pipe[any], 2), make(pipe[any])
		in <- 1
		in <- nil
		close(in)
		go relay(in, out)
		var first, second any
		var ok, more flag
		first, ok = <-out
		select { //nolint:staticcheck // as above
		case second, more = (<-out):
		}
		var n node[int]
		n.next.Store(&n)
		return say(first, ok, second, more, size(make(chan int)), size([]int{1}), n.next.Load() == &n)
	}, "1 true <nil> true 0 1 true")
}

func TestLabelsAndBreaks(t *testing.T) {
	hold(t, func() (got string) {
		c := make(chan chan int, 1)
		inner := make(chan int, 5)
		for v := range 5 {
			inner <- v
		}
	loop:
		for {
			c <- inner
		choice:
			select {
			case v := <-<-c:
				switch v {
				case 0:
					continue
				case 1:
					break choice
				case 3:
					break loop
				}
				if got += "!"; v == 2 {
					break
				}
				got += "wrong"
			default:
				goto end
			}
			got += "."
		}
	end:
		close(inner)
	values:
		for v := range inner {
			for range map[int]int{1: 1, 2: 2} {
				got += say(v)
				continue values
			}
		}
		return got
	}, ".!.4")
}

func TestGoEvaluatesItsArgumentsFirst(t *testing.T) {
	hold(t, func() string {
		c, n := make(chan string), 1
		send := func(wide int64, f flag, rest ...any) { c <- say(wide, f, rest) }
		pair := func() (int64, flag) { return 3, false }
		go send(1<<n, n == 1, n, nil, 2.5)
		n = 2
		first := <-c
		go send(pair())
		second := <-c
		go send(0, false, []any{n}...)
		return say(first, second, <-c)
	}, "2 true [1 <nil> 2.5] 3 false [] 0 false [2]")
}

func TestGoLeavesTruthValuesTheirTypes(t *testing.T) {
	hold(t, func() string {
		c, a, b, typed := make(chan string), 1, 2, flag(true)
		send := func(f, g flag, rest ...any) { c <- fmt.Sprintf("%v %v %T %T %T", f, g, rest[0], rest[1], rest[2]) }
		go send(!(a < b), true && !(a == b || b < a), typed && a < b, !typed, !(a < b)) //nolint:staticcheck // the forms are what is tested
		return <-c
	}, "false true likeness.flag likeness.flag bool")
}

func TestShadowedNamesAreLeftAlone(t *testing.T) {
	hold(t, func() string {
		close, len := func(chan int) string { return "mine" }, func(chan int) int { return 7 }
		locks := struct{ Mutex int }{3}
		return say(close(nil), len(nil), locks.Mutex)
	}, "mine 7 3")
}

func TestRangeOverAMap(t *testing.T) {
	hold(t, func() string {
		m, visits := map[int]int{1: 10, 2: 20, 3: 30}, 0
		var later []func() int
		for k, v := range m {
			later = append(later, func() int { return k + v })
		}
		var last struct{ k, v int }
		for last.k, last.v = range m {
			clear(m)
			visits++
		}
		return say(later[0]()+later[1]()+later[2](), visits, last.v == 10*last.k)
	}, "66 1 true")
}

func TestRangeOverAMapMayMeetANewKey(t *testing.T) {
	hold(t, func() string {
		m, visits := map[int]bool{1: true}, 0
		for range m {
			m[2] = true
			visits++
		}
		return say(visits)
	}, "1", "2")
	e := explored(t, func() string {
		m := map[int]bool{1: true}
		for k := range m {
			m[k+1] = true
		}
		return ""
	})
	if !strings.Contains(e.unscheduled, "only some of the keys added to its map meanwhile at likeness/language_test.go") {
		t.Errorf("not scheduled: %q", e.unscheduled)
	}
}
