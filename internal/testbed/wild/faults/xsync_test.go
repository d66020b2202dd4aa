//go:build faults

package faults

import (
	"testing"

	"github.com/puzpuzpuz/xsync/v3"
	"github.com/commitpoint/commitpoint/abshist/hunt"
)

func TestMap(t *testing.T) {
	hunt.Map(t, func() hunt.MapOps {
		m := xsync.NewMapOf[int, int]()
		return hunt.MapOps{Load: m.Load, Store: m.Store, Delete: m.Delete}
	})
}
