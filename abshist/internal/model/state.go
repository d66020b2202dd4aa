package model

import (
	"hash/maphash"
	"math"
	"reflect"
)

// The state of a user's specification is a tree of structs, arrays, slices, maps and interfaces.
// Its leaves, pointers among them, are values that == compares.

// IsFlat reports whether states of type t need no copy, and can be compared with ==.
func IsFlat(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Struct:
		for i := range t.NumField() {
			if !IsFlat(t.Field(i).Type) {
				return false
			}
		}
		return true
	case reflect.Array:
		return IsFlat(t.Elem())
	case reflect.Slice, reflect.Map, reflect.Interface, reflect.Func, reflect.Float32, reflect.Float64:
		return false
	default:
		return true
	}
}

// CloneState returns a state that shares no slice or map with s.
func CloneState[S any](s S) S {
	unshare(reflect.ValueOf(&s).Elem())
	return s
}

// unshare replaces each slice and map in the addressable value v with a copy.
func unshare(v reflect.Value) {
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			if f := v.Field(i); isBranch(f.Type()) {
				unshare(reflect.NewAt(f.Type(), f.Addr().UnsafePointer()).Elem()) // unexported ones too
			}
		}
	case reflect.Slice:
		if !v.IsNil() {
			own := reflect.MakeSlice(v.Type(), v.Len(), v.Len()+1)
			reflect.Copy(own, v)
			v.Set(own)
		}
		fallthrough
	case reflect.Array:
		if isBranch(v.Type().Elem()) {
			for i := range v.Len() {
				unshare(v.Index(i))
			}
		}
	case reflect.Map:
		if !v.IsNil() {
			own := reflect.MakeMapWithSize(v.Type(), v.Len())
			for k, x := range v.Seq2() {
				own.SetMapIndex(k, unshared(x))
			}
			v.Set(own)
		}
	case reflect.Interface:
		if !v.IsNil() {
			v.Set(unshared(v.Elem()))
		}
	}
}

func unshared(v reflect.Value) reflect.Value {
	if !isBranch(v.Type()) {
		return v
	}
	own := reflect.New(v.Type()).Elem()
	own.Set(v)
	unshare(own)
	return own
}

func isBranch(t reflect.Type) bool {
	k := t.Kind()
	return k == reflect.Struct || k == reflect.Array || k == reflect.Slice || k == reflect.Map || k == reflect.Interface
}

// EqualStates reports whether two states have the same shape and leaves. Nil and empty are alike.
func EqualStates[S any](a, b S) bool {
	return equalTrees(reflect.ValueOf(&a).Elem(), reflect.ValueOf(&b).Elem())
}

func equalTrees(a, b reflect.Value) bool {
	switch a.Kind() {
	case reflect.Struct:
		for i := range a.NumField() {
			if !equalTrees(a.Field(i), b.Field(i)) {
				return false
			}
		}
		return true
	case reflect.Slice, reflect.Array:
		same := a.Len() == b.Len()
		for i := 0; same && i < a.Len(); i++ {
			same = equalTrees(a.Index(i), b.Index(i))
		}
		return same
	case reflect.Map:
		for k, x := range a.Seq2() {
			if y := b.MapIndex(k); !y.IsValid() || !equalTrees(x, y) {
				return false
			}
		}
		return a.Len() == b.Len()
	case reflect.Interface:
		if a.IsNil() || b.IsNil() {
			return a.IsNil() == b.IsNil()
		}
		return a.Elem().Type() == b.Elem().Type() && equalTrees(a.Elem(), b.Elem())
	case reflect.Float32, reflect.Float64:
		return Equal(a.Float(), b.Float())
	case reflect.Func:
		return a.IsNil() && b.IsNil() // closures cannot be compared, and it is safe to say that they differ
	default:
		return a.Equal(b)
	}
}

// HashState returns the same number for states that [EqualStates] accepts.
func HashState[S any](s S) uint64 {
	if text, ok := any(s).(string); ok {
		return maphash.String(hashSeed(), text) // as below, without moving s to the heap
	}
	return hashTree(reflect.ValueOf(s))
}

func hashTree(v reflect.Value) (h uint64) {
	switch kind := v.Kind(); {
	case !v.IsValid():
	case v.CanInt():
		return uint64(v.Int())
	case v.CanUint():
		return v.Uint()
	case v.CanFloat() && v.Float() != 0 && !math.IsNaN(v.Float()):
		return math.Float64bits(v.Float())
	case kind == reflect.Bool && v.Bool():
		return 1
	case kind == reflect.String:
		return maphash.String(hashSeed(), v.String())
	case kind == reflect.Pointer:
		return maphash.Comparable(hashSeed(), v.UnsafePointer())
	case kind == reflect.Interface && !v.IsNil():
		return hashTree(v.Elem())
	case kind == reflect.Struct:
		for i := range v.NumField() {
			h = Mix(h, hashTree(v.Field(i)))
		}
	case kind == reflect.Slice, kind == reflect.Array:
		for i := range v.Len() {
			h = Mix(h, hashTree(v.Index(i)))
		}
	case kind == reflect.Map:
		for k, x := range v.Seq2() {
			h += Mix(hashTree(k), hashTree(x))
		}
	}
	return h
}

// Mix returns a hash of the pair.
func Mix(a, b uint64) uint64 {
	h := (a+1)*0x9e3779b97f4a7c15 ^ b
	h = (h ^ h>>32) * 0xd6e8feb86659fd93
	return h ^ h>>32
}
