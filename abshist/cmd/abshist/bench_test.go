package main

import (
	"bytes"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

var (
	benchEvents = flag.Int("events", 1_000_000, "how many events BenchmarkCheck's files have")
	benchDir    = flag.String("keep", "", "leave BenchmarkCheck's files in this `folder`")
)

// BenchmarkCheck reads and checks a queue's history in each format.
func BenchmarkCheck(b *testing.B) {
	for name, write := range map[string]func(io.Writer){"queue.jsonl": writeLongJSON, "queue.log": writeLongCalls} {
		b.Run(name, func(b *testing.B) {
			path := filepath.Join(b.TempDir(), name)
			if *benchDir != "" {
				path = filepath.Join(*benchDir, name)
			}
			var text bytes.Buffer
			write(&text)
			require.NoError(b, os.WriteFile(path, text.Bytes(), 0o600))
			b.ReportAllocs()
			for b.Loop() {
				require.Equal(b, exitOK, console{stdout: io.Discard, stderr: os.Stderr}.run([]string{"check", path}))
			}
		})
	}
}

// writeLongJSON has eight clients, of which four are in a call at any time.
func writeLongJSON(w io.Writer) {
	fmt.Fprintf(w, `{"format":"abshist","version":1,"spec":"queue","kind":"recorded","records":%d}`+"\n", *benchEvents)
	for i := range *benchEvents {
		call := [...]string{`"enqueue","arg"`, `"dequeue","result"`}[i%2]
		fmt.Fprintf(w, `{"type":"event","id":%d,"client":%d,"op":%s:"%d","start":%d,"end":%d}`+"\n", i+1, i%8, call, i/2, 2*i+1, 2*i+8)
	}
}

func writeLongCalls(w io.Writer) {
	fmt.Fprintln(w, "# @object atomic-queue")
	for i := 0; i < *benchEvents; i += 2 {
		fmt.Fprintf(w, "[%[1]d] call add(%[3]d)\n[%[2]d] call remove\n[%[1]d] return\n[%[2]d] return %[3]d\n", i+1, i+2, i)
	}
}
