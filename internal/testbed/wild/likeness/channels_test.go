package likeness

import (
	"testing"

	"github.com/commitpoint/commitpoint/abshist/explore"
)

func TestABufferedChannel(t *testing.T) {
	hold(t, func() string {
		c := make(chan error, 3)
		c <- nil
		c <- explore.ErrStuck
		held := len(c)
		close(c)
		first, ok := <-c
		second := <-c
		var _, more = <-c
		return say(held, cap(c), first, ok, second != nil, more)
	}, "2 3 <nil> true true false")
}

func TestSendersInterleaveInOrder(t *testing.T) {
	for _, room := range []int{0, 1, 3} {
		hold(t, func() (got string) {
			c := make(chan string, room)
			go func() { c <- "a"; c <- "b" }()
			go func() { c <- "x" }()
			return <-c + <-c + <-c
		}, "abx", "axb", "xab")
	}
}

func TestAnUnbufferedSendWaitsForItsReceiver(t *testing.T) {
	hold(t, func() (got string) {
		c := make(chan int)
		go func() { got = "arrived"; <-c }()
		c <- 1
		return got
	}, "arrived")
}

func TestRangeEndsAtClose(t *testing.T) {
	hold(t, func() string {
		c, sum := make(chan int), 0
		go func() { defer close(c); c <- 1; c <- 2 }()
		for v := range c {
			sum += v
		}
		for range c {
			sum = -1
		}
		return say(sum)
	}, "3")
}

func TestMisusedChannels(t *testing.T) {
	hold(t, func() string {
		var none chan int
		c := make(chan int, 1)
		close(c)
		return say(failure(func() { close(c) }), failure(func() { c <- 1 }), failure(func() { close(none) }), len(none))
	}, "close of closed channel send on closed channel close of nil channel 0")
	holdMisuse(t, func() string {
		c := make(chan int)
		go close(c)
		return failure(func() { c <- 1 })
	}, "send on closed channel")
	var none chan int
	for _, f := range []func(){func() { <-none }, func() { none <- 1 }, func() { make(chan int) <- 1 }, func() { select {} }} {
		ends(t, explore.LostWakeUp, "likeness/channels_test.go", f)
	}
}

func TestSelectTakesAnyReadyCase(t *testing.T) {
	hold(t, func() string {
		var none chan int
		full, empty, closed := make(chan int, 1), make(chan int, 1), make(chan int)
		full <- 7
		close(closed)
		select {
		case v := <-full:
			return say("got", v)
		case empty <- 8:
			return say("sent", <-empty)
		case v, ok := <-closed:
			return say("closed", v, ok)
		case full <- 9:
		case <-empty:
		case <-none:
		default:
		}
		return "wrong"
	}, "got 7", "sent 8", "closed 0 false")
}

func TestADefaultTellsWhetherThePartnerHasArrived(t *testing.T) {
	hold(t, func() string {
		c := make(chan int)
		defer close(c)
		go func() { <-c }()
		select {
		case c <- 1:
			return "met"
		default:
			return "missed"
		}
	}, "met", "missed")
}

func TestASelectDoesNotStayParkedOnceACaseIsReady(t *testing.T) {
	for _, wake := range []func(chan int){func(c chan int) { c <- 1 }, func(c chan int) { close(c) }} {
		hold(t, func() (got string) {
			first, second := make(chan int, 1), make(chan int)
			together(func() {
				select {
				case <-first:
					got = "first"
				case <-second:
					got = "second"
				}
			}, func() {
				wake(first)
				select {
				case second <- 1:
				default:
				}
			})
			return got
		}, "first")
	}
}

func TestTwoSelectsMeetOnce(t *testing.T) {
	hold(t, func() string {
		c := make(chan int)
		var a, b string
		either := func(did *string) func() {
			return func() {
				select {
				case c <- 1:
					*did = "sent"
				case <-c:
					*did = "got"
				}
			}
		}
		together(either(&a), either(&b))
		return say(a, b)
	}, "sent got", "got sent")
}

func TestSelectEvaluatesInOrderAndAssignsLast(t *testing.T) {
	hold(t, func() (order string) {
		ready, never := make(chan int, 1), make(chan int)
		ready <- 1
		channel := func(name string, c chan int) chan int { order += name; return c }
		index := func(name string) int { order += name; return 0 }
		var into [1]int
		select {
		case channel("a", never) <- index("b"):
		case into[index("x")] = <-channel("c", never):
		case into[index("e")] = <-channel("d", ready):
		}
		return order + say(into)
	}, "abcde[1]")
}
