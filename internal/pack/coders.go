package pack

import (
	"bytes"
	"reflect"
)

// A builder makes the coders of a type and of all that it holds.
type builder struct {
	codec *Codec
	built map[reflect.Type]*coder
}

func (b builder) coder(t reflect.Type) *coder {
	if b.built[t] == nil {
		b.built[t] = new(coder) // first, since a type may hold itself
		*b.built[t] = b.build(t)
	}
	return b.built[t]
}

func (b builder) build(t reflect.Type) coder {
	if special, ok := opaque(t); ok {
		return special
	}
	switch t.Kind() {
	case reflect.Bool:
		return coder{
			func(w *Writer, v reflect.Value) { w.Uint(bit(v.Bool())) },
			func(r *Reader, v reflect.Value) { v.SetBool(r.Uint() == 1) },
		}
	case reflect.Int, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64:
		return coder{func(w *Writer, v reflect.Value) { w.Int(v.Int()) }, func(r *Reader, v reflect.Value) { v.SetInt(r.Int()) }}
	case reflect.Uint, reflect.Uint8, reflect.Uint16, reflect.Uint32, reflect.Uint64:
		return coder{func(w *Writer, v reflect.Value) { w.Uint(v.Uint()) }, func(r *Reader, v reflect.Value) { v.SetUint(r.Uint()) }}
	case reflect.String:
		return coder{func(w *Writer, v reflect.Value) { w.String(v.String()) }, func(r *Reader, v reflect.Value) { v.SetString(r.String()) }}
	case reflect.Struct:
		return b.structure(t)
	case reflect.Pointer:
		return b.pointer(t)
	case reflect.Array:
		return b.elements(t)
	case reflect.Slice:
		if t == b.codec.Shared {
			return sharing(b.slice(t))
		}
		return b.slice(t)
	case reflect.Map:
		return b.mapping(t)
	case reflect.Interface:
		return b.variant(t)
	default:
		return coder{func(w *Writer, _ reflect.Value) { w.Err = unpackable(t) }, func(r *Reader, _ reflect.Value) { r.fail(unpackable(t)) }}
	}
}

func bit(truth bool) uint64 {
	if truth {
		return 1
	}
	return 0
}

func (b builder) structure(t reflect.Type) coder {
	type field struct {
		index int
		*coder
	}
	var fields []field
	for i := range t.NumField() {
		if f := t.Field(i); f.IsExported() || (f.Anonymous && f.Type.Kind() == reflect.Struct) {
			fields = append(fields, field{i, b.coder(f.Type)})
		}
	}
	return coder{
		func(w *Writer, v reflect.Value) {
			for _, f := range fields {
				f.write(w, v.Field(f.index))
			}
		},
		func(r *Reader, v reflect.Value) {
			for _, f := range fields {
				f.read(r, v.Field(f.index))
			}
		},
	}
}

func (b builder) pointer(t reflect.Type) coder {
	element := b.coder(t.Elem())
	return coder{
		func(w *Writer, v reflect.Value) {
			if w.Uint(bit(!v.IsNil())); !v.IsNil() {
				element.write(w, v.Elem())
			}
		},
		func(r *Reader, v reflect.Value) {
			if v.SetZero(); r.Uint() == 1 {
				v.Set(reflect.New(t.Elem()))
				element.read(r, v.Elem())
			}
		},
	}
}

func (b builder) elements(t reflect.Type) coder {
	element := b.coder(t.Elem())
	return coder{
		func(w *Writer, v reflect.Value) {
			for i := range v.Len() {
				element.write(w, v.Index(i))
			}
		},
		func(r *Reader, v reflect.Value) {
			for i := range v.Len() {
				element.read(r, v.Index(i))
			}
		},
	}
}

// writeSize keeps nil apart from empty: an empty register says that nothing is restricted.
func writeSize(w *Writer, v reflect.Value) { w.Uint(uint64(v.Len()) + bit(!v.IsNil())) }

func readSize(r *Reader, v reflect.Value) (size int, present bool) {
	v.SetZero()
	n := r.Uint()
	return r.length(max(n, 1) - 1), n > 0
}

