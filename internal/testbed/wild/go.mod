module github.com/commitpoint/commitpoint/internal/testbed/wild

go 1.26.0

replace github.com/commitpoint/commitpoint => ../../..

require (
	github.com/Workiva/go-datastructures v1.1.6
	github.com/alphadose/haxmap v1.4.1
	github.com/jellydator/ttlcache/v3 v3.4.1
	github.com/commitpoint/commitpoint v0.0.0
)

require (
	golang.org/x/mod v0.43.0 // indirect
	golang.org/x/sync v0.25.0 // indirect
	golang.org/x/tools v0.53.0 // indirect
)

require (
	github.com/enriquebris/goconcurrentqueue v0.6.3
	github.com/puzpuzpuz/xsync/v3 v3.0.0
	github.com/puzpuzpuz/xsync/v4 v4.5.0
	go.uber.org/atomic v1.12.0 // indirect
	golang.org/x/exp v0.0.0-20221031165847-c99f073a8326 // indirect
	mended.invalid/goconcurrentqueue v0.7.0
	mended.invalid/xsync/v3 v3.0.1
)

replace mended.invalid/xsync/v3 => github.com/puzpuzpuz/xsync/v3 v3.0.1

replace mended.invalid/goconcurrentqueue => github.com/enriquebris/goconcurrentqueue v0.7.0

tool github.com/commitpoint/commitpoint/abshist/cmd/abshist
