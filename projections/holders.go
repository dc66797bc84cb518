package projections

import (
	"cmp"
	"hash/crc32"
	"iter"
	"slices"
	"sort"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/internal/calc/names"
)

// A holderDirectory matches classifications with the registers' lines. A name is matched once, when its classification
// or its line arrives, and the classification is then filed with the security under that line's own spelling.
type holderDirectory struct {
	// Standing are the classifications that are not retracted, in log order. The rest is worked out on first use,
	// so a book with no classification pays nothing.
	Standing []*classification

	byName map[scopedName][]*classification
	// spellings lists the securities that have a name, in order of registration. A market has very many names,
	// so they go by a checksum of their key, which a few others may share.
	spellings map[uint32][]spelling
}

// A spelling is a holder's name as one security's registers have it.
type spelling struct {
	security *security
	holder   events.HolderID
}

func checksumOf(key names.Key) uint32 { return crc32.ChecksumIEEE([]byte(key)) }

// spellingsOf returns one security's part of a list, and where that starts.
func spellingsOf(s *security, list []spelling) (own []spelling, start int) {
	start = sort.Search(len(list), func(i int) bool { return list[i].security.number >= s.number })
	end := start
	for end < len(list) && list[end].security == s {
		end++
	}
	return list[start:end], start
}

// A scopedName is a holder's name in one security's registers or, with no security, in all.
type scopedName struct {
	security events.SecurityID
	key      names.Key
}

// A classification keeps its event, because each exchange counts the event's days for itself.
type classification struct {
	Seq      events.Seq
	Recorded time.Time
	Event    *events.Event // without its aliases, which each security would copy into a snapshot
	Security events.SecurityID
	Names    []names.Key
}

func (c *classification) factFor(s *security) facts.Fact {
	return newFact(c.Seq, c.Event, s.exchange.dayAt(c.Recorded), s.exchange.dayAt(c.Event.Time))
}

func (d *holderDirectory) classifications() map[scopedName][]*classification {
	if d.byName == nil {
		d.byName = map[scopedName][]*classification{}
		for _, c := range d.Standing {
			d.file(c)
		}
	}
	return d.byName
}

func (d *holderDirectory) file(c *classification) {
	for _, key := range c.Names {
		name := scopedName{c.Security, key}
		d.classifications()[name] = append(d.classifications()[name], c)
	}
}

func (d *holderDirectory) noteSpelling(s *security, holder events.HolderID, key names.Key) {
	sum, noted := checksumOf(key), spelling{s, holder}
	if own, start := spellingsOf(s, d.spellings[sum]); !slices.Contains(own, noted) {
		d.spellings[sum] = slices.Insert(d.spellings[sum], start, noted)
	}
}

// matchHolders gives a security the classifications of holders that a new fact names.
func (b *Book) matchHolders(s *security, holders iter.Seq[events.HolderID]) {
	d := &b.holders
	if len(d.Standing) == 0 && d.spellings == nil {
		return
	}
	for holder := range holders {
		key := names.KeyOf(holder)
		if d.spellings != nil {
			d.noteSpelling(s, holder, key)
		}
		for _, c := range slices.Concat(d.classifications()[scopedName{"", key}], d.classifications()[scopedName{s.ID, key}]) {
			s.Classify(holder, c.factFor(s))
		}
	}
}

// reachedBy returns the securities whose registers name a classification's holder, in order of registration.
func (b *Book) reachedBy(c *classification) []*security {
	d := &b.holders
	if d.spellings == nil {
		d.spellings = map[uint32][]spelling{}
		for _, s := range b.registered {
			for holder := range s.Holders() {
				d.noteSpelling(s, holder, names.KeyOf(holder))
			}
		}
	}
	var reached []*security
	if c.Security == "" {
		for _, key := range c.Names {
			for _, spelt := range d.spellings[checksumOf(key)] {
				reached = append(reached, spelt.security)
			}
		}
	} else if s := b.securities[c.Security]; s != nil {
		reached = append(reached, s)
	}
	slices.SortFunc(reached, func(x, y *security) int { return cmp.Compare(x.number, y.number) })
	return slices.DeleteFunc(slices.Compact(reached), func(s *security) bool { return len(d.spellingsIn(s, c)) == 0 })
}

// spellingsIn returns how a security's facts spell a classification's holder. The directory also remembers
// the spellings of retracted facts, which must not count, for a book that is restored does not know them.
func (d *holderDirectory) spellingsIn(s *security, c *classification) (spellings []events.HolderID) {
	for _, key := range c.Names {
		own, _ := spellingsOf(s, d.spellings[checksumOf(key)])
		for _, spelt := range own {
			for holder := range s.Holders() {
				if holder == spelt.holder && names.KeyOf(holder) == key {
					spellings = append(spellings, holder)
					break
				}
			}
		}
	}
	return spellings
}

func (b *Book) classifyHolder(r *events.Record) {
	data, ok := r.Event.Data.(*events.HolderClassified)
	if !ok || b.checksOnly {
		return
	}
	typing := *data
	typing.Aliases = nil
	c := &classification{
		Seq: r.Seq, Recorded: r.Recorded, Security: data.Security, Names: names.KeysOf(events.HolderID(r.Event.Subject), data.Aliases),
		Event: &events.Event{Subject: r.Event.Subject, Time: r.Event.Time, Effective: r.Event.Effective, Data: &typing},
	}
	b.holders.file(c)
	b.holders.Standing = append(b.holders.Standing, c)
	for _, s := range b.reachedBy(c) {
		f := c.factFor(s)
		for _, holder := range b.holders.spellingsIn(s, c) {
			s.Classify(holder, f)
		}
		b.learn(s, f)
	}
}

func (b *Book) retractClassification(target events.Target) {
	d := &b.holders
	isTarget := func(c *classification) bool { return c.Seq == target.Seq }
	i := slices.IndexFunc(d.Standing, isTarget)
	if i < 0 {
		return
	}
	c := d.Standing[i]
	for _, key := range c.Names {
		name := scopedName{c.Security, key}
		d.classifications()[name] = slices.DeleteFunc(d.classifications()[name], isTarget)
	}
	d.Standing = slices.Delete(d.Standing, i, i+1)
	for _, s := range b.reachedBy(c) {
		b.retractFromSecurity(events.Target{Seq: target.Seq, Type: target.Type, Subject: string(s.ID)})
	}
}
