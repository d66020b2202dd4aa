package hunt

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/commitpoint/commitpoint/abshist"
)

// Ops are the operations of one structure, by name. Each is a function, usually a method value.
//
// It may take up to four numbers, strings, bools or empty interfaces. Plans derive them from small
// numbers, of 1 or more. It may return anything. Results are compared as fmt prints them, after
// following a pointer, so they must not hold addresses, times or random numbers.
type Ops map[string]any

// Custom tests a structure of any type. The specification is the structure itself, run on one
// goroutine: concurrent calls must return what they would in some order, one at a time. That misses
// a bug that needs no concurrency, which [WithModel] finds too.
//
// Every operation must be allowed in every state, and none may wait for another call.
func Custom(t testing.TB, fresh func() Ops, opts ...Option) {
	t.Helper()
	hunt(t, fresh, opts, func(fresh func() Ops, c config) (*subject, error) {
		sample := fresh()
		s := &subject{kind: "structure", modelled: true}
		for _, name := range slices.Sorted(maps.Keys(sample)) {
			op, err := customOperation(name, sample[name])
			if err != nil {
				return nil, err
			}
			s.ops = append(s.ops, op)
		}
		specified := fresh
		if c.model != nil {
			if err := sameOperations(sample, c.model()); err != nil {
				return nil, err
			}
			specified = c.model
		}
		names := s.names()
		s.fresh = func() instance { return fresh().instance(names) }
		s.check = newModel(s, func() instance { return specified().instance(names) }, c.patience).check
		return s, nil
	})
}

func customOperation(name string, f any) (operation, error) {
	v := reflect.ValueOf(f)
	if v.Kind() != reflect.Func || v.IsNil() {
		return operation{}, fmt.Errorf("the operation %s is %T(%v); pass a function, such as a method value", name, f, f)
	}
	t := v.Type()
	if t.NumIn() > maxParams {
		return operation{}, fmt.Errorf("the operation %s takes %d arguments; wrap it in a function of at most %d", name, t.NumIn(), maxParams)
	}
	// Any operation may be the one that makes the structure grow.
	op := operation{name: name, specOp: abshist.Op(name), role: inserts, result: func(r result) string { return r.text }}
	op.arg = func(i, n int) string { return valueText(argument(t.In(i), n)) }
	for in := range t.Ins() {
		if !argument(in, 1).IsValid() {
			return operation{}, fmt.Errorf("the operation %s takes the type %v; wrap it in a function of numbers, strings and bools", name, in)
		}
		op.params = append(op.params, number)
	}
	return op, nil
}

func sameOperations(ops, model Ops) error {
	for _, name := range slices.Sorted(maps.Keys(ops)) {
		if reflect.TypeOf(model[name]) != reflect.TypeOf(ops[name]) {
			return fmt.Errorf("the operation %s is a %T, but the model's is %T; give both the same", name, ops[name], model[name])
		}
	}
	return nil
}

// argument returns the value of type t that n stands for, or the zero Value if there is none.
func argument(t reflect.Type, n int) reflect.Value {
	switch v := reflect.ValueOf(n); {
	case t.Kind() == reflect.String:
		return reflect.ValueOf(strconv.Itoa(n)).Convert(t)
	case t.Kind() == reflect.Bool:
		return reflect.ValueOf(n%2 == 1).Convert(t)
	case v.CanConvert(t):
		return v.Convert(t)
	}
	return reflect.Value{}
}

func (o Ops) instance(names []string) instance {
	functions := make([]reflect.Value, len(names))
	for i, name := range names {
		functions[i] = reflect.ValueOf(o[name])
	}
	return func(c call) result {
		f := functions[c.op]
		var in [maxParams]reflect.Value
		for i := range f.Type().NumIn() {
			in[i] = argument(f.Type().In(i), c.args[i])
		}
		var texts []string
		for _, v := range f.Call(in[:f.Type().NumIn()]) {
			texts = append(texts, valueText(v))
		}
		return result{text: strings.Join(texts, ", ")}
	}
}

func valueText(v reflect.Value) string {
	if v.Kind() == reflect.Interface {
		v = v.Elem()
	}
	if !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
		return "nil"
	}
	switch x := v.Interface().(type) {
	case error, fmt.Stringer:
		return fmt.Sprint(x)
	case string:
		return strconv.Quote(x)
	}
	if v.Kind() == reflect.Pointer {
		return "&" + fmt.Sprint(v.Elem())
	}
	return fmt.Sprint(v)
}
