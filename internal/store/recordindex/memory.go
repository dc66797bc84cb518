package recordindex

import (
	"slices"

	"github.com/floatbook/floatbook/events"
)

// Memory is an index of records that are kept in memory. The zero value is empty.
type Memory struct {
	records []*events.Record
	chains  map[Tag][]int
	tags    []Tag
}

// Add keeps a copy of a record, unless it bears on no security.
func (m *Memory) Add(record *events.Record) {
	if m.tags = appendTags(m.tags[:0], record); len(m.tags) == 0 {
		return
	}
	if m.chains == nil {
		m.chains = map[Tag][]int{}
	}
	for _, tag := range m.tags {
		m.chains[tag] = append(m.chains[tag], len(m.records))
	}
	kept := *record
	if record.Event != nil {
		kept.Event = new(*record.Event)
	}
	m.records = append(m.records, &kept)
}

// Related is [Index.Related] for one security. The records are in the order in which they were added.
func (m *Memory) Related(id events.SecurityID) []*events.Record {
	s := search{seen: map[Tag]bool{}, holders: map[events.HolderID]bool{}}
	s.want(Tag{Kind: ofMarket})
	s.want(Tag{ofSecurity, string(id)})
	var places []int
	var tags []Tag
	for i := 0; i < len(s.wanted); i++ {
		for _, place := range m.chains[s.wanted[i]] {
			places = append(places, place)
			tags = appendTags(tags[:0], m.records[place])
			s.wantRelated(m.records[place], tags)
		}
	}
	slices.Sort(places)
	related := make([]*events.Record, 0, len(places))
	for _, place := range slices.Compact(places) {
		related = append(related, m.records[place])
	}
	return related
}
