//go:build abshist && !race

// The explorer's clients take turns, so the race detector would only slow these tests down.

package schedules

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/internal/testbed/conformance/subject"
	"github.com/commitpoint/commitpoint/internal/testbed/effort"
)

// A script is a scenario in words. Segments hold two values, and idle pools are dropped at once.
//
//	put, put3    Enqueue; EnqueueBatch of 3        try        TryDequeue
//	push, push3  EnqueueWait; EnqueueBatchWait     get, get3  Dequeue; DequeueBatch of up to 3
//	offer        wait on Room until put or closed  select     wait on Ready until a value or the end
//	close        Close                             drain      TryDequeue until empty
//	ask, closed  Drained; Closed                   idle       let the others go first
//	ready, room  call Ready or Room, and judge its channel without waiting on it
//	borrow       get, then put if that gave a value
//	cancel       cancel the context of get?, push?, borrow?
//	put!         Enqueue, but never through the client's Producer
//	renew        Release the client's Producer, and make another
type script struct {
	name        string
	capacity    int
	setUp       string
	clients     []string
	preemptions int
	forHW       bool // of no special interest to tsqueue, so that gets one preemption
	snapshot    bool // the monitor's snapshot is checked too
}

var scripts = []script{
	{name: "overtaking", clients: []string{"put put", "put", "try try"}, preemptions: 2},
	{name: "two-takers", setUp: "put put put", clients: []string{"try try", "try put"}, preemptions: 2},
	{name: "two-pools", clients: []string{"put put", "put try try"}, preemptions: 2},
	{name: "overtaken-scan", clients: []string{"try", "put put! try try put put!"}, preemptions: 2},
	{name: "empty", setUp: "put", clients: []string{"try", "put try"}, preemptions: 3},
	{name: "empty-while-busy", clients: []string{"try", "put put try"}, preemptions: 3},
	{name: "hole", clients: []string{"put", "put try put", "try"}, preemptions: 2},
	{name: "late", setUp: "put try", clients: []string{"put put", "put try", "try"}, preemptions: 2, forHW: true},
	{name: "batches", clients: []string{"put3", "put get", "get3"}, preemptions: 1},
	{name: "late-batch", clients: []string{"put3 try", "put get3 try"}, preemptions: 2, forHW: true},
	{name: "wake-up", clients: []string{"get", "get", "put put"}, preemptions: 1},
	{name: "wake-up-one", clients: []string{"get get", "put put"}, preemptions: 2},
	{name: "cancel", clients: []string{"get?", "get", "cancel put put"}, preemptions: 1},
	{name: "close", clients: []string{"put put", "close drain", "get"}, preemptions: 1},
	{name: "close-batch", setUp: "put", clients: []string{"put3", "close drain"}, preemptions: 3},
	{name: "close-twice", clients: []string{"put", "put", "close", "close put"}, preemptions: 1},
	{name: "select", clients: []string{"select select", "put close"}, preemptions: 2},
	{name: "capacity", capacity: 1, clients: []string{"push", "push", "get get"}, preemptions: 1},
	{name: "capacity-ends", capacity: 2, setUp: "put", clients: []string{"put3 push", "push?", "cancel try close"}, preemptions: 1},

	// The promises about errors.
	{name: "full", capacity: 2, setUp: "put put", clients: []string{"try put", "try put put"}, preemptions: 2, forHW: true},
	{name: "full-in-mid-step", capacity: 1, clients: []string{"put", "put try"}, preemptions: 2},
	{name: "full-for-an-instant", capacity: 2, setUp: "put", clients: []string{"put put", "try put"}, preemptions: 2, forHW: true},
	{name: "token", capacity: 1, clients: []string{"borrow", "put1"}, preemptions: 2},
	{name: "full-or-closed", capacity: 1, clients: []string{"put", "close put"}, preemptions: 2},
	{name: "full-then-closed", capacity: 1, setUp: "put", clients: []string{"put", "close"}, preemptions: 2},
	{name: "closed-for-good", clients: []string{"put put", "close", "put try"}, preemptions: 2, forHW: true},
	{name: "last-value", clients: []string{"get get", "put close"}, preemptions: 2},
	{name: "drained", clients: []string{"ask try ask", "put close"}, preemptions: 2, forHW: true},
	{name: "done-context", capacity: 2, setUp: "put", clients: []string{"get? push? push2? get2?", "cancel"}, preemptions: 2},

	// The promises about wake-ups.
	{name: "only-cancel", capacity: 1, clients: []string{"get? push push?", "cancel"}, preemptions: 2},
	{name: "cancelled-consumer", clients: []string{"borrow?", "get", "put cancel"}, preemptions: 2, forHW: true},
	{name: "cancelled-producer", capacity: 1, setUp: "put", clients: []string{"push? try", "push", "try cancel"}, preemptions: 1},
	{name: "close-wakes", capacity: 1, clients: []string{"get get get", "push push", "close"}, preemptions: 1},
	{name: "room-wake-up", capacity: 1, setUp: "put", clients: []string{"push", "try"}, preemptions: 2},
	{name: "stale-ready", clients: []string{"put", "try ready"}, preemptions: 2},
	{name: "stale-room", capacity: 1, setUp: "put", clients: []string{"try", "put room"}, preemptions: 2},
	{name: "both-lines", capacity: 1, clients: []string{"push", "push", "get", "get"}, preemptions: 1},
	{name: "batch-wakes", clients: []string{"get", "get", "put3"}, preemptions: 1},
	{name: "batch-ready", clients: []string{"select", "put2"}, preemptions: 2},
	{name: "batch-room", capacity: 2, setUp: "put2", clients: []string{"push", "offer", "get2 try"}, preemptions: 1},
	{name: "long-batch", capacity: 2, clients: []string{"push5", "get get3 drain close"}, preemptions: 1},
	{name: "room", capacity: 1, setUp: "put", clients: []string{"offer offer offer", "try get close"}, preemptions: 2, forHW: true},

	// Calls that complete each other.
	{name: "hand-over", clients: []string{"get", "put", "put try"}, preemptions: 2, forHW: true},
	{name: "hand-over-close", clients: []string{"get", "put", "close drain"}, preemptions: 1},
	{name: "producers-turns", capacity: 2, setUp: "put put", clients: []string{"push", "push?", "try try try put cancel get drain"}, preemptions: 1},
	{name: "newcomer", capacity: 2, setUp: "put put", clients: []string{"push", "try try put try put get2", "try"}, preemptions: 1},
	{name: "late-producer", capacity: 1, setUp: "put", clients: []string{"push", "try", "put try"}, preemptions: 1},
	{name: "late-consumer", clients: []string{"get", "put", "try put"}, preemptions: 2, forHW: true},
	{name: "newcomer-close", capacity: 2, setUp: "put put", clients: []string{"push", "try try put try", "close drain"}, preemptions: 1},
	{name: "producer-close", capacity: 1, setUp: "put", clients: []string{"push", "try try", "close drain"}, preemptions: 1},
	{name: "in-turn", clients: []string{"get? get?", "put put try cancel", "try"}, preemptions: 1},
	{name: "consumers-turns", clients: []string{"get", "get", "put try put put"}, preemptions: 1},
	{name: "later-call", clients: []string{"get get", "put2 try put"}, preemptions: 1},
}

