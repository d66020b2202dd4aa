// Package schedules is the part of the conformance suite that runs under the explorer. It is apart
// from the rest so that it builds quickly, as it must once for each mutant.
package schedules
