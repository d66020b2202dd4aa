// Package ticks sorts and schedules by the logical clock of a history.
package ticks
