package optset

import (
	"cmp"
	"fmt"
	"iter"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/internal/testbed/effort"
)

// A job is a key that its owner changes.
type job struct {
	due, id int
	out     atomic.Bool // its removal has returned
}

func byDue(a, b *job) int { return cmp.Or(cmp.Compare(a.due, b.due), cmp.Compare(a.id, b.id)) }

func TestNoCallComparesWithAKeyThatWasRemovedBeforeIt(t *testing.T) {
	for name, sh := range shapes {
		for _, n := range []int{1, 10, 100, 1000} {
			t.Run(fmt.Sprint(name, "/", n), func(t *testing.T) {
				m := withShape(NewMapFunc[*job, int](func(a, b *job) int {
					if a.out.Load() || b.out.Load() {
						t.Fatal("a comparison with a removed key")
					}
					return byDue(a, b)
				}), sh)
				rng, in, out := rand.New(rand.NewPCG(1, uint64(n))), []*job{}, []*job{}
				for id := range n {
					out = append(out, &job{id: id})
				}
				for step := range scaled(effort.Scale(16_000, 100_000)) {
					if growing := step/(2*n)%2 == 0; len(in) == 0 || len(out) > 0 && rng.IntN(4) > 0 == growing {
						j := out[0]
						j.due = rng.IntN(n) + step*(step/1000%3-1)
						j.out.Store(false)
						_, loaded := m.LoadOrStore(j, j.id)
						require.False(t, loaded)
						i, _ := slices.BinarySearchFunc(in, j, byDue)
						in, out = slices.Insert(in, i, j), out[1:]
						continue
					}
					i, id := rng.IntN(len(in)), 0
					switch step / 300 % 3 {
					case 0:
						id, _ = m.LoadAndDelete(in[i])
					case 1:
						i = 0
						_, id, _ = m.PopMin()
					default:
						i = len(in) - 1
						_, id, _ = m.PopMax()
					}
					require.Equal(t, in[i].id, id)
					probe := &job{due: in[i].due, id: id}
					in[i].out.Store(true)
					out = append(out, in[i])
					in = slices.Delete(in, i, i+1)
					m.Floor(probe)
					m.Higher(probe)
					for range m.From(probe) {
						break
					}
					for range m.BackwardFrom(probe) {
						break
					}
				}
				assert.Equal(t, len(in), m.Len())
			})
		}
	}
}

// Lookups and updates run at once. Only a removal waits for them, so no call overlaps it.
func TestRemoveChangeInsertAmongOtherGoroutines(t *testing.T) {
	const clients, each = 3, 40
	s := withShape(NewFunc(func(a, b *job) int {
		if rand.IntN(16) == 0 {
			runtime.Gosched()
		}
		return byDue(a, b)
	}), tinyShape)
	var removal sync.RWMutex
	together(clients, 1, func(id int, rng *rand.Rand) {
		jobs := make([]job, each)
		for step := range scaled(4000) {
			j := &jobs[step%each]
			removal.Lock()
			if step >= each {
				assert.True(t, s.Remove(j))
			}
			removal.Unlock()
			j.due, j.id = rng.IntN(100), id*each+step%each
			removal.RLock()
			assert.True(t, s.Insert(j) && s.Contains(j))
			s.Floor(&job{due: rng.IntN(100)})
			removal.RUnlock()
		}
	})
	assert.Equal(t, clients*each, s.Len())
	requireSoundIndex(t, s)
}

// Any result may be wrong after such a change, but each call must end, and a panic must name the cause.
func TestAKeyThatIsChangedWhilePresentIsNamed(t *testing.T) {
	runs, noticed := scaled(effort.Scale(400, 2500)), 0
	for seed := range uint64(runs) {
		rng, comparisons := rand.New(rand.NewPCG(seed, 1)), 0
		m := withShape(NewMapFunc[*job, int](func(a, b *job) int {
			if comparisons++; comparisons > 2_000_000 {
				t.Fatalf("seed %d: a call hangs", seed)
			}
			return byDue(a, b)
		}), []shape{tinyShape, newShape()}[seed%2])
		jobs := make([]job, 5<<(seed%7))
		for i := range jobs {
			jobs[i].due, jobs[i].id = rng.IntN(1000), i
			m.Store(&jobs[i], i)
		}
		func() {
			defer func() {
				if r := recover(); r != nil {
					noticed++
					if v, ok := r.(*abshist.Violation); ok {
						require.Equal(t, abshist.RuleKeyChanged, v.Rule, "seed %d: %v", seed, v)
					} else {
						require.Equal(t, keyChanged, r, "seed %d", seed)
					}
				}
			}()
			for step := range 300 {
				if step%(1+int(seed%50)*6) == 0 {
					jobs[rng.IntN(len(jobs))].due = rng.IntN(1000)
				}
				misuseStep(t, m, &jobs[rng.IntN(len(jobs))], rng.IntN(12))
			}
			for range m.Len() {
				_, _, ok := m.PopMin()
				require.True(t, ok, "seed %d: no entry may be lost", seed)
			}
		}()
	}
	assert.Greater(t, noticed, runs/2)
}

