// Package codec encodes Go values as bytes that only the same build of the program can decode.
//
// It is for disposable data: the record index and snapshots. The bytes hold no field names and no
// versions, so it is several times faster than encoding/gob on many small values, and each value
// can be decoded by itself.
//
// A [Writer] and a [Reader] handle numbers, strings and checksummed frames. A [Codec] handles whole
// values by reflection. It writes only exported fields, and reading leaves the others as they are.
package codec

import (
	"encoding/binary"
	"errors"
	"fmt"
	"reflect"
	"sync"
)

// A Codec knows the types that may stand behind an interface. It is safe for concurrent use.
type Codec struct {
	// Shared may name, before the codec is used, a type of slice that is never changed.
	// One that is written twice running is then stored, and read into memory, once.
	Shared reflect.Type

	variants []reflect.Type
	numbers  map[reflect.Type]uint64
	coders   sync.Map // reflect.Type to *coder
	building sync.Mutex
}

// NewCodec takes the types that may stand behind an interface.
func NewCodec(variants ...reflect.Type) *Codec {
	c := &Codec{variants: variants, numbers: map[reflect.Type]uint64{}}
	for i, t := range variants {
		c.numbers[t] = uint64(i + 1)
	}
	return c
}

// A Writer collects encoded bytes. Check Err after the last write.
type Writer struct {
	Bytes []byte
	Err   error

	shared  reflect.Value // the last written
	scratch []byte        // a buffer for a value that writes itself
}

var writerPool = sync.Pool{New: func() any { return new(Writer) }}

// NewWriter returns an empty writer, with the memory of one that was freed.
func NewWriter() *Writer {
	w, _ := writerPool.Get().(*Writer)
	*w = Writer{Bytes: w.Bytes[:0]}
	return w
}

// Free returns the writer to a pool. Neither it nor its bytes may be used afterwards.
func (w *Writer) Free() { writerPool.Put(w) }

// Uint writes a whole number.
func (w *Writer) Uint(n uint64) {
	// Appending in place stores no pointer, which binary.AppendUvarint would, at a cost while the collector runs.
	for ; n >= 0x80; n >>= 7 {
		w.Bytes = append(w.Bytes, byte(n)|0x80)
	}
	w.Bytes = append(w.Bytes, byte(n))
}

func (w *Writer) bool(truth bool) {
	if truth {
		w.Uint(1)
	} else {
		w.Uint(0)
	}
}

// Int writes a whole number that may be negative.
func (w *Writer) Int(n int64) { w.Uint(uint64(n<<1) ^ uint64(n>>63)) }

// String writes text with its length.
func (w *Writer) String(s string) {
	w.Uint(uint64(len(s)))
	w.Bytes = append(w.Bytes, s...)
}

// Blob writes bytes with their length.
func (w *Writer) Blob(b []byte) {
	w.Uint(uint64(len(b)))
	w.Bytes = append(w.Bytes, b...)
}

// A Reader reads what a Writer wrote. After an error it returns zero values, so check Err after the last read.
type Reader struct {
	Rest []byte
	Err  error

	// Words, if it is set, lets equal short texts share their memory.
	Words *Words

	shared reflect.Value // the last read
}

var errDamaged = errors.New("the encoded bytes are damaged")

func (r *Reader) fail(err error) {
	r.Rest = nil
	if r.Err == nil {
		r.Err = err
	}
}

// Uint reads a whole number.
func (r *Reader) Uint() uint64 {
	if len(r.Rest) > 0 && r.Rest[0] < 0x80 {
		n := r.Rest[0]
		r.Rest = r.Rest[1:]
		return uint64(n)
	}
	n, size := binary.Uvarint(r.Rest)
	if size <= 0 {
		r.fail(errDamaged)
		return 0
	}
	r.Rest = r.Rest[size:]
	return n
}

func (r *Reader) bool() bool { return r.Uint() == 1 }

// Int reads a whole number that may be negative.
func (r *Reader) Int() int64 {
	n := r.Uint()
	return int64(n>>1) ^ -int64(n&1)
}

// Blob reads bytes or text, sharing the reader's memory.
func (r *Reader) Blob() []byte {
	size := r.length(r.Uint())
	blob := r.Rest[:size:size]
	r.Rest = r.Rest[size:]
	return blob
}

// Words is a small cache that interns short strings.
type Words [256]string

// Text reads what String wrote.
func (r *Reader) Text() string {
	const short = 24
	text := r.Blob()
	if r.Words == nil || len(text) == 0 || len(text) > short {
		return string(text)
	}
	word := &r.Words[byte(len(text))*31+text[0]*7+text[len(text)-1]]
	if *word != string(text) {
		*word = string(text)
	}
	return *word
}

// length refuses a count of things that the remaining bytes cannot hold, before anything is allocated for them.
func (r *Reader) length(n uint64) int {
	if n > uint64(len(r.Rest)) {
		r.fail(errDamaged)
		return 0
	}
	return int(n)
}

// Write writes the value to which pointer points.
func (c *Codec) Write(w *Writer, pointer any) {
	v := reflect.ValueOf(pointer).Elem()
	c.coder(v.Type()).write(w, v)
}

// Read fills the value to which pointer points. The result shares no memory with the reader.
func (c *Codec) Read(r *Reader, pointer any) {
	v := reflect.ValueOf(pointer).Elem()
	c.coder(v.Type()).read(r, v)
}

func (c *Codec) coder(t reflect.Type) *coder {
	if known, ok := c.coders.Load(t); ok {
		found, _ := known.(*coder)
		return found
	}
	c.building.Lock()
	defer c.building.Unlock()
	b := builder{c, map[reflect.Type]*coder{}}
	built := b.coder(t)
	c.coders.Store(t, built)
	return built
}

func unsupported(t reflect.Type) error { return fmt.Errorf("a %s cannot be encoded", t) }