func TestEverySchedule(t *testing.T) {
	subject.ForEach(t, subject.BothInlets, func(t *testing.T, k subject.Kind) {
		for _, s := range scripts {
			t.Run(s.name, func(t *testing.T) {
				if testing.Short() || s.forHW && k.Clock != nil {
					s.preemptions = 1
				} else if k.Producers {
					s.preemptions = min(s.preemptions, effort.Scale(1, 2)) // each pool multiplies the schedules
				}
				if !explore.Check(t, s.scenario(k), explore.Exhaustive(s.preemptions)).Exhausted {
					t.Error("the search stopped early")
				}
			})
		}
	})
}

// Segments of two cannot show a batch that spans two of hwqueue's state words.
// Segments have 4, 16 and 64 slots, so the first word of the third ends after slot 51.
func TestABatchAcrossStateWords(t *testing.T) {
	s := script{setUp: "put51 get51", clients: []string{"put2", "put try", "try"}}
	explore.Check(t, s.scenario(subject.BothQueues[0]), explore.Exhaustive(3), explore.WithNormalSizes(), explore.WithMaxSchedules(scaled(effort.Scale(2000, 50_000))))
}

func scaled(schedules int) int {
	if testing.Short() {
		return schedules / 20
	}
	return schedules
}

var crowds = []script{
	{name: "holes", clients: []string{"put", "put put", "put3 try", "try put try", "try try try"}},
	{name: "pools", setUp: "put", clients: []string{"put try put", "try put put", "put2 try try", "try try put try"}},
	{name: "tenants", clients: []string{"put try try put put renew put", "put2 renew put try", "put try put", "try try try try"}},
	{name: "everything", capacity: 3, clients: []string{"push put3", "put push? put", "get? get3 select", "try cancel put try close"}},
	{name: "lines", capacity: 1, clients: []string{"push push push", "push2 push", "push? push? push?", "get get", "get get", "get cancel get get? close"}},
}

func TestRandomSchedules(t *testing.T) {
	subject.ForEach(t, subject.All, func(t *testing.T, k subject.Kind) {
		for _, s := range crowds {
			t.Run(s.name, func(t *testing.T) {
				explore.Check(t, s.scenario(k), explore.PCT(1, scaled(effort.Scale(400, 2000))), explore.WithDepth(5))
			})
		}
	})
}

// randomScript has two to four clients make any calls. Another ends their waits, but is in no hurry.
func randomScript(rng *rand.Rand) script {
	words := strings.Fields(`put put put! put2 push push push? push2 push3? offer room
		try try get get get? get2 get3? borrow select ready ask closed cancel close`)
	s := script{capacity: []int{0, 1, 1, 2, 2, 3}[rng.IntN(6)], setUp: strings.Repeat("put ", rng.IntN(4)), snapshot: rng.IntN(4) == 0}
	for range 2 + rng.IntN(3) {
		var client []string
		for range 1 + rng.IntN(3) {
			client = append(client, words[rng.IntN(len(words))])
		}
		s.clients = append(s.clients, strings.Join(client, " "))
	}
	s.clients = append(s.clients, "idle idle idle close")
	return s
}

func TestRandomScripts(t *testing.T) {
	subject.ForEach(t, subject.BothInlets, func(t *testing.T, k subject.Kind) {
		for seed := range uint64(scaled(effort.Scale(200, 2000))) {
			s := randomScript(rand.New(rand.NewPCG(seed, uint64(len(k.Name)))))
			if !t.Run(fmt.Sprint(seed), func(t *testing.T) { explore.Check(t, s.scenario(k), explore.PCT(seed, 40), explore.WithDepth(4)) }) {
				t.Fatalf("the script: %+v", s)
			}
		}
	})
}
