package ingest

import (
	"bytes"
	"cmp"
	"fmt"
	"hash/maphash"
	"io"
	"iter"
	"math"
	"slices"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/parallel"
	"github.com/floatbook/floatbook/internal/ingest/framing"
	"github.com/floatbook/floatbook/internal/store/codec"
	"github.com/floatbook/floatbook/projections"
)

// A Problem is a rejected event of a file.
type Problem struct {
	Place
	*events.Rejection
}

// A Place is where an event starts: in which of the files, from 0, and on which line.
type Place struct{ File, Line int }

// A FileError says that one of the files, from 0, could not be read to its end.
type FileError struct {
	File int
	Err  error
}

func (e *FileError) Error() string { return fmt.Sprintf("reading events: %s", e.Err) }
func (e *FileError) Unwrap() error { return e.Err }

// A FileReader makes the log that a file's events would give under the events clock: in order of time, ties in file order.
type FileReader struct {
	Settings *events.Settings
	Now      time.Time
	// KeepBytes keeps each event as it was written, which takes four times the memory.
	KeepBytes bool
	// Progress, if it is set, is called with the number of events read since the last call.
	Progress func(events int)
}

// Read returns the log of one or more files. The rejected events are in it, and are also returned by file and line.
func (f FileReader) Read(files ...io.Reader) (*FileLog, []Problem, error) {
	sorted, err := f.Sort(files...)
	if err != nil {
		return nil, nil, err
	}
	problems := f.admit(sorted, duplicates(sorted.identities))
	slices.SortStableFunc(problems, func(a, b Problem) int { return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line)) })
	return sorted.log, problems, nil
}

// Sort decodes the files' events and puts them in order of time, without admitting any.
func (f FileReader) Sort(files ...io.Reader) (*SortedOffers, error) {
	sorted, seed := &SortedOffers{log: &FileLog{others: map[events.Seq]*events.Record{}}}, maphash.MakeSeed()
	decode := func(p *piece) *piece { return f.decode(p, seed, len(files) > 1) }
	for number, file := range files {
		frames := framing.NewScanner(file)
		for p := range parallel.Map(cut(frames, int32(len(sorted.fileOfPage))), decode) {
			sorted.add(number, p)
			if f.Progress != nil {
				f.Progress(len(p.offers))
			}
		}
		if err := frames.Err(); err != nil {
			return nil, &FileError{number, err}
		}
	}
	sorted.pieces = inOrderOfTime(sorted.pieces)
	return sorted, nil
}

// duplicates sorts hashes, and returns those that occur more than once.
func duplicates(hashes []uint64) map[uint64]bool {
	slices.Sort(hashes)
	repeated := map[uint64]bool{}
	for i := 1; i < len(hashes); i++ {
		if hashes[i] == hashes[i-1] {
			repeated[hashes[i]] = true
		}
	}
	return repeated
}

// A packedOffer is an offer's place in the file's pages, and what the gate needs to know before it unpacks one.
type packedOffer struct {
	entry
	identity uint64 // a hash, or 0 if the offer is not routine
}

func inOrderOfTime(pieces [][]packedOffer) [][]packedOffer {
	latest := int64(math.MinInt64)
	for _, offers := range pieces {
		for _, o := range offers {
			if o.time < latest {
				all := slices.Concat(pieces...)
				slices.SortFunc(all, func(a, b packedOffer) int {
					return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.page, b.page), cmp.Compare(a.offset, b.offset))
				})
				return [][]packedOffer{all}
			}
			latest = o.time
		}
	}
	return pieces
}

// A piece is some events of a file: first their text, and then packed as a page of the log.
type piece struct {
	number int32
	text   *codec.Writer // the line and the bytes of each
	page   []byte
	offers []packedOffer
	// identities has a hash of each event's identity, and of each identity that is retracted.
	identities []uint64
}

const pieceBytes = 128 << 10

func cut(frames *framing.Scanner, firstPage int32) iter.Seq[*piece] {
	return func(yield func(*piece) bool) {
		for number, more := firstPage, true; more; number++ {
			p := &piece{number: number, text: codec.NewWriter()}
			for more && len(p.text.Bytes) < pieceBytes {
				if more = frames.Scan(); more {
					p.text.Uint(uint64(frames.Frame().Line))
					p.text.Blob(frames.Frame().Text)
				}
			}
			if !yield(p) {
				return
			}
		}
	}
}

func (f FileReader) decode(p *piece, seed maphash.Seed, severalFiles bool) *piece {
	const usualEvents = pieceBytes / 160
	w := codec.NewWriter()
	p.offers, p.identities = make([]packedOffer, 0, usualEvents), make([]uint64, 0, usualEvents)
	for text := (codec.Reader{Rest: p.text.Bytes}); len(text.Rest) > 0; {
		line, offer := text.Uint(), Decode(text.Blob())
		o := packedOffer{entry: entry{page: p.number, offset: int32(len(w.Bytes)), time: math.MinInt64}}
		if e := offer.Event; e != nil {
			o.time = e.Time.UnixNano()
			if severalFiles && e.Type().Scope() == events.OfCalendar {
				o.time-- // a calendar comes before the registrations of the same instant, whichever file is named first
			}
			if e.Time.After(f.Now.Add(clockSkew)) { // it may not fit, and will be rejected
				o.time = math.MaxInt64
			}
			identity := maphash.Comparable(seed, e.Ref)
			p.identities = append(p.identities, identity)
			if routine(e, f.Now) {
				o.identity = identity
			} else if target, names := e.Names(); names {
				p.identities = append(p.identities, maphash.Comparable(seed, target))
			}
		}
		if !f.KeepBytes {
			offer.Raw = nil
		}
		writeOffer(w, offer, line)
		p.offers = append(p.offers, o)
	}
	p.page = bytes.Clone(w.Bytes)
	w.Free()
	p.text.Free()
	return p
}

// admit makes the log's entries. A routine event whose identity comes only once need not be unpacked for the gate.
func (f FileReader) admit(sorted *SortedOffers, repeated map[uint64]bool) (problems []Problem) {
	log, pieces := sorted.log, sorted.pieces
	store := &fileStore{FileLog: log, accepted: map[events.Ref]events.Seq{}}
	gate := Gate{projections.NewForChecks(), EventsClock, store}
	count := 0
	for _, offers := range pieces {
		count += len(offers)
	}
	log.entries = make([]entry, 0, 1+count)
	gate.Append(&events.Record{Kind: events.RecordConfigured, Settings: f.Settings})
	var passed *entry // the last that the gate has not seen
	for _, offers := range pieces {
		for i, o := range offers {
			if o.identity != 0 && !repeated[o.identity] {
				log.entries = append(log.entries, o.entry)
				passed = &offers[i].entry
				continue
			}
			if passed != nil {
				gate.Book.Apply(&events.Record{Kind: events.RecordTick, Recorded: time.Unix(0, passed.time).UTC()})
			}
			offer, line := readOffer(log.reader(o.entry), new(events.Event))
			store.current = o.entry
			verdict, _ := gate.Admit(offer, f.Now) // finding a record in memory cannot fail
			if record := verdict.Record; record != nil && record.Rejection != nil {
				problems = append(problems, Problem{Place{sorted.fileOfPage[o.page], line}, record.Rejection})
			}
		}
	}
	return problems
}
