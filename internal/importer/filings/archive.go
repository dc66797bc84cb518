package filings

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// The limits of files and archives.
const (
	maxFileBytes = 64 << 20
	maxEntries   = 100_000
	maxNesting   = 2   // a zip of the zips that EDINET serves
	maxExpansion = 100 // filings shrink some 30 times at most
)

// otherFiles are what comes with filings, and is passed over unread.
var otherFiles = []string{".pdf", ".xsd", ".jpg", ".jpeg", ".png", ".gif", ".css", ".js"}

var errTooLarge = fmt.Errorf("the file is over %d MiB, more than any filing; give the filing without its exhibits", maxFileBytes>>20)

// ImportFolder reads every filing in a folder and those below it. It does not follow links to folders.
func (im *Importer) ImportFolder(ctx context.Context, folder string) {
	im.expectFiling(folder, func() {
		_ = fs.WalkDir(os.DirFS(folder), ".", func(inner string, entry fs.DirEntry, err error) error { // it returns only ctx's error
			name := filepath.Join(folder, inner)
			if err == nil && !entry.IsDir() && im.wants(name) {
				err = im.importPath(ctx, name)
			}
			im.report(name, err)
			return ctx.Err()
		})
	})
}

func (im *Importer) importPath(ctx context.Context, name string) error {
	info, err := os.Stat(name)
	if err != nil || !info.Mode().IsRegular() {
		return err
	}
	file, err := os.Open(name)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // it is only read
	return im.passOver(name, im.unpack(ctx, name, io.NewSectionReader(file, 0, info.Size()), nil))
}

// Import reads one filing, or a zip or gzip of filings.
func (im *Importer) Import(ctx context.Context, name string, file *io.SectionReader) {
	im.expectFiling(name, func() { im.report(name, im.unpack(ctx, name, file, nil)) })
}

func (im *Importer) expectFiling(name string, read func()) {
	before := len(im.filings) + im.faults
	if read(); len(im.filings)+im.faults == before {
		im.report(name, fmt.Errorf("nothing in it can be read: %w", errNotAFiling))
	}
}

func (im *Importer) wants(name string) bool {
	name = filepath.ToSlash(name)
	if strings.HasPrefix(path.Base(name), ".") || slices.Contains(otherFiles, strings.ToLower(path.Ext(name))) {
		_ = im.passOver(name, errNotAFiling) // it is noted
		return false
	}
	return true
}

// passOver makes a note of a file that is no filing. Among others, that is no fault.
func (im *Importer) passOver(name string, err error) error {
	if errors.Is(err, errNotAFiling) {
		im.notes.add(name, notFilings)
		return nil
	}
	return err
}

// An allowance is what the outermost archive may still unpack.
type allowance struct {
	bytes            uint64
	entries, nesting int
}

func (a *allowance) spend(size uint64) error {
	if a.entries--; a.entries < 0 {
		return fmt.Errorf("the archive has over %d files; unpack those that you need", maxEntries)
	}
	if size > a.bytes {
		return fmt.Errorf("the archive unpacks to over %d times its size, which filings do not; unpack those that you need", maxExpansion)
	}
	a.bytes -= size
	return nil
}

func (im *Importer) unpack(ctx context.Context, name string, file *io.SectionReader, left *allowance) error {
	magic := make([]byte, 4)
	_, _ = file.ReadAt(magic, 0) // a short or unreadable file is dealt with below
	isZip, isGzip := bytes.HasPrefix(magic, []byte("PK\x03\x04")), bytes.HasPrefix(magic, []byte("\x1f\x8b"))
	if !isZip && !isGzip {
		return im.readFile(name, file)
	}
	if left == nil {
		left = &allowance{bytes: maxFileBytes + maxExpansion*uint64(file.Size()), entries: maxEntries}
	}
	if left.nesting == maxNesting {
		return fmt.Errorf("archives are nested over %d deep; unpack the outer one", maxNesting)
	}
	left.nesting++
	defer func() { left.nesting-- }()
	if isZip {
		return im.unzip(ctx, name, file, left)
	}
	packed, err := gzip.NewReader(file)
	if err != nil {
		return damaged(err)
	}
	content, err := readPacked(packed)
	if err != nil {
		return err
	}
	if err := left.spend(uint64(content.Size())); err != nil {
		return err
	}
	return im.unpack(ctx, name, content, left)
}

func (im *Importer) readFile(name string, file *io.SectionReader) error {
	if file.Size() > maxFileBytes {
		return errTooLarge
	}
	content := make([]byte, file.Size())
	if _, err := io.ReadFull(file, content); err != nil {
		return err
	}
	f, err := readFiling(name, content)
	if err == nil {
		im.filings = append(im.filings, f)
	}
	return err
}

func (im *Importer) unzip(ctx context.Context, name string, file *io.SectionReader, left *allowance) error {
	archive, err := zip.NewReader(file, file.Size())
	if err != nil {
		return damaged(err)
	}
	// The reader holds each entry to its stated size, so a bomb is refused before any of it is unpacked.
	for _, entry := range archive.File {
		if err := left.spend(entry.UncompressedSize64); err != nil {
			return err
		}
		if entry.Name == "xl/workbook.xml" {
			return im.readFile(name, file)
		}
	}
	slices.SortStableFunc(archive.File, func(a, b *zip.File) int { return strings.Compare(a.Name, b.Name) })
	for _, entry := range archive.File {
		if inner := name + "/" + entry.Name; ctx.Err() == nil && !entry.FileInfo().IsDir() && im.wants(inner) {
			im.report(inner, im.passOver(inner, im.unzipEntry(ctx, inner, entry, left)))
		}
	}
	return nil
}

func (im *Importer) unzipEntry(ctx context.Context, name string, entry *zip.File, left *allowance) error {
	const encrypted = 1
	switch {
	case entry.UncompressedSize64 > maxFileBytes:
		return errTooLarge
	case entry.Flags&encrypted != 0:
		return errors.New("the file has a password; unpack it first")
	}
	packed, err := entry.Open()
	if err != nil {
		return damaged(err)
	}
	content, err := readPacked(packed)
	if err != nil {
		return err
	}
	return im.unpack(ctx, name, content, left)
}

func readPacked(packed io.ReadCloser) (*io.SectionReader, error) {
	defer packed.Close() //nolint:errcheck // it is only read
	content, err := io.ReadAll(io.LimitReader(packed, maxFileBytes+1))
	if err != nil {
		return nil, damaged(err)
	}
	if len(content) > maxFileBytes {
		return nil, errTooLarge
	}
	return io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content))), nil
}

func damaged(err error) error {
	return fmt.Errorf("the archive is damaged (%w); download it again", err)
}
