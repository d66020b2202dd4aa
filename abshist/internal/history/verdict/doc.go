// Package verdict decides whether a recorded history is linearizable: whether some order of its
// events, consistent with real time, is legal.
//
// [Queue], [Stack], [Set], [Cell], [FullQueue], [OrderedSet] and [OrderedMap] know their specification,
// [Search] takes any, and [ByKey] joins the verdicts on independent parts. Each is given events in order
// of start, with valid ticks and operations, and returns a [Ruling] or, once its [Allowance] has run out,
// an error that wraps [ErrUnknown].
package verdict
