package eventlog

import (
	"cmp"
	"encoding/binary"
	"errors"

	"github.com/floatbook/floatbook/events"
)

const (
	// defaultSpanSize identities take about 13 MB while their span is open.
	defaultSpanSize = 400_000
	pagesInSpan     = 1 << 12
)

// An openSpan has the identities since the last span was closed, in the pages in which they will be stored.
type openSpan struct {
	count  int
	filter filter
	pages  [pagesInSpan][]byte
}

// pageOf goes by a digest's first bits, so the pages fill evenly and need no sorting.
func pageOf(d digest) uint16 { return binary.BigEndian.Uint16(d[:]) / (1 << 16 / pagesInSpan) }

func pageKey(span uint64, page uint16) []byte {
	return binary.BigEndian.AppendUint16(numbered(spanPrefix, span), page)
}

func (s *openSpan) add(id identity) {
	page := &s.pages[pageOf(id.digest)]
	*page = id.appendTo(*page)
	s.filter.add(id.digest)
	s.count++
}

// addList takes stored identities.
func (s *openSpan) addList(list []byte) {
	for ; len(list) >= identityBytes; list = list[identityBytes:] {
		s.add(identityAt(list))
	}
}

func (s *openSpan) find(wanted digest) events.Seq {
	if !s.filter.mayHold(wanted) {
		return 0
	}
	return findIn(s.pages[pageOf(wanted)], wanted)
}

func findIn(page []byte, wanted digest) events.Seq {
	for ; len(page) >= identityBytes; page = page[identityBytes:] {
		if digest(page) == wanted {
			return identityAt(page).seq
		}
	}
	return 0
}

// closeSpan replaces the lists with a span, in one batch.
func (x *identityIndex) closeSpan() error {
	number, open := x.closed.count+1, x.open
	filter := open.filter.encode()
	w := writer{batch: x.db.NewBatchWithSize(open.count*(identityBytes+1) + len(filter))}
	for i, page := range &open.pages {
		if len(page) > 0 {
			w.set(pageKey(number, uint16(i)), page)
		}
	}
	w.set(numbered(filterPrefix, number), filter)
	w.err = cmp.Or(w.err, w.batch.DeleteRange([]byte(listPrefix), seriesEnd([]byte(listPrefix)), nil))
	if err := errors.Join(w.commit(), w.batch.Close()); err != nil {
		return err
	}
	x.closed.add(&open.filter)
	open.count, open.filter = 0, [blocksInFilter]block{}
	for i := range open.pages {
		open.pages[i] = open.pages[i][:0]
	}
	return nil
}
