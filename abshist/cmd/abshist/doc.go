// Abshist checks history files for linearizability, and draws them.
//
//	go install github.com/commitpoint/commitpoint/abshist/cmd/abshist@latest
//
//	abshist check [-timeout 30s] [-budget N] [-ignore-unknown-fields] [-json] FILE...
//	abshist view [-o OUT] [-format html|dot|text] [-timeout 30s] [-budget N] [-ignore-unknown-fields] FILE
//	abshist test [go test flags] [packages]
//
// A FILE is in the JSON Lines format of package abshist, or in the call/return text format of Violin
// and LiMo; - is standard input.
//
// Check exits with 0 if every history is linearizable, 1 on a violation, 2 on bad input or usage, and
// 3 if a verdict is unknown. With several files 2 outranks 1, and 1 outranks 3. View checks too, so
// that it can mark a violation, and exits with 0 once the picture is written.
//
// Test runs go test on a rewritten view of the packages and their dependencies, so that packages hunt
// and explore can schedule code that uses sync, sync/atomic and channels. It exits as go test does.
package main
