package codec

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"slices"
)

// A frame is its content's size and checksum, four bytes each, and then the content.
const frameHeader = 8

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// checksum is offset so that a run of zeros, which a power cut can leave, is not a run of empty frames.
func checksum(content []byte) uint32 { return crc32.Checksum(content, castagnoli) + 1 }

// Frame puts what write writes in a frame, by which a reader finds its end and any damage.
func (w *Writer) Frame(write func()) {
	start := len(w.Bytes)
	w.Bytes = append(w.Bytes, make([]byte, frameHeader)...)
	write()
	content := w.Bytes[start+frameHeader:]
	binary.LittleEndian.PutUint32(w.Bytes[start:], uint32(len(content)))
	binary.LittleEndian.PutUint32(w.Bytes[start+4:], checksum(content))
}

func frameSize(header []byte) int64 { return frameHeader + int64(binary.LittleEndian.Uint32(header)) }

// Frame returns a reader of the next frame's content.
func (r *Reader) Frame() Reader {
	if len(r.Rest) >= frameHeader && frameSize(r.Rest) <= int64(len(r.Rest)) {
		if content := r.Rest[frameHeader:frameSize(r.Rest)]; checksum(content) == binary.LittleEndian.Uint32(r.Rest[4:]) {
			r.Rest = r.Rest[frameHeader+len(content):]
			return Reader{Rest: content}
		}
	}
	r.fail(errDamaged)
	return Reader{Err: r.Err}
}

// A Buffer reads frames from a file. Each read overwrites the one before.
type Buffer struct{ bytes []byte }

// Span returns a reader of a file's bytes from one offset to another.
func (b *Buffer) Span(file io.ReaderAt, from, to int64) Reader {
	b.bytes = slices.Grow(b.bytes[:0], int(to-from))[:to-from]
	if n, err := file.ReadAt(b.bytes, from); n < len(b.bytes) {
		return Reader{Err: errors.Join(errDamaged, err)}
	}
	return Reader{Rest: b.bytes}
}

// FrameAt returns a reader of the content of the frame at an offset, in a file of a known size.
func (b *Buffer) FrameAt(file io.ReaderAt, offset, size int64) Reader {
	const usual = 128 // most frames then take one read
	r := b.Span(file, offset, max(offset, min(size, offset+usual)))
	if len(r.Rest) >= frameHeader {
		if end := offset + frameSize(r.Rest); end > offset+usual && end <= size {
			r = b.Span(file, offset, end)
		}
	}
	return r.Frame()
}

// Frames returns the offset of each frame in a file.
func Frames(file *io.SectionReader) ([]int64, error) {
	var offsets []int64
	var header [frameHeader]byte
	for offset := int64(0); offset < file.Size(); offset += frameSize(header[:]) {
		if _, err := file.ReadAt(header[:], offset); err != nil || frameSize(header[:]) == frameHeader {
			return nil, errors.Join(errDamaged, err)
		}
		offsets = append(offsets, offset)
	}
	return offsets, nil
}