func misuseStep(t *testing.T, m *Map[*job, int], j *job, choice int) {
	switch choice {
	case 0, 1, 2:
		m.Store(j, 0)
	case 3, 4:
		m.Delete(j)
	case 5:
		m.Update(j, func(_ int, present bool) (int, bool) { return 0, !present })
	case 6:
		m.PopMinUpTo(j)
	case 7:
		m.PopMax()
	case 8:
		m.Lower(j)
		m.Ceiling(j)
	default:
		entries, yielded := m.From(j), 0
		if choice == 9 {
			entries = m.BackwardFrom(j)
		}
		for range entries {
			if yielded++; yielded > 100*patience {
				t.Fatal("a loop never ends")
			}
		}
	}
}

func TestAComparatorThatIsNoOrderHangsNoCall(t *testing.T) {
	for name, compare := range map[string]func(a, b int) int{
		"it overflows":       func(a, b int) int { return a - b },
		"it never returns 0": func(a, b int) int { return 1 - 2*count(a < b) },
		"either field is less": func(a, b int) int {
			if a < b || uint8(a) < uint8(b) {
				return -1
			}
			return count(a != b)
		},
	} {
		for seed := range uint64(effort.Scale(30, 250)) {
			rng, comparisons := rand.New(rand.NewPCG(seed, 1)), 0
			m := withShape(NewMapFunc[int, int](func(a, b int) int {
				if comparisons++; comparisons > 2_000_000 {
					panic("a call hangs")
				}
				return compare(a, b)
			}, WithMonitor(quietMonitor())), []shape{tinyShape, newShape()}[seed%2])
			require.PanicsWithValue(t, keyChanged, func() {
				for {
					k := int(rng.Uint64())
					mapSubject{m}.do(call{mapOps[rng.IntN(len(mapOps))], k, 1})
					if rng.IntN(8) == 0 {
						for range []iter.Seq2[int, int]{m.From(k), m.BackwardFrom(k)}[rng.IntN(2)] {
						}
					}
				}
			}, "%s, seed %d", name, seed)
		}
	}
}

// An insert shifts a leaf's positions, so one that a search takes for live may by then be a dead slot's.
func TestASearchThatAnInsertOvertakesComparesWithNoRemovedKey(t *testing.T) {
	var meanwhile func()
	removed := false
	s := NewFunc(func(a, b int) int {
		assert.False(t, removed && (a%2 == 1 || b%2 == 1), "%d is compared with %d", a, b)
		if f := meanwhile; f != nil {
			meanwhile = nil
			f()
		}
		return cmp.Compare(a, b)
	})
	filled(s, upTo(40)...)
	for k := 1; k < 40; k += 2 {
		s.Remove(k)
	}
	removed, meanwhile = true, func() { s.Insert(-2) }
	assert.Equal(t, []int{34, 36, 38}, slices.Collect(s.From(34)))
}

func TestAStoreThatAChangedKeyMisleadsLeavesTheLeafACopyOfTheList(t *testing.T) {
	const n = 12
	for changed := range n {
		for stored := range n {
			m, jobs := NewMapFunc[*job, int](byDue, WithMonitor(quietMonitor())), make([]job, n)
			for i := range jobs {
				jobs[i].due = i
				m.Store(&jobs[i], 0)
			}
			func() {
				defer func() { assert.Contains(t, []any{nil, keyChanged}, recover()) }()
				m.Update(&jobs[stored], func(int, bool) (int, bool) {
					if m.Len() == n { // the leaf changes, so it is searched again under its lock
						m.Store(&job{due: n}, 0)
						jobs[changed].due = stored
					}
					return 1, true
				})
			}()
			node := m.head
			for _, member := range m.appendMembers(nil, m.first.Load()) {
				node = node.next.Load()
				require.True(t, member.node == node && member.key == node.key, "%d changed to %d", changed, stored)
			}
		}
	}
}

// quietMonitor leaves misuse to the release code.
func quietMonitor() *abshist.Monitor {
	return abshist.NewMonitor(abshist.OnViolation(func(*abshist.Violation) {}))
}
