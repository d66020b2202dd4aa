// Package standin carries the source of what rewritten code calls, so that abshist test can add it to
// a build.
//
//	std/...  for each package of the standard library, the names that are replaced, and no others
//	lang     channels, select, go, map order, and the runtime's linked functions
//	run      what those share: each run's state, and numbers that repeat
//
// Outside an exploration each stand-in calls the real thing. Those of sync and sync/atomic have the
// real ones' sizes, because libraries compute their padding from them.
package standin
