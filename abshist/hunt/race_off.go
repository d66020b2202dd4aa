//go:build !race

package hunt

const raceDetector = false
