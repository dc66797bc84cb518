package eventlog

import (
	"encoding/binary"
	"errors"
	"time"
)

var errCutShort = errors.New("its stored bytes are cut short")

func appendText[T ~string | ~[]byte](out []byte, text T) []byte {
	return append(binary.AppendUvarint(out, uint64(len(text))), text...)
}

func appendTime(out []byte, t time.Time) []byte {
	return binary.AppendUvarint(binary.AppendVarint(out, t.Unix()), uint64(t.Nanosecond()))
}

// fields reads what the append functions wrote. After a fault it gives zeros, and err says so.
type fields struct {
	rest []byte
	err  error
}

func (f *fields) skip(size int) {
	if size <= 0 {
		f.rest, f.err = nil, errCutShort
		return
	}
	f.rest = f.rest[size:]
}

func (f *fields) number() uint64 {
	n, size := binary.Uvarint(f.rest)
	f.skip(size)
	return n
}

func (f *fields) text() []byte {
	size := f.number()
	if size > uint64(len(f.rest)) {
		f.skip(0)
		return nil
	}
	text := f.rest[:size]
	f.rest = f.rest[size:]
	return text
}

func (f *fields) time() time.Time {
	seconds, size := binary.Varint(f.rest)
	f.skip(size)
	return time.Unix(seconds, int64(f.number())).UTC()
}
