package recordindex

import (
	"strconv"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/internal/calc/names"
)

// appendHolderTags lists the chains of a classification or its retraction. Registers are not on holders' chains,
// or one custodian would tie the whole market together.
func appendHolderTags(tags []Tag, record *events.Record) []Tag {
	classified, ok := record.Event.Data.(*events.HolderClassified)
	switch {
	case !ok:
		return append(tags, retractionsOf(record.Retracts.Seq))
	case classified.Security != "":
		return append(tags, Tag{ofSecurity, string(classified.Security)})
	}
	for _, key := range names.KeysOf(events.HolderID(record.Event.Subject), classified.Aliases) {
		tags = append(tags, Tag{ofHolder, string(key)})
	}
	return tags
}

func retractionsOf(classification events.Seq) Tag {
	return Tag{ofClassification, strconv.FormatUint(uint64(classification), 10)}
}

// wantClassifications asks for the classifications of a record's holders or, if it is one, for its retractions.
func (s *search) wantClassifications(record *events.Record) {
	if record.Event == nil {
		return
	}
	if _, classifies := record.Event.Data.(*events.HolderClassified); classifies {
		s.want(retractionsOf(record.Seq))
	}
	if s.holders == nil {
		return
	}
	for holder := range facts.HoldersIn(record.Event.Data) {
		if !s.holders[holder] {
			s.holders[holder] = true
			s.want(Tag{ofHolder, string(names.KeyOf(holder))})
		}
	}
}
