package projections

import (
	"cmp"
	"hash/crc32"
	"iter"
	"slices"
	"sort"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/parallel"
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
	// lasting says that a whole register has it, so that it outlasts any retraction.
	lasting bool
}

// stands reports whether the security still has the name. The directory also remembers the
// spellings of retracted facts, which must not count, for a book that is restored does not know them.
func (s spelling) stands() bool {
	if s.lasting {
		return true
	}
	for holder := range s.security.OtherHolders() {
		if holder == s.holder {
			return true
		}
	}
	return false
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

func (d *holderDirectory) noteSpelling(noted spelling, sum uint32) {
	list := d.spellings[sum]
	own, start := spellingsOf(noted.security, list)
	if i := slices.IndexFunc(own, func(known spelling) bool { return known.holder == noted.holder }); i >= 0 {
		own[i].lasting = own[i].lasting || noted.lasting
	} else {
		d.spellings[sum] = slices.Insert(list, start, noted)
	}
}

// matchAllHolders gives a security the classifications of all its holders.
func (b *Book) matchAllHolders(s *security) {
	b.matchHolders(s, s.StatedHolders(0), true)
	b.matchHolders(s, s.OtherHolders(), false)
}

// matchHolders gives a security the classifications of holders that a new fact names.
func (b *Book) matchHolders(s *security, holders iter.Seq[events.HolderID], lasting bool) {
	d := &b.holders
	if len(d.Standing) == 0 && d.spellings == nil {
		return
	}
	for holder := range holders {
		key := names.KeyOf(holder)
		if d.spellings != nil {
			d.noteSpelling(spelling{s, holder, lasting}, checksumOf(key))
		}
		for _, c := range slices.Concat(d.classifications()[scopedName{"", key}], d.classifications()[scopedName{s.ID, key}]) {
			s.Classify(holder, c.factFor(s))
		}
	}
}

// listSpellings reads the names of the whole market, on all cores.
func (d *holderDirectory) listSpellings(market []*security) {
	const usualHolders = 6
	type summed struct {
		spelling
		sum uint32
	}
	read := func(some []*security) (all []summed) {
		for _, s := range some {
			for holder := range s.StatedHolders(0) {
				all = append(all, summed{spelling{s, holder, true}, checksumOf(names.KeyOf(holder))})
			}
			for holder := range s.OtherHolders() {
				all = append(all, summed{spelling{s, holder, false}, checksumOf(names.KeyOf(holder))})
			}
		}
		return all
	}
	d.spellings = make(map[uint32][]spelling, usualHolders*len(market))
	for some := range parallel.Map(slices.Chunk(market, securitiesInPart), read) {
		for _, name := range some {
			d.noteSpelling(name.spelling, name.sum)
		}
	}
}

// reachedBy returns the securities whose registers name a classification's holder, in order of registration.
func (b *Book) reachedBy(c *classification) []*security {
	d := &b.holders
	if d.spellings == nil {
		d.listSpellings(b.registered)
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

// spellingsIn returns how a security's facts spell a classification's holder.
func (d *holderDirectory) spellingsIn(s *security, c *classification) (spellings []events.HolderID) {
	for _, key := range c.Names {
		own, _ := spellingsOf(s, d.spellings[checksumOf(key)])
		for _, spelt := range own {
			if names.KeyOf(spelt.holder) == key && spelt.stands() {
				spellings = append(spellings, spelt.holder)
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
