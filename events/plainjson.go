package events

// A plainJSON reads objects, unsigned numbers, and ASCII strings that have no escapes. Anything else makes it fail.
// It is the scanner of the fast path for daily figures, decodeDaily; docs/performance.md says what that gains.
type plainJSON struct {
	text   []byte
	at     int
	failed bool
}

var plainInString = func() (plain [256]bool) {
	for c := ' '; c <= '~'; c++ {
		plain[c] = c != '"' && c != '\\'
	}
	return plain
}()

func (j *plainJSON) skipSpace() {
	for j.at < len(j.text) && (j.text[j.at] == ' ' || j.text[j.at] == '\n' || j.text[j.at] == '\t' || j.text[j.at] == '\r') {
		j.at++
	}
}

// accept consumes the next byte after any space, if it is the one given.
func (j *plainJSON) accept(c byte) bool {
	if j.at < len(j.text) && j.text[j.at] != c {
		j.skipSpace()
	}
	if j.at == len(j.text) || j.text[j.at] != c {
		return false
	}
	j.at++
	return true
}

// expect fails unless the next byte is the one given.
func (j *plainJSON) expect(c byte) bool {
	j.failed = j.failed || !j.accept(c)
	return !j.failed
}

// more reports whether an object has another member, and otherwise consumes its closing brace.
func (j *plainJSON) more() bool {
	if !j.failed && j.accept(',') {
		return true
	}
	j.expect('}')
	return false
}

func (j *plainJSON) key() []byte {
	key := j.quoted()
	j.expect(':')
	return key
}

func (j *plainJSON) quoted() []byte {
	if !j.expect('"') {
		return nil
	}
	rest := j.text[j.at:]
	for size, c := range rest {
		if !plainInString[c] {
			j.at, j.failed = j.at+size+1, c != '"'
			return rest[:size]
		}
	}
	j.failed = true
	return nil
}

func (j *plainJSON) numberOrQuoted() []byte {
	j.skipSpace()
	start := j.at
	switch whole := j.digits(); {
	case whole == 0:
		return j.quoted()
	case whole > 1 && j.text[start] == '0':
		j.failed = true
	case j.at < len(j.text) && j.text[j.at] == '.':
		j.at++
		j.failed = j.failed || j.digits() == 0
	}
	return j.text[start:j.at]
}

func (j *plainJSON) digits() int {
	start := j.at
	for j.at < len(j.text) && '0' <= j.text[j.at] && j.text[j.at] <= '9' {
		j.at++
	}
	return j.at - start
}
