//go:build abshist && !race

// The explorer's clients take turns, so the race detector would only slow these tests down.

package optset

import (
	"cmp"
	"fmt"
	"iter"
	"math/bits"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/explore"
)

// A script is a scenario in words. A page holds 2 to 4 entries, and a bare leaf 2.
//
//	+k  Insert      <k  Floor      [  Min    {  PopMin    a   All         b   Backward
//	-k  Remove      >k  Ceiling    ]  Max    }  PopMax    fk  From(k)     dk  BackwardFrom(k)
//	?k  Contains    #   Len                               rk  Range(k, k+30)
//
// An iterator's word may go on with what the loop does at its first key, as in a/-20/+25.
type script struct {
	name        string
	setUp       string
	clients     []string
	preemptions int

	recent int // for the monitor, if not 0: so few that calls stall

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

var scripts = []script{
	{name: "same-key", clients: []string{"+1 ?1", "+1", "-1"}, preemptions: 2, leaves: 1},
	{name: "same-gap", clients: []string{"+13 ?12", "+12"}, preemptions: 2, leaves: 1},
	{name: "insert-after-removed", setUp: "+1", clients: []string{"+2 ?2", "-1"}, preemptions: 3, leaves: 1},
	{name: "remove-neighbours", setUp: "+1 +2 +3", clients: []string{"-1 ?2", "-2 ?1", "-2"}, preemptions: 1, leaves: 1},
	{name: "across-leaves", setUp: twoLeaves, clients: []string{"+35", "-30 ?35"}, preemptions: 2, leaves: 2},
	{name: "paper", setUp: "+1 +2 +4", clients: []string{"?2", "?3", "-1 -2 +3"}, preemptions: 1, leaves: 1},
	{name: "counter-example", setUp: "+1 +2", clients: []string{"?2", "-1 -2 ?2"}, preemptions: 3, leaves: 1},
	{name: "stale-hint", setUp: "+1 +2 +3", clients: []string{"-1", "?1 ?1 -2 ?2"}, preemptions: 2, leaves: 1},
	{name: "come-and-go", setUp: "+1 +2 +3", clients: []string{"-2 +2", "+2 ?2"}, preemptions: 2, leaves: 1},

	{name: "split", setUp: oneLeaf + " +40", clients: []string{"+15", "?30 -30"}, preemptions: 2, leaves: 1, reshapes: true},
	{name: "extend-up", setUp: oneLeaf + " +40", clients: []string{"+50", "b +45"}, preemptions: 2, leaves: 1, reshapes: true},
	{name: "extend-down", setUp: oneLeaf + " +40", clients: []string{"+5", "a -10"}, preemptions: 2, leaves: 1, reshapes: true},
	{name: "extend-in-place", setUp: twoLeaves + " +52 +54", clients: []string{"+56", "+57 f55"}, preemptions: 1, leaves: 2, reshapes: true},
	{name: "split-in-place", setUp: twoLeaves + " +52 +54", clients: []string{"+45", "-54"}, preemptions: 2, leaves: 2, reshapes: true},
	{name: "split-an-heir", setUp: threeLeaves + " -54 -56 -52 +41 +42", clients: []string{"+43", "?50"}, preemptions: 1, leaves: 2, reshapes: true},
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
}

// A play is one run of a script. Clients take turns, so its fields need no lock.
type play struct {
	*explore.Run
	set *Set[int]

	// states has the set's keys, as bits, after each commitment point that changed them. The monitor
	// has no events for iteration and Len, so those are checked against these.
	states []uint64
}

func (p *play) observe(c abshist.Commitment) {
	var changed string
	switch e := c.Event; {
	case c.Kind != abshist.CommitComplete:
	case e.Op == abshist.PopMin, e.Op == abshist.PopMax:
		changed = e.Result
	case e.Op != abshist.Contains && e.Result == "true":
		changed = e.Arg
	}
	if k, err := strconv.Atoi(changed); err == nil {
		p.states = append(p.states, p.states[len(p.states)-1]^1<<k)
	}
}

func (p *play) perform(word string) {
	start := len(p.states) - 1
	word, body, _ := strings.Cut(word, "/")
	k, _ := strconv.Atoi(word[1:])
	from, upTo := ^uint64(0)<<k, uint64(2)<<k-1
	switch word[0] {
	case 'a':
		p.iterate(p.set.All(), ^uint64(0), '[', body)
	case 'f':
		p.iterate(p.set.From(k), from, '[', body)
	case 'r':
		p.iterate(p.set.Range(k, k+30), from&^(from<<30), '[', body)
	case 'b':
		p.iterate(p.set.Backward(), ^uint64(0), ']', body)
	case 'd':
		p.iterate(p.set.BackwardFrom(k), upTo, ']', body)
	case '#': // scripts have one other client, with at most one update that overlaps and has not committed
		length := p.set.Len()
		if off := length - bits.OnesCount64(p.states[start]); max(off, -off) > len(p.states[start:]) {
			p.Fatalf("Len is %d during %b", length, p.states[start:])
		}
	default:
		call{word[0], k}.on(p.set)
	}
}

// iterate runs a loop that should yield the keys ahead, from one end. Since the loop body last ran,
// a key that it yields must have been present, and one that it passes over must have been absent.
func (p *play) iterate(keys iter.Seq[int], ahead uint64, end byte, body string) {
	start := len(p.states) - 1
	advance := func(yielded, passed uint64) {
		ever, always := uint64(0), ^uint64(0)
		for _, state := range p.states[start:] {
			ever, always = ever|state, always&state
		}
		if yielded&^(ahead&ever) != 0 {
			p.Fatalf("the loop yields %d, which is not due", bits.TrailingZeros64(yielded))
		}
		if missed := passed & ahead & always; missed != 0 {
			p.Fatalf("the loop misses %d", bits.TrailingZeros64(missed))
		}
		ahead &^= yielded | passed
	}
	for k := range keys {
		passed := uint64(1)<<k - 1
		if end == ']' {
			passed = ^uint64(1) << k
		}
		advance(1<<k, passed)
		for word := range strings.FieldsFuncSeq(body, func(r rune) bool { return r == '/' }) {
			p.perform(word)
		}
		start, body = len(p.states)-1, ""
	}
	advance(0, ahead)
}

// check explores s, and makes sure that it exercises the index as it claims to.
func (s script) check(t *testing.T, newSet func(...Option) *Set[int], opts ...explore.Option) explore.Result {
	reshaped := false
	result := explore.Check(t, func(r *explore.Run) {
		p := &play{Run: r, states: []uint64{0}}
		p.set = newSet(WithMonitor(abshist.NewMonitor(abshist.OnCommit(p.observe), abshist.WithRecent(cmp.Or(s.recent, 128)))))
		client := func(words string) func() {
			return func() {
				for word := range strings.FieldsSeq(words) {
					p.perform(word)
				}
			}
		}
		client(s.setUp)()
		_, leaves := requireSoundIndex(r, p.set)
		require.Len(r, leaves, s.leaves)
		for i, words := range s.clients {
			r.Go(fmt.Sprintf("%c [%s]", 'A'+i, words), client(words))
		}
		r.Finally(func() {
			p.perform("a")
			require.Equal(r, bits.OnesCount64(p.states[len(p.states)-1]), p.set.Len())
			_, leaves := requireSoundIndex(r, p.set)
			reshaped = reshaped || len(leaves) != s.leaves
		})
	}, opts...)
	assert.True(t, reshaped || !s.reshapes, "no schedule splits or merges a leaf")
	return result
}

// bisecting makes a set whose searches take fewer steps than those for numbers.
func bisecting(opts ...Option) *Set[int] { return NewFunc(cmp.Compare[int], opts...) }

func TestEverySchedule(t *testing.T) {
	for _, s := range scripts {
		t.Run(s.name, func(t *testing.T) {
			if testing.Short() {
				s.preemptions = 1
			}
			assert.True(t, s.check(t, bisecting, explore.Exhaustive(s.preemptions)).Exhausted)
		})
	}
}

var crowds = []script{
	{name: "one-key", clients: []string{"+1 -1 +1", "-1 +1 ?1", "?1 ?1 -1", "+1 -1 ?1"}, leaves: 1},
	{name: "empty-first-leaf", setUp: twoLeaves + " -10 -20 -30", clients: []string{"{ ?40", "+15 -15", "+16 -16"}, leaves: 2, reshapes: true},
	{name: "growing", setUp: twoLeaves, clients: []string{"+4 +3 +2 +1 ?54", "+51 +52 +53 +54 ?1", "+21 +22 -20 -30", "a <25 ] d45"}, leaves: 2, reshapes: true},
	{name: "shrinking", setUp: fiveLeaves, clients: []string{"{ { { { {", "} } } }", "-52 +45 -56 +20", "b >35 ] [ f50"}, recent: 2, leaves: 5, reshapes: true},
}

func TestRandomSchedules(t *testing.T) {
	schedules := 1500
	if testing.Short() {
		schedules = 100
	}
	for _, s := range crowds {
		t.Run(s.name, func(t *testing.T) { s.check(t, New[int], explore.PCT(1, schedules), explore.WithDepth(5)) })
	}
}
