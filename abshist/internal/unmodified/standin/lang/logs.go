package lang

import (
	"runtime"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// Logs is Unscheduled for a call of package log or log/slog, which takes a lock that is no step.
func Logs(what string) {
	if h := sched.Hosting(); h != nil {
		h.Unscheduled(what)
		h.Gate()
	}
}

// Writing starts each Write method, which defers what it returns. A logger may have called the method
// under its lock.
func Writing() (done func()) {
	if h := sched.Hosting(); h != nil && underLogger() {
		return h.Guarded()
	}
	return func() {}
}

func underLogger() bool {
	var pcs [16]uintptr
	for _, pc := range pcs[:runtime.Callers(3, pcs[:])] {
		if name := runtime.FuncForPC(pc - 1).Name(); name == "log.(*Logger).output" || name == "log/slog.(*commonHandler).handle" {
			return true
		}
	}
	return false
}
