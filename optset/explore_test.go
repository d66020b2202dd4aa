//go:build abshist && !race

// The explorer's clients take turns, so the race detector would only slow these tests down.

package optset

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/internal/testbed/effort"
)

// A script is a scenario in words. A page holds 2 to 4 entries, and a bare leaf 2. A word is the letter of
// a [call] and its key, or one of these:
//
//	a  All         fk  From(k)            rk  Range(k, k+30)
//	b  Backward    dk  BackwardFrom(k)    #   Len
//
// An iterator's word may go on with what the loop does at its first key, as in a/-20/+25.
type script struct {
	name        string
	setUp       string
	clients     []string
	preemptions int

	kind   kind // by default a set that searches as for strings, which takes fewer steps than for numbers
	recent int  // for the monitor, if not 0: so few that calls stall

	// leaves is how many the index has after the set-up. If reshapes is set, some schedule must change that.
	leaves   int
	reshapes bool
}

const (
	oneLeaf     = "+10 +20 +30"
	twoLeaves   = oneLeaf + " +40 +50"         // 10 20 30 | 40 50
	threeLeaves = twoLeaves + " +52 +54 +56"   // 10 20 30 | 40 50 52 | 54 56
	fourLeaves  = threeLeaves + " +57 +58 +59" // as many as one branch holds
	fiveLeaves  = fourLeaves + " +60 +61 +62"
)

var (
	numberSet  = setOf(natural[int, none](), shape{})
	stringSet  = setOf(likeStrings[none](), shape{})
	stringMap  = mapOf(likeStrings[int](), shape{})
	mutableSet = setOf(custom[int, none](cmp.Compare[int]), shape{})
	mutableMap = mapOf(custom[int, int](cmp.Compare[int]), shape{})
)

