package codec

import (
	"bytes"
	"reflect"
)

// A coder writes and reads the values of one type. The value that it is given must be addressable.
type coder struct {
	write func(*Writer, reflect.Value)
	read  func(*Reader, reflect.Value)
}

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
		return coder{func(w *Writer, v reflect.Value) { w.bool(v.Bool()) }, func(r *Reader, v reflect.Value) { v.SetBool(r.bool()) }}
	case reflect.String:
		return coder{func(w *Writer, v reflect.Value) { w.String(v.String()) }, func(r *Reader, v reflect.Value) { v.SetString(r.Text()) }}
	case reflect.Int, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64:
		return coder{func(w *Writer, v reflect.Value) { w.Int(v.Int()) }, func(r *Reader, v reflect.Value) { v.SetInt(r.Int()) }}
	case reflect.Uint, reflect.Uint8, reflect.Uint16, reflect.Uint32, reflect.Uint64:
		return coder{func(w *Writer, v reflect.Value) { w.Uint(v.Uint()) }, func(r *Reader, v reflect.Value) { v.SetUint(r.Uint()) }}
	case reflect.Struct:
		return b.structure(t)
	case reflect.Array:
		return b.elements(t)
	case reflect.Pointer:
		return b.pointer(t)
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
		return coder{func(w *Writer, _ reflect.Value) { w.Err = unsupported(t) }, func(r *Reader, _ reflect.Value) { r.fail(unsupported(t)) }}
	}
}

func (b builder) structure(t reflect.Type) coder {
	fields := make([]*coder, t.NumField()) // nil for a field that is left out
	for i := range fields {
		if f := t.Field(i); f.IsExported() || (f.Anonymous && f.Type.Kind() == reflect.Struct) {
			fields[i] = b.coder(f.Type)
		}
	}
	return coder{
		func(w *Writer, v reflect.Value) {
			for i, field := range fields {
				if field != nil {
					field.write(w, v.Field(i))
				}
			}
		},
		func(r *Reader, v reflect.Value) {
			for i, field := range fields {
				if field != nil {
					field.read(r, v.Field(i))
				}
			}
		},
	}
}

// elements codes the elements of an array or slice, without their number.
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

func (b builder) pointer(t reflect.Type) coder {
	target := b.coder(t.Elem())
	return coder{
		func(w *Writer, v reflect.Value) {
			w.bool(!v.IsNil())
			if !v.IsNil() {
				target.write(w, v.Elem())
			}
		},
		func(r *Reader, v reflect.Value) {
			v.SetZero()
			if r.bool() {
				v.Set(reflect.New(t.Elem()))
				target.read(r, v.Elem())
			}
		},
	}
}

// size writes the length of a slice or map. Nil differs from empty: an empty register says that nothing is restricted.
func (w *Writer) size(v reflect.Value) {
	if v.IsNil() {
		w.Uint(0)
	} else {
		w.Uint(uint64(v.Len()) + 1)
	}
}

func (r *Reader) size() (size int, present bool) {
	n := r.Uint()
	return r.length(max(n, 1) - 1), n > 0
}

func (b builder) slice(t reflect.Type) coder {
	elements, ofBytes, empty := b.elements(t), t.Elem().Kind() == reflect.Uint8, reflect.MakeSlice(t, 0, 0)
	return coder{
		func(w *Writer, v reflect.Value) {
			w.size(v)
			if ofBytes {
				w.Bytes = append(w.Bytes, v.Bytes()...)
			} else {
				elements.write(w, v)
			}
		},
		func(r *Reader, v reflect.Value) {
			switch size, present := r.size(); {
			case !present:
				v.SetZero()
			case ofBytes:
				v.SetBytes(bytes.Clone(r.Rest[:size]))
				r.Rest = r.Rest[size:]
			default:
				v.Set(empty)
				v.Grow(size)
				v.SetLen(size)
				elements.read(r, v)
			}
		},
	}
}

// sharing writes only a flag for a slice that is the very one written last. See [Codec.Shared].
func sharing(slice coder) coder {
	return coder{
		func(w *Writer, v reflect.Value) {
			again := v.Len() > 0 && w.shared.IsValid() && v.Len() == w.shared.Len() && v.Pointer() == w.shared.Pointer()
			w.bool(again)
			if !again {
				slice.write(w, v)
				w.shared = v.Slice(0, v.Len())
			}
		},
		func(r *Reader, v reflect.Value) {
			if r.bool() && r.shared.IsValid() {
				v.Set(r.shared)
			} else {
				slice.read(r, v)
				r.shared = v.Slice(0, v.Len())
			}
		},
	}
}

func (b builder) mapping(t reflect.Type) coder {
	keys, values := b.coder(t.Key()), b.coder(t.Elem())
	return coder{
		func(w *Writer, v reflect.Value) {
			w.size(v)
			key, value := reflect.New(t.Key()).Elem(), reflect.New(t.Elem()).Elem()
			for entries := v.MapRange(); entries.Next(); {
				key.SetIterKey(entries)
				value.SetIterValue(entries)
				keys.write(w, key)
				values.write(w, value)
			}
		},
		func(r *Reader, v reflect.Value) {
			size, present := r.size()
			v.SetZero()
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

// variant writes the number of the type behind an interface, or 0 for nil, and then its value.
func (b builder) variant(t reflect.Type) coder {
	types, contents := b.codec.variants, make([]*coder, len(b.codec.variants))
	for i, variant := range types {
		if variant.Implements(t) {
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
			if number == 0 {
				w.Err = unsupported(held.Type())
				return
			}
			addressable := reflect.New(held.Type()).Elem()
			addressable.Set(held)
			w.Uint(number)
			contents[number-1].write(w, addressable)
		},
		func(r *Reader, v reflect.Value) {
			switch number := r.Uint(); {
			case number == 0:
				v.SetZero()
			case number > uint64(len(types)) || contents[number-1] == nil:
				r.fail(errDamaged)
			default:
				held := reflect.New(types[number-1]).Elem()
				contents[number-1].read(r, held)
				v.Set(held)
			}
		},
	}
}
