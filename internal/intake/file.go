package intake

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"iter"
	"math"
	"slices"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ahead"
	"github.com/floatbook/floatbook/internal/compact"
	"github.com/floatbook/floatbook/internal/framing"
	"github.com/floatbook/floatbook/internal/pack"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

// A Problem is a rejected event of a file.
type Problem struct {
	Line int
	*events.Rejection
}

// A FileReader makes the log that a file's events would give under the events clock: in order of time, ties in file order.
type FileReader struct {
	Settings *events.Settings
	Now      time.Time
	// KeepBytes keeps each event as it was written, which takes four times the memory.
	KeepBytes bool
	// Progress, if it is set, hears of each so many events read.
	Progress func(events int)
}

// ReadFile is [FileReader.Read] for a file that is small enough to hold as whole records.
func ReadFile(file io.Reader, settings *events.Settings, now time.Time) (replay.Records, []Problem, error) {
	log, problems, err := FileReader{Settings: settings, Now: now, KeepBytes: true}.Read(file)
	if err != nil {
		return nil, nil, err
	}
	var records replay.Records
	for record := range log.Records(0) {
		records = append(records, record)
	}
	return records, problems, nil
}

// Read returns the log. The rejected events are in it, and are also returned by line.
func (f FileReader) Read(file io.Reader) (*FileLog, []Problem, error) {
	log := &FileLog{others: map[events.Seq]*events.Record{}}
	frames := framing.NewScanner(file)
	var pieces [][]entry
	for p := range ahead.Map(cut(frames), f.decode) {
		log.pages, pieces = append(log.pages, p.page), append(pieces, p.entries)
		if f.Progress != nil {
			f.Progress(len(p.entries))
		}
	}
	if err := frames.Err(); err != nil {
		return nil, nil, fmt.Errorf("reading events: %w", err)
	}
	offered := slices.Concat(pieces...)
	if byTime := func(a, b entry) int { return cmp.Compare(a.time, b.time) }; !slices.IsSortedFunc(offered, byTime) {
		slices.SortFunc(offered, func(a, b entry) int {
			return cmp.Or(byTime(a, b), cmp.Compare(a.page, b.page), cmp.Compare(a.offset, b.offset))
		})
	}
	problems := f.admit(log, offered)
	slices.SortStableFunc(problems, func(a, b Problem) int { return cmp.Compare(a.Line, b.Line) })
	return log, problems, nil
}

// A piece is some events of a file: first their text, and then packed as a page of the log.
type piece struct {
	number  int32
	text    pack.Writer // the line and the bytes of each
	page    []byte
	entries []entry
}

const pieceBytes = 128 << 10

func cut(frames *framing.Scanner) iter.Seq[*piece] {
	return func(yield func(*piece) bool) {
		for number, more := int32(0), true; more; number++ {
			p := &piece{number: number, text: pack.Writer{Bytes: make([]byte, 0, pieceBytes+pieceBytes/16)}}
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

func (f FileReader) decode(p *piece) *piece {
	w := pack.Writer{Bytes: make([]byte, 0, pieceBytes/2)}
	for text := (pack.Reader{Rest: p.text.Bytes}); len(text.Rest) > 0; {
		line, offer := text.Uint(), Decode(text.Blob())
		e := entry{page: p.number, offset: int32(len(w.Bytes)), time: math.MinInt64}
		if offer.Event != nil {
			e.time = offer.Event.Time.UnixNano()
			if offer.Event.Time.Year() > f.Now.Year()+1 { // it will be rejected, and may not fit
				e.time = math.MaxInt64
			}
		}
		if !f.KeepBytes {
			offer.Raw = nil
		}
		writeOffer(&w, offer, line)
		p.entries = append(p.entries, e)
	}
	p.page, p.text = bytes.Clone(w.Bytes), pack.Writer{}
	return p
}

// admit puts the offers through the gate, and makes the log's entries of those that leave a record.
func (f FileReader) admit(log *FileLog, offered []entry) (problems []Problem) {
	known := newIdentities(log, len(offered))
	gate := Gate{projections.NewForChecks(), EventsClock, known.find}
	log.entries = make([]entry, 0, 1+len(offered))
	log.add(gate.Book, &events.Record{Kind: events.RecordConfigured, Settings: f.Settings}, entry{})

	type unpacked struct {
		Offer
		event events.Event
		entry entry
		line  int
	}
	unpack := func(some []entry) []unpacked {
		offers := make([]unpacked, len(some))
		for i, e := range some {
			o := &offers[i]
			o.Offer, o.line = readOffer(log.reader(e), &o.event)
			o.entry = e
		}
		return offers
	}
	for offers := range ahead.Map(slices.Chunk(offered, compact.BlockRecords), unpack) {
		for i := range offers {
			o := &offers[i]
			verdict, _ := gate.Admit(o.Offer, f.Now) // finding a record in memory cannot fail
			if verdict.Record == nil {
				continue
			}
			if log.add(gate.Book, verdict.Record, o.entry); verdict.Record.Kind == events.RecordAccepted {
				known.add(verdict.Record)
			} else {
				problems = append(problems, Problem{o.line, verdict.Record.Rejection})
			}
		}
	}
	return problems
}

// writeOffer puts first what the fold reads, so that a replay need not unpack the rest.
func writeOffer(w *pack.Writer, offer Offer, line uint64) {
	if e := offer.Event; e != nil {
		w.Uint(1)
		compact.WriteEvent(w, e)
		w.String(e.Source)
		w.String(e.ID)
	} else {
		w.Uint(0)
		w.String(string(offer.Rejection.Code))
		w.String(offer.Rejection.Message)
	}
	w.Uint(line)
	w.Blob(offer.Raw)
}

// readBare reads the start of an offer, and reports whether that is an event.
func readBare(r *pack.Reader, event *events.Event) bool {
	if r.Uint() == 0 {
		return false
	}
	compact.ReadEvent(r, event)
	return true
}

func readOffer(r *pack.Reader, event *events.Event) (offer Offer, line int) {
	if readBare(r, event) {
		offer.Event, event.Source, event.ID = event, string(r.Blob()), string(r.Blob())
	} else {
		offer.Rejection = &events.Rejection{Code: events.Code(r.Blob()), Message: string(r.Blob())}
	}
	line, offer.Raw = int(r.Uint()), r.Blob()
	return offer, line
}
