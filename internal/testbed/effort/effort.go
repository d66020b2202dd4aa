// Package effort sizes the searches in tests: quick for make test, and long for make test-long.
package effort

import "os"

// Long reports whether the environment asks for long searches.
func Long() bool { return os.Getenv("COMMITPOINT_LONG") != "" }

// Scale returns long if the environment asks for long searches, and otherwise quick.
func Scale[T any](quick, long T) T {
	if Long() {
		return long
	}
	return quick
}
