package shallow

import (
	"math"
	"reflect"
	"strconv"
	"strings"
)

// briefLimit is the length, in bytes, past which Brief cuts its text.
const briefLimit = 96

// Text prints *v in full. Strings are quoted, so the text holds no control character.
func Text[T any](v *T) string {
	return string(appendText(nil, reflect.ValueOf(v).Elem(), math.MaxInt))
}

// Brief is Text, cut short for large values.
func Brief[T any](v *T) string {
	var buf [2 * briefLimit]byte
	b := appendText(buf[:0], reflect.ValueOf(v).Elem(), briefLimit)
	if len(b) > briefLimit {
		return strings.ToValidUTF8(string(b[:briefLimit]), "") + "..."
	}
	return string(b)
}

// appendText may stop early once b is longer than limit.
func appendText(b []byte, v reflect.Value, limit int) []byte {
	switch kind := v.Kind(); {
	case v.CanInt():
		return strconv.AppendInt(b, v.Int(), 10)
	case v.CanUint():
		return strconv.AppendUint(b, v.Uint(), 10)
	case v.CanFloat():
		return strconv.AppendFloat(b, v.Float(), 'g', -1, v.Type().Bits())
	case v.CanComplex():
		return append(b, strconv.FormatComplex(v.Complex(), 'g', -1, v.Type().Bits())...)
	case kind == reflect.Bool:
		return strconv.AppendBool(b, v.Bool())
	case kind == reflect.String:
		return strconv.AppendQuote(b, v.String()[:min(v.Len(), limit)])
	case kind == reflect.Array:
		b = append(b, '[')
		for i := 0; i < v.Len() && len(b) <= limit; i++ {
			b = appendText(separate(b, i), v.Index(i), limit)
		}
		return append(b, ']')
	case kind == reflect.Struct:
		b = append(b, '{')
		for i := 0; i < v.NumField() && len(b) <= limit; i++ {
			b = appendText(separate(b, i), v.Field(i), limit)
		}
		return append(b, '}')
	case v.IsNil():
		return append(b, "nil"...)
	case kind == reflect.Interface:
		return appendText(b, v.Elem(), limit)
	default:
		b = append(append(append(b, '('), v.Type().String()...), ")(0x"...)
		b = strconv.AppendUint(b, uint64(v.Pointer()), 16)
		if kind == reflect.Slice {
			b = strconv.AppendInt(append(b, " len "...), int64(v.Len()), 10)
		}
		return append(b, ')')
	}
}

func separate(b []byte, i int) []byte {
	if i > 0 {
		return append(b, ' ')
	}
	return b
}
