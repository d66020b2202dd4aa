package speccheck

import (
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist/internal/monitor/online"
)

// counter has one operation, which returns how many came before it.
type counter struct{}

func (counter) Name() string                                        { return "counter" }
func (counter) Init() int                                           { return 0 }
func (counter) Equal(a, b int) bool                                 { return a == b }
func (counter) Hash(int) uint64                                     { return 0 }
func (counter) Apply(n int, _ string, _ struct{}) (int, int, error) { return n + 1, n, nil }

func (counter) Describe(_ string, _ struct{}, n int) (argText, resultText string) {
	return "", strconv.Itoa(n)
}

func TestTheStateOutlivesTheEventsThatLedToIt(t *testing.T) {
	var found *online.Finding
	h := &online.History{Keep: 2, Budget: 100, Open: true, OnFinding: func(f *online.Finding) { found = f }}
	w := New(h, counter{})
	next := func(result int) {
		w.Complete(w.Start(0, "next", struct{}{}), result)
		w.Check()
	}
	for n := range 50 {
		next(n)
	}
	require.Nil(t, found)
	require.Equal(t, 2, h.Order.Retained())
	next(49)
	require.Equal(t, []string{online.Legal, "50", "49"}, []string{found.Rule, found.Expected, found.Actual})
}