func (b builder) slice(t reflect.Type) coder {
	if t.Elem().Kind() == reflect.Uint8 {
		return coder{
			func(w *Writer, v reflect.Value) { writeSize(w, v); w.Bytes = append(w.Bytes, v.Bytes()...) },
			func(r *Reader, v reflect.Value) {
				if size, present := readSize(r, v); present {
					v.SetBytes(bytes.Clone(r.Rest[:size]))
					r.Rest = r.Rest[size:]
				}
			},
		}
	}
	elements, empty := b.elements(t), reflect.MakeSlice(t, 0, 0)
	return coder{
		func(w *Writer, v reflect.Value) { writeSize(w, v); elements.write(w, v) },
		func(r *Reader, v reflect.Value) {
			if size, present := readSize(r, v); present {
				v.Set(empty)
				v.Grow(size)
				v.SetLen(size)
				elements.read(r, v)
			}
		},
	}
}

func sharing(whole coder) coder {
	return coder{
		func(w *Writer, v reflect.Value) {
			again := v.Len() > 0 && w.shared.IsValid() && w.shared.Len() == v.Len() && w.shared.UnsafePointer() == v.UnsafePointer()
			if w.Uint(bit(again)); !again {
				whole.write(w, v)
				w.shared = v
			}
		},
		func(r *Reader, v reflect.Value) {
			if r.Uint() == 1 && r.shared.IsValid() {
				v.Set(r.shared)
				return
			}
			whole.read(r, v)
			r.shared = v
		},
	}
}

func (b builder) mapping(t reflect.Type) coder {
	keys, values := b.coder(t.Key()), b.coder(t.Elem())
	return coder{
		func(w *Writer, v reflect.Value) {
			writeSize(w, v)
			key, value := reflect.New(t.Key()).Elem(), reflect.New(t.Elem()).Elem()
			for entries := v.MapRange(); entries.Next(); {
				key.SetIterKey(entries)
				value.SetIterValue(entries)
				keys.write(w, key)
				values.write(w, value)
			}
		},
		func(r *Reader, v reflect.Value) {
			size, present := readSize(r, v)
			if present {
				v.Set(reflect.MakeMapWithSize(t, size))
			}
			for range size {
				key, value := reflect.New(t.Key()).Elem(), reflect.New(t.Elem()).Elem()
				keys.read(r, key)
				values.read(r, value)
				v.SetMapIndex(key, value)
			}
		},
	}
}

// variant writes the number of the type behind an interface, and then its value.
func (b builder) variant(t reflect.Type) coder {
	types, contents := b.codec.variants, make([]*coder, len(b.codec.variants))
	for i, variant := range types {
		switch {
		case !variant.Implements(t):
		case variant.Kind() == reflect.Pointer:
			contents[i] = b.coder(variant.Elem())
		default:
			contents[i] = b.coder(variant)
		}
	}
	return coder{
		func(w *Writer, v reflect.Value) {
			if v.IsNil() {
				w.Uint(0)
				return
			}
			held := v.Elem()
			number := b.codec.numbers[held.Type()]
			if w.Uint(number); number == 0 {
				w.Err = unpackable(held.Type())
				return
			}
			if held.Kind() != reflect.Pointer { // what an interface holds is not addressable
				held = reflect.New(held.Type())
				held.Elem().Set(v.Elem())
			}
			contents[number-1].write(w, held.Elem())
		},
		func(r *Reader, v reflect.Value) {
			switch number := r.Uint(); {
			case number == 0:
				v.SetZero()
			case number > uint64(len(types)) || contents[number-1] == nil:
				r.fail(errDamaged)
			case types[number-1].Kind() == reflect.Pointer:
				held := reflect.New(types[number-1].Elem())
				contents[number-1].read(r, held.Elem())
				v.Set(held)
			default:
				held := reflect.New(types[number-1]).Elem()
				contents[number-1].read(r, held)
				v.Set(held)
			}
		},
	}
}
