package explore_test

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/abshist/step"
)

// A register is watched by a monitor. If stale is set, a read takes its value a step too early.
type register struct {
	value step.Int64
	stale bool
	ghost
}

func (g *register) write(v int64) {
	g.lock()
	g.value.Store(v)
	g.commit(abshist.Write, v, 0)
	g.w.Unlock()
}

func (g *register) read() {
	early := g.value.Load()
	g.lock()
	defer g.w.Unlock()
	if !g.stale {
		early = g.value.Peek()
	}
	g.commit(abshist.Read, 0, early)
}

type ghost struct {
	w *abshist.Watcher[int64, int64]
}

func newGhost(m *abshist.Monitor) ghost {
	return ghost{abshist.Watch(m, abshist.RegisterSpec[int64]())}
}

func (g ghost) lock() { g.w.Lock() }

func (g ghost) commit(op abshist.Op, arg, result int64) { g.w.Complete(g.w.Start(0, op, arg), result) }

func readAndWrite(stale bool, monitor func() *abshist.Monitor) explore.Scenario {
	return func(r *explore.Run) {
		g := &register{stale: stale, ghost: newGhost(monitor())}
		r.Go("reader", g.read)
		r.Go("writer", func() { g.write(7) })
	}
}

func defaultMonitor() *abshist.Monitor { return nil }

// inBlock has one client call f in an atomic block, and another open a block, also when it unwinds.
func inBlock(f func(g ghost)) explore.Scenario {
	return func(r *explore.Run) {
		g := newGhost(nil)
		r.Go("culprit", func() {
			defer step.Yield()
			g.w.Lock()
			f(g)
			g.w.Unlock()
		})
		r.Go("bystander", func() {
			defer func() {
				g.w.Lock()
				g.commit(abshist.Read, 0, 0)
				g.w.Unlock()
			}()
			step.Yield()
		})
	}
}

func one(f func(r *explore.Run)) explore.Scenario {
	return func(r *explore.Run) { r.Go("only", func() { f(r) }) }
}

func lockBoth(a, b *step.Mutex) {
	a.Lock()
	defer a.Unlock()
	b.Lock()
	defer b.Unlock()
}

func lockInversion(r *explore.Run) {
	var a, b step.Mutex
	r.Go("ab", func() { lockBoth(&a, &b) })
	r.Go("ba", func() { lockBoth(&b, &a) })
}

// lateSleeper says that it sleeps only after it has looked, so the waker can miss it.
func lateSleeper(r *explore.Run) {
	var ready, asleep step.Bool
	wake := make(chan struct{}, 1)
	r.Go("sleeper", func() {
		if !ready.Load() {
			asleep.Store(true)
			step.Wait(wake, nil)
		}
	})
	r.Go("waker", func() {
		if ready.Store(true); asleep.Load() {
			step.Signal(wake)
		}
	})
}

func spinUntil(flag *step.Bool) {
	for !flag.Load() {
		step.Spin()
	}
}

