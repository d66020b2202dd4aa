package queue

import (
	"fmt"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/internal/pace"
)

// Config holds the options of both queues.
type Config struct {
	Monitor  *abshist.Monitor
	Capacity int // 0 for unbounded
}

// Scale is kept, with its method, because a released Option can reach it.
type Scale struct{ pace.Scale }

// Scale returns the scale of the queue that c describes.
func (c Config) Scale() Scale { return Scale{pace.ScaleOf(c.Capacity)} }

// CheckMonitor panics unless m can be an argument of pkg's WithMonitor.
func CheckMonitor(pkg string, m *abshist.Monitor) {
	if m == nil {
		panic(pkg + ": WithMonitor(nil): pass abshist.NewMonitor(), or leave the option out")
	}
}

// CheckCapacity panics unless n can be an argument of pkg's WithCapacity.
func CheckCapacity(pkg string, n int) {
	if n < 1 {
		panic(fmt.Sprintf("%s: WithCapacity(%d): the capacity must be at least 1; leave the option out for an unbounded queue", pkg, n))
	}
}
