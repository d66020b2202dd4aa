package abshist

import (
	"runtime"
	"strconv"
)

// A Site is the place of a call in the source. The zero Site is unknown.
type Site uintptr

// Caller returns the site of a call on the stack, with skip as for runtime.Caller: in an exported
// method, Caller(1) is the user's call of that method.
func Caller(skip int) Site {
	var pc [1]uintptr
	runtime.Callers(skip+2, pc[:])
	return Site(pc[0])
}

// String returns file:line, or "" if the site is unknown.
func (s Site) String() string {
	if s == 0 {
		return ""
	}
	frame, _ := runtime.CallersFrames([]uintptr{uintptr(s)}).Next()
	return frame.File + ":" + strconv.Itoa(frame.Line)
}