var scripts = []script{
	{name: "same-key", clients: []string{"+1 ?1", "+1", "-1"}, preemptions: 2, leaves: 1},
	{name: "same-gap", clients: []string{"+13 ?12", "+12"}, preemptions: 2, leaves: 1},
	{name: "insert-after-removed", setUp: "+1", clients: []string{"+2 ?2", "-1"}, preemptions: 3, leaves: 1},
	{name: "remove-neighbours", setUp: "+1 +2 +3", clients: []string{"-1 ?2", "-2 ?1", "-2"}, preemptions: 1, leaves: 1},
	{name: "across-leaves", setUp: twoLeaves, clients: []string{"+35", "-30 ?35"}, preemptions: 2, leaves: 2},
	{name: "paper", setUp: "+1 +2 +4", clients: []string{"?2", "?3", "-1 -2 +3"}, preemptions: 1, leaves: 1},
	{name: "counter-example", setUp: "+1 +2", clients: []string{"?2", "-1 -2 ?2"}, preemptions: 3, leaves: 1},
	{name: "stale-hint", setUp: "+1 +2 +3", clients: []string{"-1", "?1 ?1 -2 ?2"}, preemptions: 2, leaves: 1},
	{name: "shifted", setUp: oneLeaf, clients: []string{"?20 ?25 ?15", "+15"}, preemptions: 2, leaves: 1},
	{name: "come-and-go", setUp: "+1 +2 +3", clients: []string{"-2 +2", "+2 ?2"}, preemptions: 2, leaves: 1},

	{name: "split", setUp: oneLeaf + " +40", clients: []string{"+15", "?30 -30"}, preemptions: 2, leaves: 1, reshapes: true},
	{name: "extend-up", setUp: oneLeaf + " +40", clients: []string{"+50", "b +45"}, preemptions: 2, leaves: 1, reshapes: true},
	{name: "beyond", setUp: oneLeaf + " +40", clients: []string{"+50", "?40"}, preemptions: 2, leaves: 1, reshapes: true},
	{name: "extend-down", setUp: oneLeaf + " +40", clients: []string{"+5", "a -10"}, preemptions: 2, leaves: 1, reshapes: true},
	{name: "extend-in-place", setUp: twoLeaves + " +52 +54", clients: []string{"+56", "+57 f55"}, preemptions: 1, leaves: 2, reshapes: true},
	{name: "split-in-place", setUp: twoLeaves + " +52 +54", clients: []string{"+45", "-54"}, preemptions: 2, leaves: 2, reshapes: true},
	{name: "split-an-heir", kind: numberSet, setUp: threeLeaves + " -54 -56 -52 +41 +42", clients: []string{"+43", "?50"}, preemptions: 1, leaves: 2, reshapes: true},
	{name: "merge", setUp: threeLeaves + " -52", clients: []string{"-50", "+55"}, preemptions: 2, leaves: 3, reshapes: true},
	{name: "drop-first", setUp: twoLeaves + " -10 -20 -30", clients: []string{"-40", "+15 <35"}, preemptions: 2, leaves: 2, reshapes: true},
	{name: "drop-last", setUp: twoLeaves + " -40 -50", clients: []string{"-30", "a +45"}, preemptions: 2, leaves: 2, reshapes: true},
	{name: "drop-in-place", setUp: threeLeaves + " -10 -20 -30", clients: []string{"-40", "+15 +16"}, preemptions: 1, leaves: 3, reshapes: true},
	{name: "merge-below", setUp: threeLeaves + " -10 -20 -52", clients: []string{"-40", "+25"}, preemptions: 2, leaves: 3, reshapes: true},
	{name: "empty-out", setUp: twoLeaves + " -10 -20 -50", clients: []string{"-30", "-40"}, preemptions: 2, leaves: 2, reshapes: true},
	{name: "grow", setUp: fourLeaves + " +60 +61 +25", clients: []string{"+62 ?25", "+26 ?62"}, preemptions: 1, leaves: 4, reshapes: true},
	{name: "shrink", setUp: fiveLeaves + " -52 -57", clients: []string{"-50 ?56", "-56 ?40"}, preemptions: 1, leaves: 5, reshapes: true},

	{name: "ceiling", setUp: oneLeaf, clients: []string{"-20 +22", "?20 >20 >15"}, preemptions: 2, leaves: 1},
	{name: "floor", setUp: twoLeaves, clients: []string{"-30 +28", "?30 <30 <35"}, preemptions: 2, leaves: 2},
	{name: "ends", setUp: oneLeaf, clients: []string{"-10 +40", "?10 [ ?40 ] #"}, preemptions: 2, leaves: 1},
	{name: "overtaken", setUp: "+1 +2 +3", clients: []string{">3", "-2 -3 +2 -2"}, preemptions: 2, leaves: 1},
	{name: "range-read", setUp: "+5", clients: []string{"[ <4", "+3 -3"}, preemptions: 2, leaves: 1},
	{name: "stalled", clients: []string{"[ +1", "+3 { ] +2"}, preemptions: 2, recent: 1, leaves: 1},
	{name: "pop-min", setUp: oneLeaf, clients: []string{"{", "+5 ?10 {"}, preemptions: 2, leaves: 1},
	{name: "pop-max", setUp: oneLeaf, clients: []string{"}", "+35 ?30 }"}, preemptions: 2, leaves: 1},
	{name: "pop-seen", setUp: "+1", clients: []string{"{", "?1"}, preemptions: 2, leaves: 1},
	{name: "pop-last", setUp: "+1", clients: []string{"{ +2", "} }"}, preemptions: 2, leaves: 1},

	{name: "all", setUp: twoLeaves, clients: []string{"?20 a", "-20 +35"}, preemptions: 2, leaves: 2},
	{name: "brief-lock-up", setUp: "+10 +40 +45 +50 +55", clients: []string{"r0", "+47"}, preemptions: 3, leaves: 2},
	{name: "brief-lock-down", setUp: twoLeaves, clients: []string{"d10", "+35"}, preemptions: 3, leaves: 2},
	{name: "from", setUp: oneLeaf, clients: []string{"f30/+33", "-20"}, preemptions: 2, leaves: 1},
	{name: "range", setUp: twoLeaves, clients: []string{"r10/-10/-20", "+25"}, preemptions: 1, leaves: 2},
	{name: "backward", setUp: twoLeaves, clients: []string{"b/-40", "+15"}, preemptions: 2, leaves: 2},
	{name: "backward-from", setUp: oneLeaf, clients: []string{"d10/+3", "-20"}, preemptions: 2, leaves: 1},

	{name: "strict", setUp: oneLeaf, clients: []string{"-20 +20", "(20 )20 (30"}, preemptions: 2, leaves: 1},
	{name: "pop-due", setUp: "+10 +20", clients: []string{"|10 |10", "-10 +5"}, preemptions: 2, leaves: 1},

	{name: "pass-on", kind: mutableSet, setUp: twoLeaves, clients: []string{"-30", "+25 <35"}, preemptions: 2, leaves: 2},
	{name: "pass-on-loops", kind: mutableSet, setUp: twoLeaves, clients: []string{"-30", "f20 d40"}, preemptions: 2, leaves: 2},
	{name: "pass-on-to-full", kind: mutableSet, setUp: twoLeaves + " +52 +54", clients: []string{"-30", "?30 +35"}, preemptions: 1, leaves: 2, reshapes: true},
	{name: "pass-on-above", kind: mutableSet, setUp: fiveLeaves, clients: []string{"-56", "+55 ?56"}, preemptions: 1, leaves: 5},
	{name: "last-of-first-to-full", kind: mutableSet, setUp: twoLeaves + " +52 +54 -10 -20", clients: []string{"{", "+15 ?30"}, preemptions: 1, leaves: 2},
	{name: "last-of-first", kind: mutableSet, setUp: twoLeaves + " -10 -20", clients: []string{"{", "+15 <35"}, preemptions: 2, leaves: 2, reshapes: true},

	{name: "store", kind: stringMap, setUp: oneLeaf, clients: []string{"~20 ?20", "~20 ?20"}, preemptions: 2, leaves: 1},
	{name: "store-new", kind: stringMap, clients: []string{"=1 !1", "+1 ?1"}, preemptions: 2, leaves: 1},
	{name: "store-beside", kind: stringMap, setUp: oneLeaf, clients: []string{"=20", "+25 -30 ?25"}, preemptions: 2, leaves: 1},
	{name: "store-across", kind: stringMap, setUp: twoLeaves, clients: []string{"=30", "=40 ?40"}, preemptions: 2, leaves: 2},
	{name: "store-split", kind: stringMap, setUp: oneLeaf + " +40", clients: []string{"+15", "=30 ?30"}, preemptions: 1, leaves: 1, reshapes: true},
	{name: "store-passed-on", kind: mutableMap, setUp: twoLeaves, clients: []string{"!30", "~30"}, preemptions: 2, leaves: 2},
	{name: "load", kind: stringMap, setUp: oneLeaf, clients: []string{"?20 ?20", "=10 =20 -20"}, preemptions: 2, leaves: 1},
	{name: "load-or-store", kind: stringMap, setUp: "+1 +2", clients: []string{"+2 -2", "=1 -2 =2"}, preemptions: 2, leaves: 1},
	{name: "update", kind: stringMap, clients: []string{"*1 *1", "*1 ?1"}, preemptions: 2, leaves: 1},
	{name: "update-away", kind: stringMap, setUp: "+1", clients: []string{"_2 ^2", "^2 =1 =2"}, preemptions: 2, leaves: 1},
	{name: "entries", kind: stringMap, setUp: oneLeaf, clients: []string{"=20 =10", "<25 )10 [ (30"}, preemptions: 2, leaves: 1},
	{name: "pop-entries", kind: stringMap, setUp: "+1 +2", clients: []string{"=1 =2", "|1 }"}, preemptions: 2, leaves: 1},
	{name: "loop-entries", kind: stringMap, setUp: oneLeaf, clients: []string{"?20 a/=30 b", "=20"}, preemptions: 2, leaves: 1},
	{name: "loop-past-store", kind: stringMap, setUp: oneLeaf + " -10", clients: []string{"a/[", "=30"}, preemptions: 3, leaves: 1},
	{name: "stalled-store", kind: stringMap, clients: []string{"?1 =1", "=1 =1 { =2"}, preemptions: 2, recent: 1, leaves: 1},
}

