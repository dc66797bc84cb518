package backup

import (
	"bufio"
	"bytes"
	"compress/flate"
	"compress/gzip"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"io"
	"slices"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/eventlog"
)

// maxLineBytes has room, in base64, for the largest message that any NATS server takes.
const maxLineBytes = 96 << 20

var errNotBackup = errors.New(`this is not a backup that floatbook wrote; to load a file of events, use "floatbook publish"`)

// Read reads a backup, compressed or not.
func Read(in io.Reader) (Copy, error) {
	text, err := plainText(in)
	if err != nil {
		return Copy{}, err
	}
	r := &reader{lines: bufio.NewScanner(text), digest: sha256.New()}
	r.lines.Buffer(make([]byte, 64<<10), maxLineBytes)
	r.lines.Split(r.split)
	first, err := r.first()
	if err != nil {
		return Copy{}, err
	}
	head := eventlog.Head{Seq: first.Records, Hash: first.Hash, Recorded: first.Recorded.UTC(), Position: eventlog.Position(first.Position)}
	return Copy{first.Log, head, func(yield func(Entry, error) bool) {
		if err := r.entries(head, yield); err != nil {
			yield(Entry{}, err)
		}
	}, first.Format}.Checked(inOrder()), nil
}

// plainText undoes gzip, and the UTF-16 or byte-order mark that a Windows shell gives to redirected output.
func plainText(in io.Reader) (io.Reader, error) {
	buffered := bufio.NewReader(in)
	start, err := buffered.Peek(2)
	switch {
	case string(start) == "\x1f\x8b":
		unzipped, err := gzip.NewReader(buffered)
		return unzipped, compressionFault(err)
	case err != nil && !errors.Is(err, io.EOF):
		return nil, err
	}
	return transform.NewReader(buffered, unicode.BOMOverride(transform.Nop)), nil
}

func compressionFault(err error) error {
	_, corrupt := errors.AsType[flate.CorruptInputError](err)
	if corrupt || errors.Is(err, gzip.ErrChecksum) || errors.Is(err, gzip.ErrHeader) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("the compressed file is damaged or cut short (%w)", err)
	}
	return err
}

type reader struct {
	lines    *bufio.Scanner
	searched int // bytes of the current line that have no line end
	number   int
	digest   hash.Hash // of the lines before the current one

	entry      Entry // the last record, and its notices so far
	rejections uint64
}

// split is bufio.ScanLines that does not search a long line from its start each time that more of it comes.
func (r *reader) split(data []byte, atEOF bool) (int, []byte, error) {
	if !atEOF && bytes.IndexByte(data[r.searched:], '\n') < 0 {
		r.searched = len(data)
		return 0, nil, nil
	}
	r.searched = 0
	return bufio.ScanLines(data, atEOF)
}

// next returns the next line that is not blank, or nil at the end.
func (r *reader) next() ([]byte, error) {
	for r.lines.Scan() && r.lines.Err() == nil { // a fault also cuts the last line short
		r.number++
		if len(bytes.TrimSpace(r.lines.Bytes())) > 0 {
			return r.lines.Bytes(), nil
		}
	}
	if errors.Is(r.lines.Err(), bufio.ErrTooLong) {
		return nil, fmt.Errorf("line %d is over %d MiB, which no line of a backup is", r.number+1, maxLineBytes>>20)
	}
	return nil, compressionFault(r.lines.Err())
}

func (r *reader) count(text []byte) {
	r.digest.Write(text)
	r.digest.Write([]byte{'\n'})
}

func (r *reader) first() (first firstLine, err error) {
	text, err := r.next()
	if err != nil {
		return first, err
	}
	// The format is read alone, since a newer one may have changed the rest.
	var version struct {
		Floatbook string
		Format    uint64
	}
	if json.Unmarshal(text, &version) != nil || version.Floatbook != backupWord || version.Format == 0 {
		return first, errNotBackup
	}
	if err := eventlog.CheckFormat(version.Format); err != nil {
		return first, err
	}
	if err := json.Unmarshal(text, &first); err != nil {
		return first, fmt.Errorf("line %d is damaged (%w)", r.number, err)
	}
	r.count(text)
	return first, nil
}

func (r *reader) entries(head eventlog.Head, yield func(Entry, error) bool) error {
	r.entry.Record = new(events.Record)
	for {
		text, err := r.next()
		if err != nil {
			return err
		}
		if text == nil {
			return fmt.Errorf("the backup is cut short: it stops after record %d of %d, without its last line", r.entry.Seq, head.Seq)
		}
		var l line
		if err := json.Unmarshal(text, &l); err != nil {
			return fmt.Errorf("line %d, after record %d, is damaged or cut short (%w)", r.number, r.entry.Seq, err)
		}
		if l.Notice == 0 && r.entry.Seq > 0 && !yield(r.entry, nil) {
			return nil
		}
		switch {
		case l.Notice != 0:
			err = r.notice(l)
		case l.Digest != nil:
			return r.end(head, *l.Digest)
		default:
			err = r.record(l)
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", r.number, err)
		}
		r.count(text)
	}
}

func (r *reader) record(l line) error {
	if l.Record != r.entry.Seq+1 {
		return fmt.Errorf("record %d is missing", r.entry.Seq+1)
	}
	record, err := l.record()
	if err != nil {
		return err
	}
	if hash, err := r.entry.Hash.Next(record); err != nil || hash != l.Hash {
		return errors.Join(err, eventlog.Changed(record.Seq))
	}
	r.entry = Entry{Link: eventlog.Link{Record: record, Hash: l.Hash}}
	switch record.Kind {
	case events.RecordAccepted:
		var rejection *events.Rejection
		record.Event, rejection = events.Decode(record.Raw)
		if rejection != nil {
			return fmt.Errorf("record %d was accepted, and now gives %s; use the release that wrote it", record.Seq, rejection.Error())
		}
	case events.RecordRejected:
		r.rejections++
		r.entry.Outbox = []eventlog.OutboxEntry{{Channel: eventlog.Rejections, Sequence: r.rejections, Record: record.Seq}}
	default:
	}
	return nil
}

func (r *reader) notice(l line) error {
	if r.entry.Seq == 0 || !slices.Contains(events.Topics(), l.Topic) {
		return fmt.Errorf("notice %d has no record or no known topic", l.Notice)
	}
	r.entry.Outbox = append(r.entry.Outbox, eventlog.OutboxEntry{
		Channel: eventlog.Channel(l.Topic), Sequence: l.Notice, Record: r.entry.Seq,
		Methodology: l.Methodology, Security: l.Security, Notice: l.content(),
	})
	return nil
}

func (r *reader) end(head eventlog.Head, digest eventlog.Hash) error {
	if err := head.CheckLast(r.entry.Link); err != nil {
		return err
	}
	if eventlog.Hash(r.digest.Sum(nil)) != digest {
		return errors.New("the backup does not match its checksum: the records are sound, but a notice or its first or last line was changed")
	}
	text, err := r.next()
	if text != nil {
		return fmt.Errorf("line %d comes after the backup's last line; keep one backup in a file", r.number)
	}
	return err
}
