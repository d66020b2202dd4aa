package lang

import (
	"reflect"
	"slices"
	"unsafe"

	"github.com/commitpoint/commitpoint/abshist/internal/unmodified/standin/run"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// Channels stay real, so that code which is not rewritten can use them too. Their buffers hold the
// values, and only operations that cannot block are made on them. A client that has to wait is parked
// in a list beside the channel, where a partner on an unbuffered channel finds it. Arriving and being
// woken are two steps, because a select with a default can tell whether a partner has arrived.

// A Case is one communication of a select.
type Case interface{ self() *comm }

type comm struct {
	c     reflect.Value
	value reflect.Value // what to send, or where to receive
	ok    *bool         // nil for a send

	channel *channel // nil for a nil channel
	of      *selection
}

func (c *comm) self() *comm { return c }
func (c *comm) sends() bool { return c.ok == nil }

func (c *comm) received(v reflect.Value, ok bool) {
	c.value.Set(v)
	*c.ok = ok
}

// A channel is what a run knows of one.
type channel struct {
	ours   bool // it was made in the run
	timer  bool
	closed bool
	parked []*comm // in order of arrival
}

var channels run.Table[unsafe.Pointer, channel]

func channelOf(h sched.Host, c reflect.Value) *channel { return channels.Of(h, c.UnsafePointer()) }

// Select is a select without a default. It returns the index of the case that it chose.
func Select(cases ...Case) int { return selectOn(true, cases) }

// TrySelect is a select with a default, for which it returns -1.
func TrySelect(cases ...Case) int { return selectOn(false, cases) }

func selectOn(wait bool, cases []Case) int {
	if h := sched.Hosting(); h != nil {
		return choose(h, "select", wait, cases)
	}
	return reallySelect(wait, cases)
}

func reallySelect(wait bool, cases []Case) int {
	list := make([]reflect.SelectCase, len(cases), len(cases)+1)
	for i := range cases {
		if c := cases[i].self(); c.sends() {
			list[i] = reflect.SelectCase{Dir: reflect.SelectSend, Chan: c.c, Send: c.value}
		} else {
			list[i] = reflect.SelectCase{Dir: reflect.SelectRecv, Chan: c.c}
		}
	}
	if !wait {
		list = append(list, reflect.SelectCase{Dir: reflect.SelectDefault})
	}
	i, v, ok := reflect.Select(list)
	if i == len(cases) {
		return -1
	}
	if c := cases[i].self(); !c.sends() {
		c.received(v, ok)
	}
	return i
}

// A selection is a select that is under way. A lone send or receive is one too.
type selection struct {
	h        sched.Host
	cases    []*comm // but those on nil channels
	done     *comm   // the one that has happened
	outsider bool    // its partner was no client
}

func choose(h sched.Host, op string, wait bool, cases []Case) int {
	s := &selection{h: h}
	var last unsafe.Pointer
	for i := range cases {
		if c := cases[i].self(); !c.c.IsNil() {
			c.channel, c.of = channelOf(h, c.c), s
			s.cases, last = append(s.cases, c), c.c.UnsafePointer()
		}
	}
	h.Before(op, last, nil)
	if s.try(); s.done == nil && wait {
		if s.park(); sched.Hosting() == nil { // the caller has outlived its run
			if s.done == nil {
				return reallySelect(wait, cases)
			}
			return s.index(cases)
		}
	}
	if s.done == nil {
		h.Show(nil, "takes the default")
		h.After(sched.Read)
		return -1
	}
	c := s.done
	moved := c.sends() || *c.ok
	if s.outsider || moved && !c.channel.ours {
		h.Share(sharedChannel)
	}
	s.show()
	h.After(run.Changed(moved))
	return s.index(cases)
}

const sharedChannel = "a channel shared with the world outside the run"

func (s *selection) index(cases []Case) int {
	return slices.IndexFunc(cases, func(c Case) bool { return c.self() == s.done })
}

func (s *selection) show() {
	switch c := s.done; {
	case s.h.Rehearsal():
	case c.sends():
		s.h.Show(c.c.Interface(), "sends %s", c.value.Interface())
	case *c.ok:
		s.h.Show(c.c.Interface(), "gets %s", c.value.Interface())
	default:
		s.h.Show(c.c.Interface(), "is closed")
	}
}

// try completes one of the cases that are ready, if any is.
func (s *selection) try() {
	var ready []*comm
	for _, c := range s.cases {
		if s.done == nil && c.ready() {
			ready = append(ready, c)
		}
	}
	if s.done != nil || ready == nil {
		return
	}
	// The schedule's first choice must vary, or a loop that relies on select's fairness would not end.
	n := len(ready)
	c := ready[(s.h.Choose(n)+int(s.h.Random()%uint64(n)))%n]
	switch partner := c.partner(); {
	case partner != nil && c.sends():
		partner.received(c.value, true)
		partner.of.done, s.done = partner, c
	case partner != nil:
		c.received(partner.value, true)
		partner.of.done, s.done = partner, c
	case c.sends():
		if c.c.TrySend(c.value) { // or panic, if it is closed
			s.done = c
		}
	default:
		if v, ok := c.c.TryRecv(); v.IsValid() {
			c.received(v, ok)
			s.done = c
		}
	}
}

// park waits until a case has happened, or the caller is released from its run.
func (s *selection) park() {
	for _, c := range s.cases {
		if c.c.Cap() == 0 {
			c.channel.parked = append(c.channel.parked, c)
		}
		if !c.channel.ours {
			s.h.Expect()
		}
	}
	defer func() {
		if sched.Hosting() == nil {
			return
		}
		for _, c := range s.cases {
			c.channel.parked = slices.DeleteFunc(c.channel.parked, func(p *comm) bool { return p == c })
		}
	}()
	s.h.Show(nil, "has to wait")
	s.h.After(sched.Acquired)
	for s.done == nil {
		s.h.Block(sched.OpWait, func() bool { return s.done != nil || slices.ContainsFunc(s.cases, (*comm).ready) })
		if sched.Hosting() == nil {
			return
		}
		s.try()
	}
}

// partner returns the first parked case that c can meet, or nil. Go never leaves a select parked once
// one of its cases is ready, so such a select counts as not having arrived yet.
func (c *comm) partner() *comm {
	for _, p := range c.channel.parked {
		if p.sends() != c.sends() && p.of != c.of && p.of.done == nil && !slices.ContainsFunc(p.of.cases, (*comm).readyAlone) {
			return p
		}
	}
	return nil
}

// ready reports whether c can happen now.
func (c *comm) ready() bool { return c.readyAlone() || c.partner() != nil }

// readyAlone reports whether c can happen without another client. The only way to learn whether a
// goroutine that is no client is waiting, or has closed the channel, is to try, so it may find that c
// has then happened.
func (c *comm) readyAlone() (ready bool) {
	switch n, room := c.c.Len(), c.c.Cap(); {
	case c.channel.closed || c.sends() && n < room || !c.sends() && n > 0:
		return true
	case c.sends():
		defer func() {
			if recover() != nil {
				c.channel.closed, ready = true, true
			}
		}()
		if !c.c.TrySend(c.value) {
			return false
		}
	default:
		v, ok := c.c.TryRecv()
		if !ok {
			c.channel.closed = v.IsValid()
			return c.channel.closed
		}
		c.received(v, true)
	}
	c.of.done, c.of.outsider = c, true
	return true
}
