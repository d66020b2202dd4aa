package textual

// A Numbering gives each distinct text a number, which is smaller to keep and quicker to compare. The
// usual values, short decimal numerals, stand for themselves and take no room in it.
type Numbering map[string]int32

// Of returns the number of a text.
func (n Numbering) Of(text string) int32 {
	const mostDigits = 9
	numeral := text != "" && len(text) <= mostDigits && (text[0] != '0' || text == "0")
	var number int32
	for i := 0; numeral && i < len(text); i++ {
		number, numeral = number*10+int32(text[i]-'0'), text[i]-'0' <= 9
	}
	if numeral {
		return number
	}
	number, seen := n[text]
	if !seen {
		number = -1 - int32(len(n))
		n[text] = number
	}
	return number
}
