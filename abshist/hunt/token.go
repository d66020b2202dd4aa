package hunt

import (
	"bytes"
	"compress/zlib"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"strings"
)

// A token names a plan. It is tokenPrefix and then, compressed and in URL-safe base64, varints: the
// subject's fingerprint, and for each part its length and its calls. A call is its operation, and how
// each argument differs from that of the call before. After a dot may follow the explorer's token.
const tokenPrefix = "h1-"

func (s *subject) fingerprint() int {
	return int(crc32.ChecksumIEEE(fmt.Append(nil, s.kind, s.names(), s.capacity)) >> 16)
}

func (s *subject) token(p plan) string {
	numbers := []int{s.fingerprint()}
	var previous call
	for _, calls := range p.parts() {
		numbers = append(numbers, len(calls))
		for _, c := range calls {
			d := stride(previous, c)
			numbers, previous = append(append(numbers, c.op), d[:]...), c
		}
	}
	var data []byte
	for _, n := range numbers {
		data = binary.AppendVarint(data, int64(n))
	}
	var packed bytes.Buffer
	w := zlib.NewWriter(&packed)
	_, _ = w.Write(data) // a bytes.Buffer takes everything
	_ = w.Close()
	return tokenPrefix + base64.RawURLEncoding.EncodeToString(packed.Bytes())
}

// parseToken returns the plan that text names, and the explorer's token or "".
func (s *subject) parseToken(text string) (p plan, schedule string, err error) {
	malformed := fmt.Errorf("%.60q is malformed; copy the whole token, which starts with %s", text, tokenPrefix)
	text, schedule, _ = strings.Cut(strings.TrimSpace(text), ".")
	numbers := unpack(text)
	if len(numbers) == 0 {
		return plan{}, "", malformed
	}
	if numbers[0] != s.fingerprint() {
		return plan{}, "", errors.New("the token is from a hunt with other operations; give each hunt its own test, and select it with -run")
	}
	var (
		parts    [][]call
		previous call
	)
	for numbers = numbers[1:]; len(numbers) > 0; {
		n := numbers[0]
		if numbers = numbers[1:]; n < 0 || n > len(numbers)/(1+maxParams) {
			return plan{}, "", malformed
		}
		calls := make([]call, n)
		for i := range calls {
			if previous.op = numbers[0]; previous.op < 0 || previous.op >= len(s.ops) {
				return plan{}, "", malformed
			}
			for j := range previous.args {
				previous.args[j] += numbers[1+j]
			}
			calls[i], numbers = previous, numbers[1+maxParams:]
		}
		parts = append(parts, calls)
	}
	if len(parts) < 2 || len(parts) > maxClients+2 || planOf(parts).size() == 0 {
		return plan{}, "", malformed
	}
	return planOf(parts), schedule, nil
}

// unpack returns a token's numbers, or nil.
func unpack(text string) (numbers []int) {
	text, ok := strings.CutPrefix(text, tokenPrefix)
	r, err := zlib.NewReader(base64.NewDecoder(base64.RawURLEncoding, strings.NewReader(text)))
	if !ok || err != nil {
		return nil
	}
	const longest = 1 << 20
	data, err := io.ReadAll(io.LimitReader(r, longest))
	if err != nil || len(data) == longest {
		return nil
	}
	for len(data) > 0 {
		n, size := binary.Varint(data)
		if size <= 0 {
			return nil
		}
		numbers, data = append(numbers, int(n)), data[size:]
	}
	return numbers
}
