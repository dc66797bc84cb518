package codec

import (
	"bytes"
	"reflect"
	"unsafe"
)

// A header is how a slice of any type is laid out.
type header struct {
	data     unsafe.Pointer
	len, cap int
}

// size keeps nil apart from empty: an empty register says that nothing is restricted.
func (w *Writer) size(n int, present bool) {
	if present {
		n++
	}
	w.Uint(uint64(n))
}

func (r *Reader) size() (size int, present bool) {
	n := r.Uint()
	return r.length(max(n, 1) - 1), n > 0
}

func (w *Writer) bytes(b []byte) {
	w.size(len(b), b != nil)
	w.Bytes = append(w.Bytes, b...)
}

func (r *Reader) bytes() (b []byte) {
	if size, present := r.size(); present {
		b, r.Rest = bytes.Clone(r.Rest[:size]), r.Rest[size:]
	}
	return b
}

func (b builder) slice(t reflect.Type) coder {
	if t.Elem().Kind() == reflect.Uint8 {
		return typed((*Writer).bytes, (*Reader).bytes)
	}
	element, stride, empty := b.coder(t.Elem()), int(t.Elem().Size()), header{data: reflect.MakeSlice(t, 0, 0).UnsafePointer()}
	return coder{
		func(w *Writer, at unsafe.Pointer) {
			s := (*header)(at)
			w.size(s.len, s.data != nil)
			for i := range s.len {
				element.write(w, unsafe.Add(s.data, i*stride))
			}
		},
		func(r *Reader, at unsafe.Pointer) {
			s := (*header)(at)
			size, present := r.size()
			*s = (header{})
			if !present {
				return
			}
			*s = empty
			reflect.NewAt(t, at).Elem().Grow(size)
			s.len = size
			for i := range size {
				element.read(r, unsafe.Add(s.data, i*stride))
			}
		},
	}
}

func sharing(whole coder) coder {
	return coder{
		func(w *Writer, at unsafe.Pointer) {
			s := *(*header)(at)
			again := s.len > 0 && s.len == w.shared.len && s.data == w.shared.data
			w.bool(again)
			if !again {
				whole.write(w, at)
				w.shared = s
			}
		},
		func(r *Reader, at unsafe.Pointer) {
			if s := (*header)(at); r.bool() {
				*s = r.shared
			} else {
				whole.read(r, at)
				r.shared = *s
			}
		},
	}
}

func (b builder) mapping(t reflect.Type) coder {
	keys, values := b.coder(t.Key()), b.coder(t.Elem())
	return coder{
		func(w *Writer, at unsafe.Pointer) {
			v, key, value := reflect.NewAt(t, at).Elem(), reflect.New(t.Key()), reflect.New(t.Elem())
			w.size(v.Len(), !v.IsNil())
			for entries := v.MapRange(); entries.Next(); {
				key.Elem().SetIterKey(entries)
				value.Elem().SetIterValue(entries)
				keys.write(w, key.UnsafePointer())
				values.write(w, value.UnsafePointer())
			}
		},
		func(r *Reader, at unsafe.Pointer) {
			v := reflect.NewAt(t, at).Elem()
			size, present := r.size()
			v.SetZero()
			if present {
				v.Set(reflect.MakeMapWithSize(t, size))
			}
			for range size {
				key, value := reflect.New(t.Key()), reflect.New(t.Elem())
				keys.read(r, key.UnsafePointer())
				values.read(r, value.UnsafePointer())
				v.SetMapIndex(key.Elem(), value.Elem())
			}
		},
	}
}
