package ticks

import (
	"errors"
	"fmt"
	"math"
)

// Never is later than every tick.
const Never = math.MaxUint64

// Check returns an error unless an event can have these ticks. An end of 0 is none.
func Check(start, end uint64) error {
	switch {
	case start == Never || end == Never:
		return errors.New("a tick must be less than 2^64-1")
	case end != 0 && end < start:
		return fmt.Errorf("it ends at tick %d, before it starts at tick %d", end, start)
	}
	return nil
}

// Deadline returns the last tick at which an event with this end can take effect.
func Deadline(end uint64) uint64 {
	if end == 0 {
		return Never
	}
	return end
}

// Lanes packs events into lanes on which no two overlap. The zero value has no events.
type Lanes struct{ busy, free Heap }

// Place returns the first lane that is free for an event. Events must come in order of start.
func (l *Lanes) Place(start, end uint64) int {
	for len(l.busy) > 0 && l.busy[0].Tick < start {
		l.free.Push(Item{Index: l.busy.Pop().Index})
	}
	lane := len(l.busy)
	if len(l.free) > 0 {
		lane = l.free.Pop().Index
	}
	l.busy.Push(Item{Tick: Deadline(end), Index: lane})
	return lane
}
