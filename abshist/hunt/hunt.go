package hunt

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/internal/passes"
	"github.com/commitpoint/commitpoint/abshist/internal/replay"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// A hunter is one hunt: what its modes share.
type hunter struct {
	t testing.TB
	*subject
	config
	failedBefore bool     // the test had failed when hunt last looked
	notes        []string // for the log: what was assumed, or went unseen

	// What the probe has learnt.
	explorable bool  // calls take steps,
	partly     bool  // but not those of every operation, or not all of them
	costliest  int64 // the most steps that one call has taken
	growth     []int
	waiting    []plan // the smallest in which a call waits
}

// A mode is a way to run plans.
type mode interface {
	// try runs a plan for as long as one deserves in a search, and says what that has cost.
	try(plan) (_ *failure, cost int64)
	// replay repeats a schedule if it can, and otherwise tries the plan very hard.
	replay(p plan, schedule string) *failure
	shrink(*failure) *failure
	enough() bool
	// summary says what has been run.
	summary() string
	sawConcurrency() bool
}

// planCost is what a typical plan costs to try. Under the explorer, that is in steps.
const planCost = 20_000

// A tally is what a mode has run.
type tally struct {
	plans, runs int
	undecided   int // runs on which the check gave up
}

// judged returns the failure that a check's verdict stands for, or nil.
func (t *tally) judged(p plan, history []event, verdict error) *failure {
	f := &failure{kind: violated, err: verdict}
	var ofModel *failure
	switch {
	case verdict == nil:
		return nil
	case errors.Is(verdict, abshist.ErrUnknown):
		t.undecided++
		return nil
	case errors.As(verdict, &ofModel):
		f.kind = ofModel.kind + " on one goroutine, in the specification"
	case !errors.As(verdict, new(*abshist.Violation)):
		f.kind = "history that cannot be checked"
	}
	f.plan, f.history = p, slices.Clone(history)
	return f
}

func (t *tally) caveat() string {
	if t.undecided == 0 {
		return ""
	}
	return fmt.Sprintf("; the check gave no verdict on %d of the histories", t.undecided)
}

// reached reports whether a search has done what the options ask, or else the default.
func (c config) reached(t tally, spent time.Duration, byDefault bool) bool {
	if c.time == 0 && c.plans == 0 {
		return byDefault
	}
	return c.time > 0 && spent >= c.time || c.plans > 0 && t.plans >= c.plans
}

func (h *hunter) note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(h.notes, text) {
		h.notes = append(h.notes, text)
	}
}

// hunt is the whole test of the subject that describe returns.
func hunt[O any](t testing.TB, fresh func() O, opts []Option, describe func(func() O, config) (*subject, error)) {
	t.Helper()
	if fresh == nil {
		t.Fatal("hunt: fresh is nil; pass a function that makes a structure and returns its operations")
		return
	}
	c := newConfig(opts)
	s, err := describe(fresh, c)
	if err == nil {
		err = s.configure(c)
	}
	if err != nil {
		t.Fatal("hunt: " + printable(err.Error()))
		return
	}
	h := &hunter{t: t, subject: s, config: c, failedBefore: raceDetector && t.Failed()}
	if s.capacity > 0 && !c.strict {
		h.note("values on their way in or out may take up room; WithStrictCapacity forbids that")
	}
	h.run()
}

func (h *hunter) run() {
	h.t.Helper()
	search, replaying := h.search, os.Getenv(replay.Variable) != ""
	if replaying {
		p, schedule, err := h.parseToken(os.Getenv(replay.Variable))
		if err != nil {
			h.t.Fatalf("hunt: %s: %v", replay.Variable, err)
			return
		}
		search = func(m mode) *failure { return m.replay(p, schedule) }
	}
	const probed = "ran a first, fixed plan on real goroutines"
	early := h.probe()
	if early != nil && early.kind == hung && !h.explorable {
		h.t.Fatal(h.report(h.newGoroutines().shrink(early), early.plan, h.withNotes(probed)))
		return
	}

	var first, least *failure
	searched, concurrent := fmt.Sprintf("with seed %d", h.seed), false
	for m := range h.modes { // a report from in here would not name the test's line
		first = search(m)
		searched, concurrent = searched+", "+m.summary(), concurrent || m.sawConcurrency()
		if least = first; first != nil {
			if !replaying {
				least = m.shrink(first)
			}
			break
		}
	}
	switch {
	case first != nil:
		h.t.Fatal(h.report(least, first.plan, h.withNotes(searched)))
	case early != nil:
		h.t.Fatal(h.report(h.newGoroutines().shrink(early), early.plan, h.withNotes(probed)))
	case !concurrent && !replaying:
		h.t.Skip("hunt: no verdict, because no two calls overlapped; that takes two clients, and two processors or the explorer\n" + h.withNotes(searched))
	default:
		if h.explorable && !raceDetector {
			h.note("the explorer does not switch between plain reads and writes; -race finds those that lack a lock")
		}
		if h.leakCheck && (sched.Rewritten == "" || !h.explorable) {
			h.note("leaks were not checked; that takes the explorer, under abshist test")
		}
		passes.Log(h.t, "hunt: passed "+h.withNotes(searched))
	}
}

// modes yields the explorer if it sees the structure, and goroutines unless it has seen all.
func (h *hunter) modes(yield func(mode) bool) {
	both := func() bool { return h.explorable && (h.partly || raceDetector) } // the search may set partly
	if both() && h.time > 0 {
		h.time = max(h.time/2, 1)
	}
	if h.explorable {
		s := h.newSchedules()
		if !yield(s) || s.err == nil && !both() {
			return
		}
		if s.err != nil {
			h.note("the explorer gave up: %v", s.err)
		}
	}
	yield(h.newGoroutines())
}

func (h *hunter) search(m mode) *failure {
	for g := h.newGenerator(); ; {
		p, ok := g.next()
		if !ok {
			g.charge(planCost)
			continue
		}
		f, cost := m.try(p)
		if g.charge(cost); f != nil || m.enough() {
			return f
		}
	}
}

func (h *hunter) withNotes(text string) string {
	for _, note := range h.notes {
		text += "\nnote: " + printable(note)
	}
	return text
}
