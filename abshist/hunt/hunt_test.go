package hunt_test

import (
	"fmt"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/hunt"
	"github.com/commitpoint/commitpoint/abshist/step"
)

func correctQueue() hunt.QueueOps { return new(list).queue() }
func racyQueue() hunt.QueueOps    { return (&list{racy: true}).queue() }

func TestCorrectStructuresPassAndTheLogNamesTheMode(t *testing.T) {
	mode := `ran 10 plans on real goroutines: \d+ runs`
	if abshist.Enabled {
		mode = `explored 24 plans in \d+ schedules: [1-9]\d* exhausted up to 2 preemptions, [1-9]\d* sampled by PCT`
	}
	assert.Regexp(t, mode, passes(t, hunt.Queue, correctQueue))
	assert.Regexp(t, mode, passes(t, hunt.Stack, func() hunt.StackOps { return new(list).stack() }))
	assert.Regexp(t, mode, passes(t, hunt.Set, func() hunt.SetOps { return new(list).set() }))
}

func TestFailureIsShrunkAndReported(t *testing.T) {
	report := finds(t, hunt.Queue, racyQueue)
	assert.Contains(t, report, "hunt: found a history that is not linearizable")
	assertShrunk(t, `\n  before: +Enqueue\(\d+\)\n  client 1: Dequeue\(\)\n  client 2: Dequeue\(\)\n\n`, report)
	assert.Regexp(t, `time ->(?s).*! +\d +\[=*\] +#\d+ Dequeue\(\): \d+.*abshist: linearizability: `, report)
	assert.Contains(t, report, "-run '^TestFailureIsShrunkAndReported$'")
	if abshist.Enabled {
		assert.Regexp(t, `with 1 preemption:\n +1 +client \d +call Dequeue\(\)\n +2 +client \d +Lock v1 +hunt/helpers_test.go`, report)
	}

	assertShrunk(t, `client 1: Pop\(\)\n  client 2: Pop\(\)\n\n`,
		finds(t, hunt.Stack, func() hunt.StackOps { return (&list{racy: true}).stack() }))
	assertShrunk(t, `client 1: \w+\(\d+\)\n  client 2: \w+\(\d+\)\n\n`,
		finds(t, hunt.Set, func() hunt.SetOps { return (&list{racy: true}).set() }))
}

func TestReplay(t *testing.T) {
	report := finds(t, hunt.Queue, racyQueue)
	token := tokenOf(t, report)
	t.Setenv("ABSHIST_REPLAY", token)
	again := finds(t, hunt.Queue, racyQueue)
	assert.Equal(t, token, tokenOf(t, again))
	if abshist.Enabled {
		assert.Contains(t, again, "1 plan in 1 schedule")
		assert.Equal(t, report[strings.Index(report, "before:"):], again[strings.Index(again, "before:"):])
		assert.Contains(t, passes(t, hunt.Queue, correctQueue, hunt.WithTime(time.Second)), "explored afresh")
	}

	assert.Contains(t, finds(t, hunt.Set, func() hunt.SetOps { return new(list).set() }), "a hunt with other operations")
	plan, _, _ := strings.Cut(token, ".")
	for _, bad := range []string{"oops\x1b", "h1-", plan[3:], plan[:len(plan)/2], plan[:len(plan)-3]} {
		t.Setenv("ABSHIST_REPLAY", bad)
		assert.Regexp(t, `^hunt: ABSHIST_REPLAY: "[^\x1b]*" is malformed`, finds(t, hunt.Queue, racyQueue))
	}
}

func TestExplorationFollowsItsSeed(t *testing.T) {
	needTag(t)
	explored := func(seed uint64) string {
		return strings.Join(strings.Fields(passes(t, hunt.Queue, correctQueue, hunt.WithSeed(seed)))[5:11], " ")
	}
	assert.Equal(t, explored(7), explored(7))
	assert.NotEqual(t, explored(7), explored(8))
}

