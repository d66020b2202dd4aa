package main

import (
	"fmt"
	"sync/atomic"
)

// A value is the serial-th that its producer has had accepted.
type value struct {
	producer int
	serial   uint64
	boxed    *uint64 // serial again, so that a queue that holds on to values holds on to memory
}

func (v value) String() string { return fmt.Sprintf("value %d of producer %d", v.serial, v.producer) }

// window is the most values that one producer has under way. It spans several segments.
const window = 4096

// A ledger accounts for each value of one producer in constant memory.
type ledger struct {
	producer int
	accepted uint64 // the next serial; it belongs to the producer

	// due[i] is the least serial, among those equal to i modulo window, that has not come out. A
	// value is offered only when it is due, so whatever comes out and is not due is a fault.
	due [window]atomic.Uint64
}

func newLedger(producer int) *ledger {
	l := &ledger{producer: producer}
	for i := range l.due {
		l.due[i].Store(uint64(i))
	}
	return l
}

// next returns up to n values for the producer to offer, fewer if the window is full.
func (l *ledger) next(n int) []value {
	vs := make([]value, 0, n)
	for serial := l.accepted; len(vs) < n && l.due[serial%window].Load() == serial; serial++ {
		vs = append(vs, value{producer: l.producer, serial: serial, boxed: new(serial)})
	}
	return vs
}

// receive books a value that came out. Any goroutine may call it.
func (l *ledger) receive(v value) error {
	if !l.due[v.serial%window].CompareAndSwap(v.serial, v.serial+window) {
		return fmt.Errorf("%v came out twice", v)
	}
	return nil
}

// balance returns nil if just the accepted values have come out. The producer must be at rest.
func (l *ledger) balance() error {
	for serial := l.accepted; serial < l.accepted+window; serial++ {
		switch due := l.due[serial%window].Load(); {
		case due < serial:
			return fmt.Errorf("%v was accepted and never came out", value{producer: l.producer, serial: due})
		case due > serial:
			return fmt.Errorf("%v was refused and came out", value{producer: l.producer, serial: serial})
		}
	}
	return nil
}
