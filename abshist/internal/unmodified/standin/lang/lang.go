// Package lang stands in for what the language and the runtime do themselves. Package rewrite shows
// the calls that it makes.
package lang

import (
	"reflect"
	"regexp"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// Exploring reports whether the explorer runs the caller.
func Exploring() bool { return sched.Hosting() != nil }

// Go is the go statement.
func Go(f func()) {
	h := sched.Hosting()
	if h == nil {
		sched.GoOutside(f)
		return
	}
	h.Before("go", nil, nil)
	h.Go(f)
	h.After(sched.Wrote)
}

// Unscheduled records that the caller is about to do something that the explorer cannot schedule.
func Unscheduled(what string) {
	if h := sched.Hosting(); h != nil {
		h.Unscheduled(what)
	}
}

// Unrepeatable records that the caller is about to do something that differs between processes.
func Unrepeatable(what string) {
	if h := sched.Hosting(); h != nil {
		h.Unrepeatable(what)
	}
}

// Watched returns a function that calls record and then the function f.
func Watched[F any](record func(string), what string, f F) F {
	v := reflect.ValueOf(f)
	return reflect.MakeFunc(v.Type(), func(args []reflect.Value) []reflect.Value {
		record(what)
		if v.Type().IsVariadic() {
			return v.CallSlice(args)
		}
		return v.Call(args)
	}).Interface().(F)
}

// systemStream matches the types of the standard library's files, connections and pipes.
var systemStream = regexp.MustCompile(`^((os|net|crypto/tls|net/http)\.|io\.Pipe)`)

// Stream returns the reader or writer s, which is used at a place, and records that if it does I/O.
func Stream[S any](at string, s S) S {
	h, t := sched.Hosting(), reflect.TypeOf(s)
	if h == nil || t == nil {
		return s
	}
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if name := t.PkgPath() + "." + t.Name(); systemStream.MatchString(name) {
		h.Unscheduled("I/O (" + name + ")" + at)
	}
	return s
}

// An Errer is a context, or a value that embeds one.
type Errer interface{ Err() error }

// Context returns ctx with an Err that is a step: another client may cancel it.
func Context(ctx Errer) Errer {
	if Exploring() {
		return observed{ctx}
	}
	return ctx
}

type observed struct{ ctx Errer }

func (o observed) Err() error {
	h := sched.Hosting()
	if h == nil {
		return o.ctx.Err()
	}
	h.Before("Err", nil, nil)
	err := o.ctx.Err()
	h.After(sched.Read)
	return err
}