func TestEachKindOfFindingIsFoundAndReplayed(t *testing.T) {
	t.Setenv("ABSHIST_DIR", "") // or each report would name a new file
	for _, c := range []struct {
		name        string
		scenario    explore.Scenario
		kind        explore.Kind
		preemptions int
		says        string
	}{
		{"panicking monitor", readAndWrite(true, defaultMonitor), explore.Violation, 1, "in reader\n  abshist: INV_LIN"},
		{"quiet monitor", readAndWrite(true, func() *abshist.Monitor { return abshist.NewMonitor() }), explore.Violation, 1, "expected 7, got 0"},
		{"thrown violation", one(func(*explore.Run) { panic(&abshist.Violation{Rule: "mine"}) }), explore.Violation, 0, "abshist: mine"},
		{"final check", lostUpdate, explore.Failure, 1, "in the final check\n  the count is 1 (at explore/explore_test.go:"},
		{"require", one(func(r *explore.Run) { require.Equal(r, 1, 2); panic("goes on") }), explore.Failure, 0, "Not equal"},
		{"FailNow", one((*explore.Run).FailNow), explore.Failure, 0, "FailNow was called"},
		{"set-up", func(r *explore.Run) { r.Fatalf("no %s", "luck") }, explore.Failure, 0, "in the set-up\n  no luck"},
		{"Goexit", one(func(*explore.Run) { runtime.Goexit() }), explore.Failure, 0, "report to the Run instead"},
		{"panic", one(func(*explore.Run) { panic("boom") }), explore.Panic, 0, "boom\n    at explore/finding_test.go:"},
		{"panic in a block", inBlock(func(ghost) { step.Yield(); panic("boom") }), explore.Panic, 0, "boom"},
		{"double unlock", one(func(*explore.Run) { new(step.Mutex).Unlock() }), explore.Panic, 0, "not locked"},
		{"IntN of nothing", one(func(*explore.Run) { step.IntN(0) }), explore.Panic, 0, "pass 1 or more"},
		{"late Go", one(func(r *explore.Run) { r.Go("late", func() {}) }), explore.Panic, 0, "after the set-up"},
		{"nil check", func(r *explore.Run) { r.Finally(nil) }, explore.Panic, 0, "is nil"},
		{"crowd", straight(nil, make([]int, 65)...), explore.Panic, 0, "more than 64 clients"},
		{"nested search", one(func(*explore.Run) { _, _ = explore.Search(lostUpdate) }), explore.Panic, 0, "of its own"},
		{"lock inversion", lockInversion, explore.Deadlock, 1, "ba: Lock at explore/finding_test.go:"},
		{"set-up locks twice", func(*explore.Run) { m := new(step.Mutex); lockBoth(m, m) }, explore.Deadlock, 0, "the set-up: Lock"},
		{"late sleeper", lateSleeper, explore.LostWakeUp, 1, "sleeper: Wait at explore/finding_test.go:"},
		{"endless spin", one(func(*explore.Run) { spinUntil(new(step.Bool)) }), explore.Livelock, 0, "... 91 steps"},
		{"spin without a step", one(func(*explore.Run) {
			for {
				step.Spin()
			}
		}), explore.Livelock, 0, "only: Spin"},
		{"set-up spins", func(*explore.Run) { spinUntil(new(step.Bool)) }, explore.Livelock, 0, "after 10000 steps"},
		{"two steps", inBlock(func(ghost) { step.Yield(); step.Yield() }), explore.BadBlock, 0, "second step"},
		{"lock in a block", inBlock(func(ghost) { new(step.Mutex).Lock() }), explore.BadBlock, 0, "waits inside"},
		{"wait in a block", inBlock(func(ghost) { step.Wait(nil, nil) }), explore.BadBlock, 0, "waits inside"},
		{"spin in a block", inBlock(func(ghost) { spinUntil(new(step.Bool)) }), explore.BadBlock, 0, "waits inside"},
		{"nested block", inBlock(ghost.lock), explore.BadBlock, 0, "inside another"},
		{"open block", one(func(*explore.Run) { newGhost(nil).lock() }), explore.BadBlock, 0, "left open"},
	} {
		t.Run(c.name, func(t *testing.T) {
			for _, strategy := range []explore.Option{explore.Exhaustive(3), explore.PCT(1, 1000)} {
				found := find(t, c.kind, c.scenario, strategy, explore.WithMaxSteps(100))
				assert.Equal(t, c.preemptions, found.Preemptions)
				assert.Contains(t, found.Error(), c.says)
				assert.Equal(t, found.Error(), find(t, c.kind, c.scenario, explore.Replay(found.Token)).Error())
			}
		})
	}
}

func TestCorrectRegisterPasses(t *testing.T) {
	assert.Equal(t, 3, explore.Check(t, readAndWrite(false, defaultMonitor)).Schedules, "a block is one step")
}

func TestViolationComesFirstAndBlocksAreLabelled(t *testing.T) {
	found := find(t, explore.Violation, readAndWrite(true, defaultMonitor))
	var violation *abshist.Violation
	require.ErrorAs(t, found, &violation)
	assert.Equal(t, abshist.RuleLegal, violation.Rule)

	steps := slices.Clone(found.Steps)
	for i := range steps {
		assert.True(t, strings.HasSuffix(steps[i].File, "/finding_test.go"))
		assert.Positive(t, steps[i].Line)
		steps[i].File, steps[i].Line = "", 0
	}
	assert.Equal(t, []explore.Step{
		{Client: "reader", Op: "Load", Func: "(*register).read"},
		{Client: "writer", Op: "Store", Block: true, Preempts: true, Func: "(*register).write"},
		{Client: "reader", Op: "ghost", Block: true, Func: "ghost.lock"},
	}, steps)
	assert.Regexp(t, `(?s)INV_LIN.*1 preemption.*Store \+ ghost .*<- preempts reader.*replay token: `+found.Token+"$", found.Error())
}

