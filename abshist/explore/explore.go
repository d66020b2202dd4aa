package explore

import (
	"errors"
	"fmt"
	"math"
	"os"
	"testing"

	"github.com/commitpoint/commitpoint/abshist/internal/passes"
	"github.com/commitpoint/commitpoint/abshist/internal/replay"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// The reasons why [Search] can give no verdict.
var (
	// ErrDisabled means that the build tag is not set.
	ErrDisabled = errors.New("explore: schedules can be explored only under the abshist build tag; " +
		"run go tool abshist test, or go test -tags abshist if the code uses package step")
	// ErrNondeterministic means that the same choices led to different steps.
	ErrNondeterministic = errors.New("explore: the scenario is not deterministic")
	// ErrNoSteps means that nothing went wrong, but that the explorer could not look: of several
	// clients, fewer than two took a step, or the recorded calls of some operation never took one.
	ErrNoSteps = errors.New("explore: the clients take no step that the explorer can see")
	// ErrToken means that a replay token is malformed, or does not fit the scenario.
	ErrToken = errors.New("explore: bad replay token")
	// ErrStuck means that a client is blocked, or looping, where the explorer cannot see it, or that the
	// run cannot be followed: it depends on a goroutine which it did not start, or on too many ticks.
	ErrStuck = errors.New("explore: a run is stuck outside the explorer's control")
)

// A Result says what a search covered and found.
type Result struct {
	// Schedules is how many were run, without those that only weighed, shrank or traced a finding.
	Schedules int
	// Exhausted is true if every schedule within the bound on preemptions was run, and found nothing. It is
	// false if rewritten code did something that cannot be scheduled, which [Check] lists.
	Exhausted bool
	// Covered is the number of preemptions up to which every schedule passed, or -1.
	Covered int
	// Finding is what went wrong, or nil.
	Finding *Finding
}

// String returns a summary on one line.
func (r Result) String() string {
	ran := count(r.Schedules, "schedule")
	switch {
	case r.Finding != nil:
		return fmt.Sprintf("%s after %s", r.Finding.Kind, ran)
	case r.Exhausted && r.Covered == math.MaxInt:
		return ran + " passed: exhausted"
	case r.Exhausted:
		return fmt.Sprintf("%s passed: exhausted up to %s", ran, count(r.Covered, "preemption"))
	case r.Covered >= 0:
		return fmt.Sprintf("%s passed: not exhausted beyond %s", ran, count(r.Covered, "preemption"))
	default:
		return ran + " passed: not exhausted"
	}
}

// Search explores scenario until the first finding, by default for at most 10 seconds. A finding
// is part of the result; an error means that there is no verdict. In a test, use [Check].
func Search(scenario Scenario, opts ...Option) (Result, error) {
	return newSearch(scenario, opts).start()
}

func (s *search) start() (Result, error) {
	if s.scenario == nil {
		panic("explore: the scenario is nil; pass a function that sets up the clients")
	}
	if !sched.Enabled {
		return Result{Covered: -1}, ErrDisabled
	}
	if sched.Current() != nil {
		panic("explore: a scenario starts an exploration of its own; call Search or Check outside it")
	}
	return s.supervise()
}

// Check is [Search] for a test. It stops the test at a finding or an error, logs how far the
// search got otherwise, and skips the test without the build tag.
//
// If the environment variable ABSHIST_REPLAY holds a token, Check replays that instead. Give each
// call a test or subtest of its own, so that go test -run can select it.
func Check(t testing.TB, scenario Scenario, opts ...Option) Result {
	t.Helper()
	if token := os.Getenv(replay.Variable); token != "" {
		opts = append(opts[:len(opts):len(opts)], Replay(token))
	}
	s := newSearch(scenario, opts)
	s.testEnds = testDeadline(t)
	result, err := s.start()
	switch {
	case errors.Is(err, ErrDisabled):
		t.Skip(err)
	case err != nil:
		t.Fatal(err)
	case result.Finding != nil:
		t.Fatalf("%v\n%v\n  %s", result, result.Finding, replay.Command(result.Finding.Token, sched.TestCommand(), t.Name()))
	default:
		passes.Log(t, s.account(result))
	}
	return result
}

// count returns, for example, "1 step" or "2 steps".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
