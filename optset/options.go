package optset

import "github.com/commitpoint/commitpoint/abshist"

// An Option configures a new [Set] or [Map].
type Option func(*config)

type config struct {
	monitor *abshist.Monitor
}

// WithMonitor has m check the set or map under -tags abshist, in place of a monitor that panics with
// the report. A monitor watches one structure. Without the tag the option has no effect.
func WithMonitor(m *abshist.Monitor) Option {
	if m == nil {
		panic("optset: WithMonitor: the monitor is nil; pass abshist.NewMonitor(), or leave the option out")
	}
	return func(c *config) { c.monitor = m }
}

func configure(opts []Option) (c config) {
	for _, opt := range opts {
		if opt == nil {
			panic("optset: an Option is nil; leave it out")
		}
		opt(&c)
	}
	return c
}
