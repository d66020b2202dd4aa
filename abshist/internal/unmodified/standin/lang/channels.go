package lang

import (
	"reflect"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// Made returns the new channel c, which in an exploration belongs to the run.
func Made[C any](c C) C {
	if h := sched.Hosting(); h != nil {
		channelOf(h, reflect.ValueOf(c)).ours = true
	}
	return c
}

// MadeForTimer is Made for a timer's channel, whose buffer Go hides.
func MadeForTimer[C any](c C) C {
	*channelOf(sched.Hosting(), reflect.ValueOf(c)) = channel{ours: true, timer: true}
	return c
}

// Len is len of the channel c.
func Len[C any](c C) int {
	v := reflect.ValueOf(c)
	h := sched.Hosting()
	if h == nil || v.Kind() != reflect.Chan { // a type parameter may allow other kinds too
		return measure(v, reflect.Value.Len)
	}
	h.Before("len", v.UnsafePointer(), nil)
	n := min(v.Len(), Cap(c))
	h.Show(c, "is %s", n)
	h.After(sched.Read)
	return n
}

// Cap is cap of the channel c.
func Cap[C any](c C) int {
	v := reflect.ValueOf(c)
	if h := sched.Hosting(); h != nil && v.Kind() == reflect.Chan && channelOf(h, v).timer {
		return 0
	}
	return measure(v, reflect.Value.Cap)
}

func measure(v reflect.Value, size func(reflect.Value) int) int {
	if v.Kind() == reflect.Pointer {
		return v.Type().Elem().Len()
	}
	return size(v)
}

// Close is close of the channel c.
func Close[C any](c C) {
	v := reflect.ValueOf(c)
	h := sched.Hosting()
	if h == nil {
		v.Close()
		return
	}
	h.Before("close", v.UnsafePointer(), nil)
	h.Show(c, "")
	v.Close()
	ch := channelOf(h, v)
	if ch.closed = true; !ch.ours {
		h.Share(sharedChannel)
	}
	h.After(sched.Wrote)
}

// Await returns the channel to receive from in place of c. In an exploration it has done the receive,
// and that channel holds the outcome.
func Await[T any](c <-chan T) <-chan T {
	h := sched.Hosting()
	if h == nil {
		return c
	}
	r, outcome := From(c), make(chan T, 1)
	if choose(h, "receive", true, []Case{r}); r.OK {
		outcome <- r.Value
	}
	close(outcome)
	return outcome
}

// A Sender is a channel that is about to be sent on.
type Sender[T any] struct{ c chan<- T }

// To returns c's Sender.
func To[T any](c chan<- T) Sender[T] { return Sender[T]{c} }

// Send is c <- v.
func (s Sender[T]) Send(v T) {
	if h := sched.Hosting(); h != nil {
		choose(h, "send", true, []Case{s.Case(v)})
		return
	}
	s.c <- v
}

// Case is c <- v in a select.
func (s Sender[T]) Case(v T) Case {
	return &comm{c: reflect.ValueOf(s.c), value: reflect.ValueOf(&v).Elem()}
}

// A Receiver is a receive in a select. Its fields are set if it is chosen.
type Receiver[T any] struct {
	comm
	Value T
	OK    bool
}

// From is <-c in a select.
func From[T any](c <-chan T) *Receiver[T] {
	r := &Receiver[T]{}
	r.comm = comm{c: reflect.ValueOf(c), value: reflect.ValueOf(&r.Value).Elem(), ok: &r.OK}
	return r
}

// A ChannelRange is a loop over a channel.
type ChannelRange[T any] struct {
	c     <-chan T
	Value T
}

// Values starts a loop over c, and returns a value to declare its variable with.
func Values[T any](c <-chan T) (r *ChannelRange[T], zero T) { return &ChannelRange[T]{c: c}, zero }

// Next receives the next value, if there is one.
func (r *ChannelRange[T]) Next() (ok bool) {
	r.Value, ok = <-Await(r.c)
	return ok
}