func TestBugWithoutConcurrencyIsSaidToBeOne(t *testing.T) {
	report := finds(t, hunt.Queue, func() hunt.QueueOps {
		l := new(list)
		return hunt.QueueOps{Enqueue: l.add, Dequeue: l.last}
	})
	assert.Contains(t, report, "One client is enough")
	assert.NotContains(t, report, "client 2")
	assert.Contains(t, report, "Recorded history: queue (3 events)", "two enqueues and a dequeue")
}

// A table loses an insert that comes while it grows, which it first does at the given size.
func growingSet(size int) func() hunt.SetOps {
	return func() hunt.SetOps {
		var mu step.Mutex
		keys := map[int]bool{}
		return hunt.SetOps{
			Contains: func(k int) bool { mu.Lock(); defer mu.Unlock(); return keys[k] },
			Insert: func(k int) bool {
				mu.Lock()
				defer mu.Unlock()
				if keys[k] {
					return false
				}
				if keys[k] = true; len(keys) == size {
					bigger := map[int]bool{}
					for k := range keys {
						bigger[k] = true
					}
					mu.Unlock()
					for range 10 {
						window()
					}
					mu.Lock()
					keys = bigger
				}
				return true
			},
		}
	}
}

func TestPlansReachAResize(t *testing.T) {
	needTag(t)
	assertShrunk(t, `before: +Insert\(\d+\) \.\.\. Insert\(\d+\) \[76 calls\]\n  client 1: Insert\(\d+\)\n  client 2: Insert\(\d+\)\n  after: +\w+\(\d+\)\n`,
		finds(t, hunt.Set, growingSet(77)))
}

func TestPlansOnGoroutinesFillAStructure(t *testing.T) {
	var crowded atomic.Int64 // how many structures have held more than a few calls can insert
	listen(t, hunt.Stack, func() hunt.StackOps {
		var pushes atomic.Int64
		return hunt.StackOps{Push: func(int) {
			if pushes.Add(1) == 32 {
				crowded.Add(1)
			}
		}}
	}, hunt.WithGoroutines(), hunt.WithPlans(24))
	assert.Greater(t, crowded.Load(), int64(1), "the first, fixed plan fills one")
}

func TestPanicIsAFinding(t *testing.T) {
	report := finds(t, hunt.Stack, func() hunt.StackOps {
		var inside atomic.Int64
		return hunt.StackOps{Push: func(int) {
			if window(); inside.Add(1) > 1 {
				panic("crowded\x1b[2J")
			}
			window()
			inside.Add(-1)
		}}
	})
	assert.Regexp(t, `(?s)^hunt: found a panic.*client 2: Push.*crowded\\x1b.*hunt_test.go:\d+`, report)

	assert.Contains(t, finds(t, hunt.Stack, func() hunt.StackOps {
		return hunt.StackOps{Push: func(int) { runtime.Goexit() }}
	}), "Goexit was called")
}

func TestDeadlockIsAFinding(t *testing.T) {
	report := finds(t, hunt.Set, func() hunt.SetOps {
		var a, b step.Mutex
		both := func(first, second *step.Mutex) func(int) bool {
			return func(int) bool {
				first.Lock()
				defer first.Unlock()
				window()
				second.Lock()
				defer second.Unlock()
				return false
			}
		}
		return hunt.SetOps{Remove: both(&a, &b), Contains: both(&b, &a)}
	}, hunt.WithPatience(time.Second/2))
	assert.Regexp(t, `(?s)^hunt: found a (hang|deadlock).*client 2: .*\[- .*hunt_test.go:\d+`, report)
}

func TestCodeWithoutStepsRunsOnGoroutines(t *testing.T) {
	log := passes(t, hunt.Stack, func() hunt.StackOps { return hunt.StackOps{Push: func(int) { runtime.Gosched() }} }, hunt.WithPlans(4))
	assert.Regexp(t, `hunt: passed with seed 1, ran \d+ plans on real goroutines`, log)
	assert.Equal(t, abshist.Enabled, strings.Contains(log, "the explorer cannot look inside Push"))

	assert.NotContains(t, passes(t, hunt.Queue, correctQueue, hunt.WithGoroutines(), hunt.WithPlans(4)), "explored")
}

