module github.com/commitpoint/commitpoint/internal/testbed/wild

go 1.26.0

replace github.com/commitpoint/commitpoint => ../../..

require (
	github.com/Workiva/go-datastructures v1.1.6
	github.com/alphadose/haxmap v1.4.1
	github.com/commitpoint/commitpoint v0.0.0
)

require (
	go.uber.org/atomic v1.12.0 // indirect
	golang.org/x/exp v0.0.0-20221031165847-c99f073a8326 // indirect
)
