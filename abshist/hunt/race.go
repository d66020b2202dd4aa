//go:build race

package hunt

const raceDetector = true
