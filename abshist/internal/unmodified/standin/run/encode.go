package run

import (
	"encoding/binary"
	"math"
	"reflect"
	"unsafe"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// encode appends bytes that are equal for equal values of a comparable type. It asks number what to
// write for an address.
func encode(b []byte, v reflect.Value, number func(unsafe.Pointer) uint64) []byte {
	word := binary.BigEndian.AppendUint64
	float := func(b []byte, f float64) []byte {
		if f == 0 {
			f = 0 // -0 equals it
		}
		return word(b, math.Float64bits(f))
	}
	switch kind := v.Kind(); {
	case v.CanInt():
		return word(b, uint64(v.Int()))
	case v.CanUint():
		return word(b, v.Uint())
	case v.CanFloat():
		return float(b, v.Float())
	case v.CanComplex():
		return float(float(b, real(v.Complex())), imag(v.Complex()))
	case kind == reflect.Bool && v.Bool():
		return append(b, 1)
	case kind == reflect.String:
		return append(word(b, uint64(v.Len())), v.String()...)
	case kind == reflect.Array:
		for i := range v.Len() {
			b = encode(b, v.Index(i), number)
		}
		return b
	case kind == reflect.Struct:
		for i := range v.NumField() {
			if v.Type().Field(i).Name != "_" {
				b = encode(b, v.Field(i), number)
			}
		}
		return b
	case kind == reflect.Func || kind == reflect.Map || kind == reflect.Slice:
		panic(unhashable(v.Type().String()))
	case kind == reflect.Bool || v.IsNil():
		return append(b, 0)
	case kind == reflect.Interface:
		return encode(append(b, v.Elem().Type().String()...), v.Elem(), number)
	default:
		return word(append(b, 1), number(v.UnsafePointer()))
	}
}

// An unhashable is the runtime's error for a key of the type that it names.
type unhashable string

func (u unhashable) Error() string { return "runtime error: hash of unhashable type " + string(u) }
func (unhashable) RuntimeError()   {}

// Encode returns the bytes to hash for a comparable value.
func Encode(v reflect.Value) []byte {
	return encode(nil, v, func(p unsafe.Pointer) uint64 {
		if h := sched.Hosting(); h != nil {
			h.Unrepeatable("the hash of an address" + h.Here())
		}
		return uint64(uintptr(p))
	})
}

// Hash is FNV-1a with a final mix, so that every bit depends on all of the input. The runtime's hash
// has a key of its own in each process, whatever the seed.
func Hash[T string | []byte](seed uint64, data T) uint64 {
	h := mix(seed + uint64(len(data)))
	for i := range len(data) {
		h = (h ^ uint64(data[i])) * 1099511628211
	}
	return mix(h)
}

// mix is the output function of SplitMix64.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
