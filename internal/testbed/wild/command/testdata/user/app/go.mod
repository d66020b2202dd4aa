module app

go 1.26.0

require (
	github.com/commitpoint/commitpoint v0.0.0
	lib v0.0.0
)

replace lib => ../lib
