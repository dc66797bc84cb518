package framing

import "bytes"

// plainSize is a short cut past the walk for nearly all the events in an array: an object on one line, with no
// escapes or lists, that ends with the one object inside it. It returns the event's size, or 0 for any other.
func plainSize(data []byte) int {
	const longest = 1 << 10
	data = data[:min(len(data), longest)]
	end := bytes.IndexByte(data, '}')
	if end < 1 || data[0] != '{' || !bytes.HasPrefix(data[end:], []byte("}}")) {
		return 0
	}
	outer, inner, nested := bytes.Cut(data[1:end], []byte("{"))
	if !nested || bytes.IndexByte(inner, '{') >= 0 || endsQuoted(outer) || endsQuoted(inner) {
		return 0
	}
	for _, c := range []byte("\\\n[]") {
		if bytes.IndexByte(data[:end], c) >= 0 {
			return 0
		}
	}
	return end + len("}}")
}

func endsQuoted(text []byte) bool { return bytes.Count(text, []byte(`"`))%2 == 1 }