// A play is one run of a script. Clients take turns, so its fields need no lock.
type play struct {
	*explore.Run
	subject subject
	values  int // how many have been handed out

	// states has the list after each commitment point that changed it. The monitor has no events for
	// iteration and Len, so those are checked against these.
	states []contents
}

func (p *play) observe(c abshist.Commitment) {
	if c.Kind != abshist.CommitComplete {
		return
	}
	if now := p.subject.list(); !slices.Equal(now, p.states[len(p.states)-1]) {
		p.states = append(p.states, now)
	}
}

func (p *play) perform(word string) {
	start := len(p.states) - 1
	word, body, _ := strings.Cut(word, "/")
	k, _ := strconv.Atoi(word[1:])
	switch letter := word[0]; letter {
	case 'a':
		p.iterate(p.subject.loop(letter, 0, 0), 0, beyond, body)
	case 'f':
		p.iterate(p.subject.loop(letter, k, 0), k, beyond, body)
	case 'r':
		p.iterate(p.subject.loop(letter, k, k+30), k, k+30, body)
	case 'b':
		p.iterate(p.subject.loop(letter, 0, 0), beyond, -1, body)
	case 'd':
		p.iterate(p.subject.loop(letter, k, 0), k, -1, body)
	case '#': // scripts have one other client, with at most one update that overlaps and has not committed
		length := p.subject.Len()
		if off := length - len(p.states[start]); max(off, -off) > len(p.states[start:]) {
			p.Fatalf("Len is %d during %v", length, p.states[start:])
		}
	default:
		p.values++
		p.subject.do(p.subject.draw(letter, k, 100*p.values))
	}
}

// beyond is above the keys of all scripts.
const beyond = 64

