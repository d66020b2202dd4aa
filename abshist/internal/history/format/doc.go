// Package format reads and writes history files: JSON Lines, and the call/return text of Violin and
// LiMo, which it only reads. The formats and their limits are described in docs/histories.md.
//
// It knows the form of the provided specifications' events ([Canonical]), but gives no verdict.
package format
