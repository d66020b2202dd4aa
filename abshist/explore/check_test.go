package explore_test

import (
	"fmt"
	"math"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/abshist/step"
)

// A recorder keeps what Check says to a test.
type recorder struct {
	testing.TB
	fatal, skip, log string
}

func (r *recorder) Name() string                      { return "TestIt/it's (odd)" }
func (r *recorder) Fatal(args ...any)                 { r.fatal = fmt.Sprint(args...) }
func (r *recorder) Fatalf(format string, args ...any) { r.fatal = fmt.Sprintf(format, args...) }
func (r *recorder) Skip(args ...any)                  { r.skip = fmt.Sprint(args...) }
func (r *recorder) Log(args ...any)                   { r.log = fmt.Sprint(args...) }

func TestCheckTalksToTheTest(t *testing.T) {
	check := func(opts ...explore.Option) (*recorder, explore.Result) {
		r := &recorder{TB: t}
		return r, explore.Check(r, lostUpdate, opts...)
	}
	said, result := check()
	if !abshist.Enabled {
		assert.Contains(t, said.skip, "go test -tags abshist")
		assert.Contains(t, said.skip, "go tool abshist test")
		assert.Empty(t, said.fatal)
		return
	}
	token := result.Finding.Token
	assert.Contains(t, said.fatal, result.Finding.Error())
	assert.Contains(t, said.fatal, "ABSHIST_REPLAY="+token+` go test -tags abshist -run '^TestIt$/^it'\''s \(odd\)$'`)

	said, _ = check(explore.Exhaustive(0))
	assert.Equal(t, &recorder{TB: t, log: "2 schedules passed: exhausted up to 0 preemptions"}, said)

	t.Setenv("ABSHIST_REPLAY", token)
	said, _ = check(explore.Exhaustive(0))
	assert.Contains(t, said.fatal, "failure after 1 schedule\n")

	t.Setenv("ABSHIST_REPLAY", "oops")
	said, _ = check()
	assert.Contains(t, said.fatal, `"oops" is malformed`)
}

func TestOtherGoroutinesAndSearchesAreLeftAlone(t *testing.T) {
	needTag(t)
	var (
		stop       atomic.Bool
		bystanders sync.WaitGroup
		searches   sync.WaitGroup
	)
	bystanders.Go(func() {
		g := &register{ghost: newGhost(nil)}
		for !stop.Load() && assert.False(t, step.Exploring()) && assert.Equal(t, 64, step.Size(64, 2)) {
			g.write(1)
			step.Spin()
		}
	})
	for range 3 {
		searches.Go(func() {
			result, err := explore.Search(straight(map[string]int{}, 3, 3, 3), explore.Exhaustive(math.MaxInt))
			assert.NoError(t, err)
			assert.Equal(t, 1680, result.Schedules)
		})
	}
	searches.Wait()
	stop.Store(true)
	bystanders.Wait()
}

func TestGoroutineOfAClientIsNoClient(t *testing.T) {
	explore.Check(t, one(func(r *explore.Run) {
		var child sync.WaitGroup
		child.Go(func() {
			assert.False(t, step.Exploring())
			assert.Panics(t, func() { r.Errorf("from outside") })
		})
		child.Wait()
	}))
}

func waitUnseen(c chan struct{}) { <-c }

func TestClientThatBlocksUnseenIsAnError(t *testing.T) {
	needTag(t)
	synctest.Test(t, func(t *testing.T) {
		release := make(chan struct{})
		_, err := explore.Search(func(r *explore.Run) {
			r.Go("paused", step.Yield)
			r.Go("blocked", func() { waitUnseen(release) })
		})
		close(release)
		require.ErrorIs(t, err, explore.ErrStuck)
		assert.ErrorContains(t, err, "waitUnseen")
	})
	_ = find(t, explore.Failure, lostUpdate)
}
