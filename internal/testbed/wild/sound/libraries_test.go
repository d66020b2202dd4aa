//go:build abshist

package sound

import (
	"fmt"
	"strings"
	"testing"

	xsync4 "github.com/puzpuzpuz/xsync/v4"
	"mended.invalid/goconcurrentqueue"
	xsync3 "mended.invalid/xsync/v3"

	"github.com/commitpoint/commitpoint/abshist/hunt"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// explored fails a test whose hunt says that it passed without having seen everything.
type explored struct{ *testing.T }

func wholly(t *testing.T) explored {
	if sched.Rewritten == "" {
		t.Skip("needs abshist test")
	}
	return explored{t}
}

func (e explored) Log(args ...any) {
	said := fmt.Sprint(args...)
	if e.T.Log(said); !strings.Contains(said, "explored") || strings.Contains(said, "real goroutines") {
		e.Error("the explorer did not see all of it")
	}
}

func TestMendedXsync(t *testing.T) {
	hunt.Map(wholly(t), func() hunt.MapOps {
		m := xsync3.NewMapOf[int, int]()
		return hunt.MapOps{Load: m.Load, Store: m.Store, Delete: m.Delete}
	}, briefly)
}

func TestXsync4(t *testing.T) {
	hunt.Map(wholly(t), func() hunt.MapOps {
		m := xsync4.NewMap[int, int]()
		return hunt.MapOps{Load: m.Load, Store: m.Store, Delete: m.Delete, LoadAndDelete: m.LoadAndDelete, LoadOrStore: m.LoadOrStore}
	}, briefly)
}

func TestMendedFixedFIFO(t *testing.T) {
	hunt.Queue(wholly(t), func() hunt.QueueOps {
		q := goconcurrentqueue.NewFixedFIFO(1000)
		return hunt.QueueOps{
			Enqueue: func(v int) bool { return q.Enqueue(v) == nil },
			Dequeue: func() (int, bool) { v, err := q.DequeueOrWaitForNextElement(); return v.(int), err == nil },
		}
	}, briefly)
}
