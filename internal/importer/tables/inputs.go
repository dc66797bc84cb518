package tables

import (
	"fmt"
	"io"
	"os"
)

// Inputs opens files so that they can be read more than once. A pipe is first copied to a temporary file.
type Inputs struct {
	stdin  io.Reader
	copies map[string]*os.File
}

// NewInputs takes the reader that the name "-" stands for.
func NewInputs(stdin io.Reader) *Inputs { return &Inputs{stdin, map[string]*os.File{}} }

// With calls use with a file's content, unpacked if it is gzip, and the name by which messages call it.
func (in *Inputs) With(name string, use func(shown string, content *io.SectionReader) error) error {
	return in.open(name, func(shown string, content *io.SectionReader) error {
		if !isGzip(content) {
			return use(shown, content)
		}
		file, err := scratchFile()
		if err != nil {
			return err
		}
		defer discard(file)
		if err := gunzip(file, content); err != nil {
			return fmt.Errorf("%s: %w", shown, err)
		}
		size, err := file.Seek(0, io.SeekCurrent)
		if err != nil {
			return err
		}
		return use(shown, io.NewSectionReader(file, 0, size))
	})
}

func scratchFile() (*os.File, error) {
	file, err := os.CreateTemp("", "floatbook-import-")
	if err == nil {
		_ = os.Remove(file.Name()) // at once where the system allows, so that a closed pipe leaves nothing behind
	}
	return file, err
}

func discard(file *os.File) {
	_, _ = file.Close(), os.Remove(file.Name()) // nothing in it is wanted
}

func (in *Inputs) open(name string, use func(shown string, content *io.SectionReader) error) error {
	shown, source := "stdin", in.stdin
	if name != "-" {
		shown = name
	}
	if name != "-" && in.copies[name] == nil {
		file, err := os.Open(name)
		if err != nil {
			return err
		}
		defer file.Close() //nolint:errcheck // it is only read
		switch info, err := file.Stat(); {
		case err != nil:
			return err
		case info.IsDir():
			return fmt.Errorf("%s is a folder; name the files in it", name)
		case info.Mode().IsRegular():
			return use(shown, io.NewSectionReader(file, 0, info.Size()))
		}
		source = file
	}
	content, err := in.copyOf(name, source)
	if err != nil {
		return fmt.Errorf("%s: %w", shown, err)
	}
	return use(shown, content)
}

func (in *Inputs) copyOf(name string, source io.Reader) (*io.SectionReader, error) {
	if in.copies[name] == nil {
		file, err := scratchFile()
		if err != nil {
			return nil, err
		}
		in.copies[name] = file
		if _, err := io.Copy(file, io.LimitReader(source, MaxSheetBytes+1)); err != nil {
			return nil, err
		}
	}
	info, err := in.copies[name].Stat()
	if err != nil {
		return nil, err
	}
	if info.Size() > MaxSheetBytes {
		return nil, fmt.Errorf("over %d MiB came through a pipe; save it, and name the file", MaxSheetBytes>>20)
	}
	return io.NewSectionReader(in.copies[name], 0, info.Size()), nil
}

// Close removes the temporary files.
func (in *Inputs) Close() {
	for _, file := range in.copies {
		discard(file)
	}
}
