package explore

import (
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"strings"
)

// A token names one run. As text it is tokenPrefix and then, in URL-safe base64, a checksum, the
// fingerprint, and the other fields as varints.
type token struct {
	print fingerprint // of the run after its moves
	rules
	maxSteps   int
	moves      int
	deviations []deviation
}

const tokenPrefix = "x1-"

// flags returns the rules in the order of their bits.
func (r *rules) flags() []*bool { return []*bool{&r.normalSizes, &r.leakCheck, &r.noEarlyTimers} }

func (x *execution) token() token {
	return token{
		print: x.printAfter(len(x.moves)), rules: x.search.rules, maxSteps: x.search.maxSteps,
		moves: len(x.moves), deviations: x.deviations(),
	}
}

// printAfter identifies the run's clients and its first n moves.
func (x *execution) printAfter(n int) fingerprint {
	if n > 0 {
		return x.moves[n-1].print
	}
	var f fingerprint
	for _, c := range x.clients {
		if !c.spawned {
			f.addText(c.name)
		}
	}
	return f
}

func (t token) String() string {
	numbers := []int{0, t.maxSteps, t.moves}
	for bit, on := range t.flags() {
		if *on {
			numbers[0] |= 1 << bit
		}
	}
	next := 0
	for _, d := range t.deviations {
		numbers = append(numbers, d.at-next, d.picked)
		next = d.at + 1
	}
	data := binary.BigEndian.AppendUint32(make([]byte, 4), uint32(t.print))
	for _, n := range numbers {
		data = binary.AppendUvarint(data, uint64(n))
	}
	binary.BigEndian.PutUint32(data, crc32.ChecksumIEEE(data[4:]))
	return tokenPrefix + base64.RawURLEncoding.EncodeToString(data)
}

func parseToken(text string) (token, bool) {
	text, ok := strings.CutPrefix(strings.TrimSpace(text), tokenPrefix)
	data, err := base64.RawURLEncoding.Strict().DecodeString(text)
	if !ok || err != nil || len(data) < 8 || binary.BigEndian.Uint32(data) != crc32.ChecksumIEEE(data[4:]) {
		return token{}, false
	}
	var numbers []int
	for rest := data[8:]; len(rest) > 0; {
		n, size := binary.Uvarint(rest)
		if size <= 0 || n > math.MaxInt {
			return token{}, false
		}
		numbers, rest = append(numbers, int(n)), rest[size:]
	}
	if len(numbers) < 3 || len(numbers)%2 == 0 || numbers[0] >= 1<<len(new(rules).flags()) || numbers[1] < 1 || numbers[1] > stepCeiling {
		return token{}, false
	}
	t := token{
		print:    fingerprint(binary.BigEndian.Uint32(data[4:])),
		maxSteps: numbers[1], moves: numbers[2],
	}
	for bit, on := range t.flags() {
		*on = numbers[0]&(1<<bit) != 0
	}
	for i, next := 3, 0; i < len(numbers); i += 2 {
		t.deviations = append(t.deviations, deviation{at: next + numbers[i], picked: numbers[i+1]})
		next += numbers[i] + 1
	}
	return t, true
}

func (s *search) replay(text string) (Result, error) {
	result := Result{Covered: -1}
	t, ok := parseToken(text)
	if !ok {
		return result, fmt.Errorf("%w: %.60q is malformed; copy the whole token, which starts with %s", ErrToken, text, tokenPrefix)
	}
	s.rules, s.maxSteps = t.rules, t.maxSteps
	p := &script{t.deviations}
	x := s.execute(p, true)
	result.Schedules = 1
	if len(p.rest) > 0 || len(x.moves) < t.moves || x.printAfter(t.moves) != t.print {
		return result, fmt.Errorf("%w: the run takes other steps than the token names; "+
			"it is from another scenario, or the code has changed since", ErrToken)
	}
	if x.doubt != nil {
		return result, x.doubt
	}
	result.Finding = x.report()
	return result, nil
}
