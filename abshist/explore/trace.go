package explore

import (
	"fmt"
	"reflect"
	"runtime"
	"strings"
	"sync"
	"time"
	"unsafe"
	"weak"

	"github.com/commitpoint/commitpoint/internal/shallow"
)

// This file collects the lines of the run that is reported.

// A line is a Step with what it did, or a note between steps.
type line struct {
	Step
	variable string // the name of what the step acts on, if known
	detail   string
	note     bool // it has a client and a detail, and is not among a Finding's Steps
}

// telling reports whether the running client's doings belong in the trace.
func (x *execution) telling() bool { return x.tracing && !x.over() && !x.alone() }

func (x *execution) Note(describe func() string) {
	if x.telling() && !x.running.inCall {
		x.trace = append(x.trace, line{Step: Step{Client: x.running.name}, detail: describe(), note: true})
	}
}

func (x *execution) Show(variable any, format string, values ...any) {
	if !x.telling() || x.running.skipped {
		return
	}
	texts := make([]any, len(values))
	for i, v := range values {
		texts[i] = x.names.value(v)
	}
	l := &x.trace[x.stepLine]
	l.detail = fmt.Sprintf(format, texts...)
	if variable != nil {
		l.variable = x.names.of("v", reflect.ValueOf(variable).UnsafePointer())
	}
}

// names numbers the addresses of each kind in order of appearance. It keeps them from being reused.
type names map[string]map[unsafe.Pointer]int

func (n names) of(kind string, p unsafe.Pointer) string {
	if n[kind] == nil {
		n[kind] = map[unsafe.Pointer]int{}
	}
	if n[kind][p] == 0 {
		n[kind][p] = len(n[kind]) + 1
	}
	return fmt.Sprint(kind, n[kind][p])
}

// value returns v as text. A pointer is named for its type, as in "node#2" or "int#1(7)".
func (n names) value(v any) string {
	if t, ok := v.(time.Time); ok { // its fields hold an address
		return t.UTC().Format(time.RFC3339Nano)
	}
	switch r := reflect.ValueOf(v); r.Kind() {
	case reflect.Pointer, reflect.UnsafePointer, reflect.Chan, reflect.Map:
		if r.IsNil() {
			return "nil"
		}
		kind := "pointer"
		if r.Kind() == reflect.Pointer && r.Type().Elem().Name() != "" {
			kind, _, _ = strings.Cut(r.Type().Elem().Name(), "[")
		}
		name := n.of(kind+"#", r.UnsafePointer())
		if r.Kind() == reflect.Pointer && (r.Elem().CanInt() || r.Elem().Kind() == reflect.String) {
			name += "(" + n.value(r.Elem().Interface()) + ")"
		}
		return name
	case reflect.Uint64:
		if r.Uint() >= 1<<32 { // a hash, or packed fields
			return fmt.Sprintf("%#x", r.Uint())
		}
	}
	return shallow.Brief(&v)
}

// A story is what a report tells beyond a Finding's fields.
type story struct {
	trace   []line
	caveats string
}

// stories holds the story of each Finding that is still in use, by weak pointer. They are kept
// beside it because a new field in Finding or Step would break unkeyed literals.
var stories sync.Map

func (f *Finding) setStory(s story) {
	for _, l := range s.trace {
		if !l.note {
			f.Steps = append(f.Steps, l.Step)
		}
	}
	key := weak.Make(f)
	stories.Store(key, s)
	runtime.AddCleanup(f, func(key weak.Pointer[Finding]) { stories.Delete(key) }, key)
}

// story returns f's. A Finding that no search has returned has only its Steps.
func (f *Finding) story() story {
	if s, ok := stories.Load(weak.Make(f)); ok {
		return s.(story)
	}
	trace := make([]line, len(f.Steps))
	for i, s := range f.Steps {
		trace[i].Step = s
	}
	return story{trace: trace}
}
