package explore

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// A search is one call of Search: what its runs share.
type search struct {
	config
	scenario Scenario

	workers    []*worker // those that have no client,
	exited     []*worker // and those that can have no other
	steps      int64     // taken in all runs so far
	controlled int64     // of those, in controls (expiry.go)
	stepLimit  int64     // no new schedule starts once steps has reached it
	sight      sight
	latest     *execution
	spare      *execution // one that has passed, whose lists the next run may take over
	length     int        // of the last run, which the next is likely to match

	testEnds time.Time // when go test times out, if that is known
	deadline time.Time // after which no schedule starts, if there is one
	reach    reach
	caveats  caveats

	metOutsiders    bool // they are among the caveats
	restless        bool // they do not come to rest, so no run waits for that
	contendedInVain bool // a lock was held outside the run for long
	outsideFailure  atomic.Pointer[error]

	abandoned atomic.Bool // Search has returned ErrStuck
}

func newSearch(scenario Scenario, opts []Option) *search {
	return &search{
		scenario: scenario, config: newConfig(opts), stepLimit: math.MaxInt64,
		sight: sight{ops: map[string]bool{}}, caveats: caveats{map[string]bool{}, map[string]bool{}, map[string]bool{}},
		reach: reach{covered: -1},
	}
}

// restarts is how often a search of rewritten code starts again because its runs differed.
const restarts = 3

// run follows the strategy. A library may initialise a global on first use, which makes one run
// unlike all later ones. Starting again gets past that, but must not lose what that run found.
func (s *search) run() (Result, error) {
	s.startBudget()
	result, err := s.strategy(s)
	for range restarts {
		if sched.Rewritten == "" || !errors.Is(err, ErrNondeterministic) && !errors.Is(err, ErrToken) {
			break
		}
		again, errAgain := s.strategy(s)
		if _, lost := errors.AsType[unrepeated](err); !lost || again.Finding != nil {
			result, err = again, errAgain
		}
	}
	if list := s.caveats.String(); err != nil && list != "" {
		err = fmt.Errorf("%w%s", err, list)
	}
	return result, err
}

// spent reports whether the search has taken the given number of steps, or all that it may.
func (s *search) spent(limit int64) bool { return s.steps >= min(limit, s.stepLimit) }

// passed returns the verdict of a search that has found nothing.
func (s *search) passed(result Result) (Result, error) {
	if err := s.sight.blind(); err != nil {
		return Result{Schedules: result.Schedules, Covered: -1}, err
	}
	if !s.metOutsiders && s.latest != nil {
		if at, found := s.sharedVariable(s.latest); found {
			s.caveats.unscheduled["a variable that a goroutine outside the run may use too, at "+at] = true
		}
	}
	if s.reach.covered = result.Covered; len(s.caveats.unscheduled) > 0 {
		result.Exhausted, result.Covered = false, -1
	}
	return result, nil
}

// A picker makes a run's decisions. It is asked only when there is more than one option.
type picker interface {
	// client returns an index into options. The first is the client that took the last step, if that
	// one can go on.
	client(x *execution, options []*client) int
	// number returns a number in [0, n) for the running client.
	number(x *execution, n int) int
}

// A decision is a point of a run at which there was more than one option.
type decision struct {
	options int
	free    int // how many of them, from the first, are no preemption
	picked  int
	chooser *client     // who asked for a number, or nil if a client was picked
	print   fingerprint // of the run up to here

	clock    bool // the last option is an early alarm
	unbroken bool // the first is that a goroutine which such an alarm woke goes on
}

// A deviation is a decision that does not take the first option. Its deviations name a schedule.
type deviation struct {
	at     int // index among the run's decisions
	picked int
}

// A script is the picker that follows a list of deviations, in order.
type script struct {
	rest []deviation
}

func (s *script) client(x *execution, options []*client) int { return s.number(x, len(options)) }

func (s *script) number(x *execution, n int) int {
	if len(s.rest) == 0 || s.rest[0].at != len(x.decisions) || s.rest[0].picked >= n {
		return 0 // a run that has strayed is told by its fingerprint
	}
	picked := s.rest[0].picked
	s.rest = s.rest[1:]
	return picked
}

func (x *execution) deviations() []deviation {
	var list []deviation
	for at, d := range x.decisions {
		if d.picked != 0 {
			list = append(list, deviation{at, d.picked})
		}
	}
	return list
}

// repeat runs x's schedule again with tracing, and returns its finding in full.
func (s *search) repeat(x *execution) (*Finding, error) {
	if x.doubt != nil {
		return nil, x.doubt
	}
	again := s.execute(&script{x.deviations()}, true)
	if again.print != x.print || again.kind() != x.kind() {
		return nil, nondeterministic(x, again)
	}
	if again.leansOnOutsiders() {
		return nil, cannotExplore(again.ending("the run"))
	}
	return again.report(), nil
}

// recheck runs the schedule of a run that has passed again, to see that it goes the same way.
func (s *search) recheck(x *execution) error {
	if again := s.execute(&script{x.deviations()}, false); again.print != x.print || again.finding != nil && !again.excusable() {
		return nondeterministic(again)
	}
	return nil
}

// confirm takes the outcome of a run, and returns its finding in full, if it has one.
func (s *search) confirm(x *execution, err error) (*Finding, error) {
	if err != nil || x.finding == nil {
		return nil, err
	}
	return s.repeat(x)
}

// An unrepeated is the error for a finding that a second run did not confirm.
type unrepeated struct{ error }

func (u unrepeated) Unwrap() error { return u.error }

// nondeterministic explains that runs disagreed, and passes on what any of them found.
func nondeterministic(runs ...*execution) error {
	sources := "map order, sync.Pool, other goroutines, and clocks and randomness from outside package step"
	if sched.Rewritten != "" {
		sources = "globals that change, and goroutines that were started earlier,"
	}
	err := fmt.Errorf("%w: the same choices led to different runs; build all state in the set-up, and keep %s out of it",
		ErrNondeterministic, sources)
	if slices.ContainsFunc(runs, func(x *execution) bool { return x.waited > 0 || x.search.metOutsiders }) {
		err = cannotExplore(err)
	}
	for _, x := range runs {
		if x.finding != nil {
			return unrepeated{fmt.Errorf("%w\n%w", err, x.ending("one of them"))}
		}
	}
	return err
}

// A fingerprint is a running hash, after FNV-1a, of what a run has done. It is the same on every
// platform.
type fingerprint uint32

func (f *fingerprint) add(n int) { *f = (*f ^ fingerprint(n+1)) * 16777619 }

func (f *fingerprint) addText(s string) {
	for i := range len(s) {
		f.add(int(s[i]))
	}
	f.add(len(s))
}
