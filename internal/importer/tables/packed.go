package tables

import (
	"compress/gzip"
	"fmt"
	"io"
)

// Real tables pack to a fiftieth at best. A large content that packs far better was made to exhaust its reader.
const (
	maxPacking   = 250
	harmlessSize = 32 << 20
)

// mostUnpacked is the largest content that so many packed bytes may hold.
func mostUnpacked(packed, limit int64) int64 {
	return min(limit, max(harmlessSize, min(packed, limit)*maxPacking))
}

func isGzip(content *io.SectionReader) bool {
	var magic [2]byte
	_, err := content.ReadAt(magic[:], 0)
	return err == nil && string(magic[:]) == "\x1f\x8b"
}

// gunzip stops as soon as the content outgrows what it has read, whatever the file's size.
func gunzip(to io.Writer, content *io.SectionReader) error {
	packed := io.NewSectionReader(content, 0, content.Size())
	unpacked, err := gzip.NewReader(packed)
	for size := int64(0); err == nil; {
		var n int64
		n, err = io.CopyN(to, unpacked, 1<<20)
		size += n
		read, _ := packed.Seek(0, io.SeekCurrent) // a section can always tell its place
		if most := mostUnpacked(read, MaxSheetBytes); size > most {
			return fmt.Errorf("it unpacks to over %d MiB, too much for its size; if it is a table, unpack it first", most>>20)
		}
		if err == io.EOF { //nolint:errorlint // io.CopyN returns it bare
			return nil
		}
	}
	return fmt.Errorf("the gzip file is damaged or cut short: %w; download it again", err)
}
