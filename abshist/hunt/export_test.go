package hunt

// RaceDetector is for the tests of package hunt_test.
const RaceDetector = raceDetector
