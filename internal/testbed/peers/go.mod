module github.com/commitpoint/commitpoint/internal/testbed/peers

go 1.26.0

replace github.com/commitpoint/commitpoint => ../../..

require (
	github.com/bytedance/gopkg v0.1.4
	github.com/puzpuzpuz/xsync/v4 v4.5.0
	github.com/commitpoint/commitpoint v0.0.0
	github.com/smallnest/chanx v1.2.0
	github.com/tidwall/btree v1.8.2
)

require (
	go.uber.org/atomic v1.12.0 // indirect
	golang.org/x/sys v0.30.0 // indirect
)