// iterate runs a loop that should yield the keys from next towards end, which is left out. Since the loop
// body last ran, an entry that it yields must have been present, and a key that it passes over must have been absent.
func (p *play) iterate(entries iter.Seq2[int, int], next, end int, body string) {
	start, direction := len(p.states)-1, cmp.Compare(end, next)
	had := func(k, v int) bool {
		return slices.ContainsFunc(p.states[start:], func(state contents) bool { return state.valueOf(k) == v })
	}
	passTo := func(k int) {
		for ; direction*next < direction*k; next += direction {
			if !had(next, 0) {
				p.Fatalf("the loop misses %d", next)
			}
		}
	}
	for k, v := range entries {
		if direction*k < direction*next || direction*k >= direction*end || v == 0 || !had(k, v) {
			p.Fatalf("the loop yields %d with %d, which is not due", k, v)
		}
		passTo(k)
		for word := range strings.FieldsFuncSeq(body, func(r rune) bool { return r == '/' }) {
			p.perform(word)
		}
		next, start, body = k+direction, len(p.states)-1, ""
	}
	passTo(end)
}

// check explores s, and makes sure that it exercises the index as it claims to.
func (s script) check(t *testing.T, kind kind, opts ...explore.Option) explore.Result {
	reshaped := false
	result := explore.Check(t, func(r *explore.Run) {
		p := &play{Run: r, states: []contents{nil}}
		p.subject = kind(WithMonitor(abshist.NewMonitor(abshist.OnCommit(p.observe), abshist.WithRecent(cmp.Or(s.recent, 128)))))
		client := func(words string) func() {
			return func() {
				for word := range strings.FieldsSeq(words) {
					p.perform(word)
				}
			}
		}
		client(s.setUp)()
		leaves := p.subject.soundLeaves(r)
		if s.leaves != 0 {
			require.Equal(r, s.leaves, leaves)
		}
		for i, words := range s.clients {
			r.Go(fmt.Sprintf("%c [%s]", 'A'+i, words), client(words))
		}
		r.Finally(func() {
			p.perform("a")
			require.Len(r, p.states[len(p.states)-1], p.subject.Len())
			reshaped = p.subject.soundLeaves(r) != leaves || reshaped
		})
	}, opts...)
	assert.True(t, reshaped || !s.reshapes, "no schedule splits or merges a leaf")
	return result
}

func TestEverySchedule(t *testing.T) {
	for _, s := range scripts {
		t.Run(s.name, func(t *testing.T) {
			if s.kind == nil {
				s.kind = stringSet
			}
			assert.True(t, s.check(t, s.kind, explore.Exhaustive(effort.Scale(1, s.preemptions))).Exhausted)
		})
	}
}

// Each script is also one for a map with mutable keys, though its leaves may then split and merge elsewhere.
func TestEveryScheduleOfAMap(t *testing.T) {
	for _, s := range scripts {
		t.Run(s.name, func(t *testing.T) {
			s.leaves, s.reshapes = 0, false
			assert.True(t, s.check(t, mutableMap, explore.Exhaustive(effort.Scale(1, min(2, s.preemptions)))).Exhausted)
		})
	}
}

var crowds = []script{
	{name: "one-key", clients: []string{"+1 -1 +1", "-1 +1 ?1", "?1 ?1 -1", "+1 -1 ?1"}},
	{name: "empty-first-leaf", setUp: twoLeaves + " -10 -20 -30", clients: []string{"{ ?40", "+15 -15 +17 +18 +19", "+16 -16 |20 +14 +13"}, reshapes: true},
	{name: "growing", setUp: twoLeaves, clients: []string{"+4 +3 +2 +1 ?54", "+51 +52 +53 +54 ?1", "+21 +22 -20 -30", "a <25 ] d45"}, reshapes: true},
	{name: "shrinking", setUp: fiveLeaves, clients: []string{"{ { { { |52", "} } } }", "-52 +45 -56 +20", "b >35 ] )50 f50"}, recent: 2, reshapes: true},
}

var mapCrowds = []script{
	{name: "one-entry", clients: []string{"=1 _1 *1", "~1 ^1 ?1", "?1 |1 !1", "+1 *1 ]"}, recent: 2},
	{name: "stores", setUp: threeLeaves, clients: []string{"=30 ~40 *52 =54", "!30 _52 ^35 ^36", "|20 =20 { =10", "a (40 )30 b"}, reshapes: true},
}

func TestRandomSchedules(t *testing.T) {
	schedules := effort.Scale(400, 2000)
	if testing.Short() {
		schedules = 100
	}
	run := func(name string, kind kind, scripts []script) {
		for _, s := range scripts {
			t.Run(name+"/"+s.name, func(t *testing.T) { s.check(t, kind, explore.PCT(1, schedules), explore.WithDepth(5)) })
		}
	}
	run("New", numberSet, crowds)
	run("NewFunc", mutableSet, crowds)
	run("NewMap", mapOf(natural[int, int](), shape{}), mapCrowds)
	run("NewMapFunc", mutableMap, mapCrowds)
}