func TestOperationWithoutStepsIsNotLeftToTheExplorer(t *testing.T) {
	report := finds(t, hunt.Set, func() hunt.SetOps {
		var keys sync.Map
		return hunt.SetOps{
			Contains: func(k int) bool { step.Yield(); _, ok := keys.Load(k); return ok },
			Insert: func(k int) bool {
				_, ok := keys.Load(k)
				runtime.Gosched()
				keys.Store(k, nil)
				return !ok
			},
		}
	}, hunt.WithPlans(40))
	assert.Contains(t, report, "on real goroutines")
	assert.Equal(t, abshist.Enabled, strings.Contains(report, "the explorer cannot look inside Insert:"))
}

func TestNondeterministicStructureFallsBackToGoroutines(t *testing.T) {
	needTag(t)
	var runs atomic.Int64
	log := passes(t, hunt.Stack, func() hunt.StackOps {
		n := runs.Add(1)%3 + 1
		return hunt.StackOps{Push: func(int) {
			for range n {
				window()
			}
		}}
	})
	assert.Regexp(t, `(?s)on real goroutines.*not deterministic`, log)
}

func TestAPassSaysThatDataRacesWentUnseen(t *testing.T) {
	log := passes(t, hunt.Queue, correctQueue, hunt.WithPlans(2))
	assert.Equal(t, abshist.Enabled && !hunt.RaceDetector, strings.Contains(log, "-race finds"))
}

func TestASearchThatTheClockCutShortSaysSo(t *testing.T) {
	needTag(t)
	synctest.Test(t, func(t *testing.T) {
		l := listen(t, hunt.Stack, func() hunt.StackOps {
			time.Sleep(time.Second / 10)
			return new(list).stack()
		})
		assert.Regexp(t, `(?s)passed.*ran out after \d% of its usual steps`, l.log)
	})
	assert.NotContains(t, passes(t, hunt.Queue, correctQueue), "ran out")
}

func TestNoOverlapIsNoPass(t *testing.T) {
	l := listen(t, hunt.Queue, correctQueue, hunt.WithPlans(3), hunt.WithOneClient("Enqueue", "Dequeue"))
	assert.Contains(t, l.skip, "no verdict")
	assert.Empty(t, l.log+l.fatal)
	assert.Equal(t, strings.Contains(l.skip, "on real goroutines"), strings.Contains(l.skip, "calls overlapped in fewer than"))
}

func TestConfinedOperationsHaveOneClient(t *testing.T) {
	needTag(t)
	passes(t, hunt.Queue, racyQueue, hunt.WithOneClient("Dequeue"), hunt.WithPlans(60))
	_ = finds(t, hunt.Queue, racyQueue, hunt.WithOneClient("Enqueue"))
}

func TestMisuse(t *testing.T) {
	for says, report := range map[string]string{
		"fresh is nil":                        finds(t, hunt.Queue, nil),
		"the set has no operation":            finds(t, hunt.Set, func() hunt.SetOps { return hunt.SetOps{} }),
		"the Capacity is -1":                  finds(t, hunt.Queue, (&list{capacity: -1}).queue),
		"needs a Queue with a Capacity":       finds(t, hunt.Queue, correctQueue, hunt.WithStrictCapacity()),
		"WithModel is for Custom":             finds(t, hunt.Queue, correctQueue, hunt.WithModel(func() hunt.Ops { return nil })),
		"the operations are Enqueue, Dequeue": finds(t, hunt.Queue, correctQueue, hunt.WithOneClient("Push")),
		"names Dequeue twice":                 finds(t, hunt.Queue, correctQueue, hunt.WithOneClient("Dequeue", "Dequeue")),
	} {
		assert.Regexp(t, "^hunt: .*"+says, report)
	}
	for i, misuse := range []func(){
		func() { hunt.WithTime(0) },
		func() { hunt.WithPlans(-1) },
		func() { hunt.WithPatience(0) },
		func() { hunt.WithOneClient() },
		func() { hunt.WithModel(nil) },
	} {
		func() {
			defer func() { require.Regexp(t, "^hunt: .*; pass ", fmt.Sprint(recover()), i) }()
			misuse()
		}()
	}
}
