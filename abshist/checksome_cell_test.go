package abshist_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

func TestAMapThatLosesAStoreIsToldSo(t *testing.T) {
	var h abshist.History[recEntry, recMaybe]
	h.Complete(h.Start(0, abshist.Store, recEntry{Key: 1, Value: 2}), recMaybe{})
	h.Complete(h.Start(0, abshist.Load, recEntry{Key: 1}), recMaybe{})
	require.Contains(t, recCheck(t, abshist.MapSpec[int, int](), &h, "").Detail, "finds its key absent")
}

func TestAViolationCitesTheReadThatShowsATimedOutWrite(t *testing.T) {
	var h abshist.History[recEntry, recMaybe]
	h.Start(0, abshist.Store, recEntry{Value: 3})
	h.Complete(h.Start(1, abshist.Load, recEntry{}), abshist.Some(3))
	h.Complete(h.Start(1, abshist.Delete, recEntry{}), recMaybe{})
	h.Complete(h.Start(1, abshist.Swap, recEntry{Value: 6}), abshist.Some(3))
	require.Equal(t, []abshist.EventID{1, 2, 3, 4}, recIDs(recCheck(t, abshist.MapSpec[int, int](), &h, "").Events))
}

func TestAViolationCitesWhatReplacedAFirstValueThatCameBack(t *testing.T) {
	var h abshist.History[int, int]
	h.Complete(h.Start(0, abshist.Write, 2), 0)
	h.Start(1, abshist.Write, 0)
	h.Complete(h.Start(0, abshist.Read, 0), 0)
	h.Complete(h.Start(0, abshist.Write, 1), 0)
	h.Complete(h.Start(0, abshist.Read, 0), 0)
	require.Equal(t, []abshist.EventID{1, 2, 3, 4, 5}, recIDs(recCheck(t, abshist.RegisterSpec[int](), &h, "").Events))
}
