// Package sound has hunts on correct code, in which abshist test must raise no alarm.
//
//	go tool abshist test ./sound
package sound
