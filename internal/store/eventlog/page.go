package eventlog

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"iter"

	"github.com/floatbook/floatbook/events"
)

// pageSize is the size at which a page is closed. Pebble's cost depends far more on the number of keys than on their size.
const pageSize = 16 << 10

// A page is consecutive records of one commit, stored under the number of the last.
type page struct {
	first, last events.Seq
	entries     []byte // each is a length, a hash and stored bytes
}

// An entry is a record as its page holds it.
type entry struct {
	seq    events.Seq
	hash   Hash
	stored []byte
}

func (p *page) add(e entry) {
	p.last = e.seq
	if len(p.entries) == 0 {
		p.first = e.seq
	}
	p.entries = binary.AppendUvarint(p.entries, uint64(len(e.hash)+len(e.stored)))
	p.entries = append(append(p.entries, e.hash[:]...), e.stored...)
}

func (p *page) appendTo(out []byte) []byte {
	return append(binary.AppendUvarint(out, uint64(p.first)), p.entries...)
}

// after yields the entries after a record. The page must hold the next one, and all up to its own last.
func (p page) after(seq events.Seq) iter.Seq2[entry, error] {
	return func(yield func(entry, error) bool) {
		if p.first == 0 || p.first > seq+1 {
			yield(entry{}, missing(seq+1))
			return
		}
		f := fields{rest: p.entries}
		for at := p.first; at <= p.last; at++ {
			switch text := f.text(); {
			case len(text) < len(Hash{}):
				yield(entry{}, missing(at))
				return
			case at == p.last && len(f.rest) > 0:
				yield(entry{}, fmt.Errorf("record %d is followed by bytes that belong to no record", at))
				return
			case at > seq && !yield(entry{at, Hash(text), text[len(Hash{}):]}, nil):
				return
			}
		}
	}
}

func decodePage(last uint64, value []byte) (page, error) {
	f := fields{rest: value}
	first := events.Seq(f.number())
	return page{first, events.Seq(last), f.rest}, nil
}

// entries yields the entries after a record, up to the first error. Each one's bytes last only until the loop moves on.
func (r reader) entries(after events.Seq) iter.Seq2[entry, error] {
	return func(yield func(entry, error) bool) {
		read := after
		for p, err := range scan(r, recordPrefix, uint64(after), decodePage) {
			if err != nil {
				yield(entry{}, err)
				return
			}
			for e, err := range p.after(read) {
				if !yield(e, err) || err != nil {
					return
				}
			}
			read = p.last
		}
	}
}

// entry returns one record's entry.
func (r reader) entry(seq events.Seq) (entry, error) {
	for e, err := range r.entries(seq - 1) {
		e.stored = bytes.Clone(e.stored)
		return e, err
	}
	return entry{}, missing(seq)
}
