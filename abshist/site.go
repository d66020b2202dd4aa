package abshist

import (
	"runtime"
	"strconv"

	"github.com/commitpoint/commitpoint/abshist/internal/monitor/callsite"
)

// A Site is the place of a call in the source. The zero Site is unknown.
type Site uintptr

// Caller returns the site of a call on the stack, with skip as for runtime.Caller: in an exported
// method, Caller(1) is the user's call of that method.
func Caller(skip int) Site { return Site(callsite.PC(skip + 1)) }

// String returns file:line, or "" if the site is unknown.
func (s Site) String() string {
	if s == 0 {
		return ""
	}
	frame, _ := runtime.CallersFrames([]uintptr{uintptr(s)}).Next()
	return frame.File + ":" + strconv.Itoa(frame.Line)
}
