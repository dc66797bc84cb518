package recordindex

import (
	"cmp"
	"slices"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/codec"
)

// An Excerpt is some of an index's records.
type Excerpt struct {
	// Outline has them in order, with each long register left empty: one that is sent daily would fill the memory.
	Outline []*events.Record

	index     *Index
	registers map[events.Seq]int64 // where each long one starts
}

// Whole returns a record of the outline with nothing left out.
func (e *Excerpt) Whole(outlined *events.Record) (*events.Record, error) {
	at, long := e.registers[outlined.Seq]
	if !long {
		return outlined, nil
	}
	_, size := e.index.End()
	frame := new(codec.Buffer).FrameAt(e.index.file, at, size)
	record := new(Slot).read(&frame)
	if frame.Err != nil || record.Seq != outlined.Seq {
		return nil, damaged(outlined.Seq)
	}
	return record, nil
}

// Related returns the records, up to the last given, that are about some securities or about any that
// events tie to them, with the rates and classifications that those need and all that is about the whole market.
// It stops and reports false as soon as they are more than the limit.
func (x *Index) Related(ids []events.SecurityID, last events.Seq, limit int) (related *Excerpt, ok bool, err error) {
	s := search{Index: x, last: last, limit: limit, seen: map[Tag]bool{}, registers: map[events.Seq]int64{}}
	x.mu.RLock()
	if len(x.state.Ends[ofHolder]) > 0 {
		s.holders = map[events.HolderID]bool{}
	}
	x.mu.RUnlock()
	s.want(Tag{Kind: ofMarket})
	for _, id := range ids {
		s.want(Tag{ofSecurity, string(id)})
	}
	for i := 0; i < len(s.wanted); i++ {
		if err := s.follow(s.wanted[i]); err != nil || len(s.found) > limit {
			return nil, false, err
		}
	}
	slices.SortFunc(s.found, func(a, b *events.Record) int { return cmp.Compare(a.Seq, b.Seq) })
	outline := slices.CompactFunc(s.found, func(a, b *events.Record) bool { return a.Seq == b.Seq })
	return &Excerpt{outline, x, s.registers}, true, nil
}

type search struct {
	*Index
	last    events.Seq
	limit   int
	wanted  []Tag
	seen    map[Tag]bool
	found   []*events.Record
	buffer  codec.Buffer
	holders map[events.HolderID]bool // those looked up; nil if the log classifies none for every security

	registers map[events.Seq]int64
}

func (s *search) want(tag Tag) {
	if !s.seen[tag] {
		s.seen[tag], s.wanted = true, append(s.wanted, tag)
	}
}

// follow reads a chain back from its end.
func (s *search) follow(chain Tag) error {
	s.mu.RLock()
	at, more := s.state.Ends[chain.Kind][chain.Name]
	size, later := s.state.Size, s.state.Last
	s.mu.RUnlock()
	var tags []Tag
	for more && len(s.found) <= s.limit {
		frame := s.buffer.FrameAt(s.file, at, size)
		record, packed := new(Slot).readOutline(&frame)
		if frame.Err != nil {
			return damaged(later)
		}
		if packed != nil {
			s.registers[record.Seq] = at
		}
		tags = appendTags(tags[:0], record)
		var back int64
		for range slices.Index(tags, chain) + 1 {
			back = frame.Int()
		}
		at, more, later = at-back, back > 0, record.Seq
		if record.Seq > s.last {
			continue
		}
		s.found = append(s.found, record)
		if packed != nil && s.holders != nil { // the search needs the holders' names
			record = &events.Record{Seq: record.Seq, Event: new(*record.Event)}
			if unpackRegister(&frame, packed, record.Event); frame.Err != nil {
				return damaged(later)
			}
		}
		s.wantRelated(record, tags)
	}
	return nil
}

// wantRelated asks for the chains that a record, which has those tags, ties in.
func (s *search) wantRelated(record *events.Record, tags []Tag) {
	eachRate(record, s.want)
	s.wantClassifications(record)
	for _, tag := range tags {
		if tag.Kind != ofHolder { // a holder's other names matter only if a register uses them
			s.want(tag)
		}
	}
}
