package model

// OrderedMap names the specification of a map whose keys are ordered.
const OrderedMap = "orderedmap"

// Further operations of an ordered map. A set has them too, but for Update.
const (
	Lower      = "lower"
	Higher     = "higher"
	PopMinUpTo = "popminupto"
	Update     = "update"
)
