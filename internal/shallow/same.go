// Package shallow compares and prints values of any type without following a pointer, so it can
// neither race with an application that changes the data behind one nor run the application's code.
package shallow

import (
	"hash/maphash"
	"math"
	"reflect"
	"unsafe"
)

// Same reports whether *a and *b are the same value. It agrees with == where that is defined,
// except that NaN is the same as NaN. Slices, maps and funcs are compared by identity.
func Same[T any](a, b *T) bool {
	return SameBytes(a, b) || same(reflect.ValueOf(a).Elem(), reflect.ValueOf(b).Elem())
}

// SameBytes is a sufficient test for Same that lets its arguments stay off the heap.
func SameBytes[T any](a, b *T) bool { return bytesOf(a) == bytesOf(b) }

// Hash returns the same number for values with the [SameBytes].
func Hash[T any](seed maphash.Seed, v *T) uint64 { return maphash.String(seed, bytesOf(v)) }

func bytesOf[T any](p *T) string {
	return unsafe.String((*byte)(unsafe.Pointer(p)), unsafe.Sizeof(*p))
}

func same(a, b reflect.Value) bool {
	switch a.Kind() {
	case reflect.Float32, reflect.Float64:
		return sameFloat(a.Float(), b.Float())
	case reflect.Complex64, reflect.Complex128:
		x, y := a.Complex(), b.Complex()
		return sameFloat(real(x), real(y)) && sameFloat(imag(x), imag(y))
	case reflect.Func, reflect.Map:
		return a.Pointer() == b.Pointer()
	case reflect.Slice:
		return a.Pointer() == b.Pointer() && a.Len() == b.Len()
	case reflect.Interface:
		if a.IsNil() || b.IsNil() {
			return a.IsNil() == b.IsNil()
		}
		return a.Elem().Type() == b.Elem().Type() && same(a.Elem(), b.Elem())
	case reflect.Array:
		for i := range a.Len() {
			if !same(a.Index(i), b.Index(i)) {
				return false
			}
		}
		return true
	case reflect.Struct:
		for i := range a.NumField() {
			if a.Type().Field(i).Name != "_" && !same(a.Field(i), b.Field(i)) {
				return false
			}
		}
		return true
	default:
		return a.Equal(b)
	}
}

func sameFloat(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

// HasPointers reports whether a T can keep other memory alive.
func HasPointers[T any]() bool { return hasPointers(reflect.TypeFor[T]()) }

func hasPointers(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return t.Len() > 0 && hasPointers(t.Elem())
	case reflect.Struct:
		for i := range t.NumField() {
			if hasPointers(t.Field(i).Type) {
				return true
			}
		}
		return false
	case reflect.Chan, reflect.Func, reflect.Interface, reflect.Map, reflect.Pointer,
		reflect.Slice, reflect.String, reflect.UnsafePointer:
		return true
	default:
		return false
	}
}
