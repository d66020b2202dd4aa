package likeness

import (
	"fmt"
	"maps"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// A program returns its outcome.
type program func() string

// hold checks that p has the wanted outcomes and no other, and that all of it is scheduled.
func hold(t *testing.T, p program, want ...string) {
	t.Helper()
	holdBut(t, "", p, want...)
}

// holdBut is hold for a program that does something which must be listed as not scheduled.
func holdBut(t *testing.T, unscheduled string, p program, want ...string) {
	t.Helper()
	for range 50 {
		if got := p(); !slices.Contains(want, got) {
			t.Fatalf("outside an exploration: got %q, want one of %q", got, want)
		}
	}
	holdExplored(t, unscheduled, p, want)
}

// holdMisuse is hold for a program that the race detector objects to. Under that, it is only explored.
func holdMisuse(t *testing.T, p program, want ...string) {
	t.Helper()
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		holdExplored(t, "", p, want)
	} else {
		hold(t, p, want...)
	}
}

func holdExplored(t *testing.T, unscheduled string, p program, want []string) {
	t.Helper()
	if sched.Rewritten == "" {
		return
	}
	e := explored(t, p)
	if slices.Sort(want); !slices.Equal(e.outcomes, want) {
		t.Errorf("explored: got %q, want %q", e.outcomes, want)
	}
	if whole := unscheduled == ""; e.exhausted != whole || !strings.Contains(e.unscheduled, unscheduled) {
		t.Errorf("exhausted is %v; not scheduled: %q, want %q", e.exhausted, e.unscheduled, unscheduled)
	}
}

type exploration struct {
	outcomes                  []string
	exhausted                 bool
	unscheduled, unrepeatable string
}

func explored(t *testing.T, p program) exploration {
	t.Helper()
	needRewriting(t)
	var explorer sched.Explorer
	seen := map[string]bool{}
	result := explore.Check(t, func(r *explore.Run) {
		explorer = sched.Exploring()
		r.Go("main", func() { seen[p()] = true })
	}, explore.Exhaustive(2))
	unscheduled, unrepeatable := explorer.Caveats()
	return exploration{slices.Sorted(maps.Keys(seen)), result.Exhausted, strings.Join(unscheduled, "\n"), strings.Join(unrepeatable, "\n")}
}

func needRewriting(t *testing.T) {
	t.Helper()
	if sched.Rewritten == "" {
		t.Skip("needs abshist test")
	}
}

// ends checks that exploring f gives a finding. The real thing would hang, or end the process.
func ends(t *testing.T, kind explore.Kind, text string, f func(), opts ...explore.Option) {
	t.Helper()
	needRewriting(t)
	result, err := explore.Search(func(r *explore.Run) { r.Go("main", f) }, opts...)
	if found := result.Finding; err != nil || found == nil || found.Kind != kind || !strings.Contains(found.Error(), text) {
		t.Errorf("got %v, %v; want a %s with %q", found, err, kind, text)
	}
}

// passes checks that f gives no finding in any schedule with up to two preemptions.
func passes(t *testing.T, f func(), opts ...explore.Option) {
	t.Helper()
	needRewriting(t)
	explore.Check(t, func(r *explore.Run) { r.Go("main", f) }, append(opts, explore.Exhaustive(2))...)
}

// together runs the functions at once, and waits for them.
func together(first func(), others ...func()) {
	var wg sync.WaitGroup
	for _, f := range others {
		wg.Go(f)
	}
	first()
	wg.Wait()
}

func say(values ...any) string { return strings.TrimSpace(fmt.Sprintln(values...)) }

// failure returns what f panics with.
func failure(f func()) (text string) {
	defer func() { text = say(recover()) }()
	f()
	return ""
}
