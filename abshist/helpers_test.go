package abshist_test

import "testing"

// scaled returns how many seeds a property test tries.
func scaled(seeds int) int {
	if testing.Short() {
		return seeds / 10
	}
	return seeds
}
