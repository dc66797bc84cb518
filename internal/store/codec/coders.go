package codec

import (
	"reflect"
	"unsafe"
)

// A coder writes and reads the value of one type that lies at an address. Reflection finds the
// layout once; to use it on every field would double the time of a restart.
type coder struct {
	write func(*Writer, unsafe.Pointer)
	read  func(*Reader, unsafe.Pointer)
}

// typed makes the coder of any type that is laid out as T is.
func typed[T any](write func(*Writer, T), read func(*Reader) T) coder {
	return coder{func(w *Writer, at unsafe.Pointer) { write(w, *(*T)(at)) }, func(r *Reader, at unsafe.Pointer) { *(*T)(at) = read(r) }}
}

func signed[T int | int8 | int16 | int32 | int64]() coder {
	return coder{func(w *Writer, at unsafe.Pointer) { w.Int(int64(*(*T)(at))) }, func(r *Reader, at unsafe.Pointer) { *(*T)(at) = T(r.Int()) }}
}

func unsigned[T uint | uint8 | uint16 | uint32 | uint64]() coder {
	return coder{func(w *Writer, at unsafe.Pointer) { w.Uint(uint64(*(*T)(at))) }, func(r *Reader, at unsafe.Pointer) { *(*T)(at) = T(r.Uint()) }}
}

var scalars = map[reflect.Kind]coder{
	reflect.Bool: typed((*Writer).bool, (*Reader).bool), reflect.String: typed((*Writer).String, (*Reader).Text),
	reflect.Int: signed[int](), reflect.Int8: signed[int8](), reflect.Int16: signed[int16](), reflect.Int32: signed[int32](), reflect.Int64: signed[int64](),
	reflect.Uint: unsigned[uint](), reflect.Uint8: unsigned[uint8](), reflect.Uint16: unsigned[uint16](), reflect.Uint32: unsigned[uint32](), reflect.Uint64: unsigned[uint64](),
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
	if scalar, ok := scalars[t.Kind()]; ok {
		return scalar
	}
	switch t.Kind() {
	case reflect.Struct, reflect.Array:
		return sequence(b.parts(t, 0))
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
		return coder{func(w *Writer, _ unsafe.Pointer) { w.Err = unpackable(t) }, func(r *Reader, _ unsafe.Pointer) { r.fail(unpackable(t)) }}
	}
}

// A part is a field or an element, at any depth, that is not itself made of parts.
type part struct {
	offset uintptr
	*coder
}

func (b builder) parts(t reflect.Type, offset uintptr) (parts []part) {
	switch _, special := opaque(t); {
	case t.Kind() == reflect.Array:
		for i := range uintptr(t.Len()) {
			parts = append(parts, b.parts(t.Elem(), offset+i*t.Elem().Size())...)
		}
	case t.Kind() == reflect.Struct && !special:
		for f := range t.Fields() {
			if f.IsExported() || (f.Anonymous && f.Type.Kind() == reflect.Struct) {
				parts = append(parts, b.parts(f.Type, offset+f.Offset)...)
			}
		}
	default:
		return []part{{offset, b.coder(t)}}
	}
	return parts
}

func sequence(parts []part) coder {
	return coder{
		func(w *Writer, at unsafe.Pointer) {
			for _, p := range parts {
				p.write(w, unsafe.Add(at, p.offset))
			}
		},
		func(r *Reader, at unsafe.Pointer) {
			for _, p := range parts {
				p.read(r, unsafe.Add(at, p.offset))
			}
		},
	}
}

func (b builder) pointer(t reflect.Type) coder {
	element := b.coder(t.Elem())
	return coder{
		func(w *Writer, at unsafe.Pointer) {
			target := *(*unsafe.Pointer)(at)
			w.bool(target != nil)
			if target != nil {
				element.write(w, target)
			}
		},
		func(r *Reader, at unsafe.Pointer) {
			var target unsafe.Pointer
			if r.bool() {
				target = reflect.New(t.Elem()).UnsafePointer()
				element.read(r, target)
			}
			*(*unsafe.Pointer)(at) = target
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
		func(w *Writer, at unsafe.Pointer) {
			held := reflect.NewAt(t, at).Elem().Elem()
			if !held.IsValid() {
				w.Uint(0)
				return
			}
			number := b.codec.numbers[held.Type()]
			w.Uint(number)
			if number == 0 || (held.Kind() == reflect.Pointer && held.IsNil()) {
				w.Err = unpackable(held.Type())
				return
			}
			if held.Kind() != reflect.Pointer { // what an interface holds has no address
				copied := reflect.New(held.Type())
				copied.Elem().Set(held)
				held = copied
			}
			contents[number-1].write(w, held.UnsafePointer())
		},
		func(r *Reader, at unsafe.Pointer) {
			switch v, number := reflect.NewAt(t, at).Elem(), r.Uint(); {
			case number == 0:
				v.SetZero()
			case number > uint64(len(types)) || contents[number-1] == nil:
				r.fail(errDamaged)
			case types[number-1].Kind() == reflect.Pointer:
				held := reflect.New(types[number-1].Elem())
				contents[number-1].read(r, held.UnsafePointer())
				v.Set(held)
			default:
				held := reflect.New(types[number-1])
				contents[number-1].read(r, held.UnsafePointer())
				v.Set(held.Elem())
			}
		},
	}
}