func TestOnlyTheReportedRunSavesItsHistory(t *testing.T) {
	for _, strategy := range []explore.Option{explore.Exhaustive(3), explore.PCT(1, 1000)} {
		dir := t.TempDir()
		t.Setenv("ABSHIST_DIR", dir)
		var violation *abshist.Violation
		require.ErrorAs(t, find(t, explore.Violation, readAndWrite(true, defaultMonitor), strategy), &violation)
		files, err := filepath.Glob(filepath.Join(dir, "*"))
		require.NoError(t, err)
		assert.Equal(t, []string{violation.File}, files)
	}
}

func TestPanicKeepsItsError(t *testing.T) {
	assert.ErrorIs(t, find(t, explore.Panic, one(func(*explore.Run) { panic(io.EOF) })), io.EOF)
}

func TestReportIsSafeForATerminal(t *testing.T) {
	found := find(t, explore.Panic, func(r *explore.Run) {
		r.Go("a\x1b[2J\n", func() {
			step.Yield()
			panic("b\x1b[2J")
		})
	})
	assert.NotContains(t, found.Error(), "\x1b")
	assert.Contains(t, found.Error(), `a\x1b[2J\n`)
}

func TestAbortingRunsDeferredCalls(t *testing.T) {
	var (
		locks              [3]step.Mutex // outlive the runs
		started, completed int
	)
	_ = find(t, explore.LostWakeUp, func(r *explore.Run) {
		for i := range locks {
			r.Go("holder", func() {
				started++
				defer func() {
					step.Yield()
					completed++
				}()
				locks[i].Lock()
				defer locks[i].Unlock()
				step.Wait(nil, nil)
			})
		}
	})
	assert.Equal(t, started, completed)
	for i := range locks {
		assert.True(t, locks[i].TryLock())
	}
}

func TestAbortingEndsAClientThatRecovers(t *testing.T) {
	_ = find(t, explore.LostWakeUp, one(func(*explore.Run) {
		for {
			func() {
				defer func() { _ = recover() }()
				step.Wait(nil, nil)
			}()
		}
	}))
}

func TestAbortingKeepsClientsFromAMonitorThatIsLockedForGood(t *testing.T) {
	_ = find(t, explore.Panic, func(r *explore.Run) {
		var mu step.Mutex
		var inside step.Bool
		m := abshist.NewMonitor()
		g := newGhost(m)
		r.Go("bystander", func() {
			mu.Lock()
			inside.Store(true)
			mu.Unlock()
			m.Stats()
			inside.Store(false)
		})
		r.Go("culprit", func() {
			if g.lock(); inside.Load() {
				panic("boom")
			}
			g.w.Unlock()
		})
	}, explore.PCT(1, 100))
}

func TestEndlessDrawingIsALivelock(t *testing.T) {
	found := find(t, explore.Livelock, one(func(*explore.Run) {
		for heads := true; heads; {
			heads = step.IntN(2) == 0
		}
	}), explore.WithMaxSteps(100))
	assert.ErrorContains(t, found, "bound the loop")
}

func TestCancellationRacesWithAWakeUp(t *testing.T) {
	type outcome struct{ woken, cancelled bool }
	seen := map[outcome]bool{}
	explore.Check(t, func(r *explore.Run) {
		ctx, cancel := context.WithCancel(t.Context())
		wake := make(chan struct{})
		r.Go("sleeper", func() {
			seen[outcome{step.Wait(wake, ctx.Done()), errors.Is(step.Err(ctx), context.Canceled)}] = true
		})
		r.Go("waker", func() { step.Close(wake) })
		r.Go("canceller", func() {
			step.Yield()
			cancel()
		})
	})
	assert.Equal(t, map[outcome]bool{{true, false}: true, {true, true}: true, {false, true}: true}, seen)
}
