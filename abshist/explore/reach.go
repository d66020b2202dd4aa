package explore

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"
)

// This file ends a search in time, and says how far it got.

// defaultTime is the budget of a search whose options name no bound.
const defaultTime = 10 * time.Second

// reach is what a pass has to say beyond its Result.
type reach struct {
	covered int // as in Result, though something was not scheduled
	sampled int
	stopped string // what ended the search before its time
}

// startBudget starts the search's time, once it is its turn.
func (s *search) startBudget() {
	if s.time == 0 && !s.named {
		s.time = defaultTime
		if !s.testEnds.IsZero() { // leave the tests that follow their share
			s.time = max(min(s.time, time.Until(s.testEnds)/4).Round(time.Millisecond), time.Millisecond)
		}
	}
	if s.time > 0 {
		s.deadline = time.Now().Add(s.time)
	}
}

// testDeadline returns when go test times out, or the zero time.
func testDeadline(t testing.TB) (deadline time.Time) {
	defer func() { _ = recover() }() // Deadline panics in a bubble of synctest
	if t, ok := t.(interface{ Deadline() (time.Time, bool) }); ok {
		deadline, _ = t.Deadline()
	}
	return deadline
}

// stops reports whether a search that has run so many schedules may start no more.
func (s *search) stops(ran, most int) bool {
	switch {
	case ran >= most:
		s.reach.stopped = "it stopped at its limit of " + count(most, "schedule")
	case ran > 0 && !s.deadline.IsZero() && time.Now().After(s.deadline):
		s.reach.stopped = fmt.Sprintf("its %v ran out, and WithTime allows more", s.time)
	default:
		return s.spent(math.MaxInt64)
	}
	return true
}

// account returns what Check says of a pass.
func (s *search) account(result Result) string {
	text := result.String() + s.caveats.String()
	if result.Exhausted && s.reach.sampled == 0 {
		return text
	}
	parts, bound := []string{"no bound on preemptions was finished"}, ""
	if s.reach.covered < math.MaxInt {
		bound = " with up to " + count(s.reach.covered, "preemption")
	}
	if s.reach.covered > result.Covered {
		parts[0] = "the search finished its schedules" + bound + ", but they leave out what is listed as not scheduled"
	} else if s.reach.covered >= 0 {
		parts[0] = "every schedule" + bound + " was run"
	}
	if s.reach.sampled > 0 {
		parts = append(parts, "PCT sampled "+count(s.reach.sampled, "schedule"))
	}
	if s.reach.stopped != "" {
		parts = append(parts, s.reach.stopped)
	}
	return strings.Join(parts, "; ") + "\n" + text
}
