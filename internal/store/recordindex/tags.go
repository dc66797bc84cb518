package recordindex

import (
	"reflect"
	"slices"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// A Tag names a chain of records, each of which points to the one before.
type Tag struct {
	Kind TagKind
	Name string
}

// A TagKind is the kind of thing that a tag names.
type TagKind uint8

const (
	ofSecurity TagKind = iota
	ofCompany
	ofCurrency
	ofHolder         // the classifications for every security, by the key of each name
	ofClassification // its retractions, by its place in the log
	ofMarket         // whatever may bear on any security
	tagKinds
)

// A mention is a field of an event's data that names a security, a company or a currency.
type mention struct {
	index []int
	kind  TagKind
}

// mentions are found from the types, so that no new event can tie two securities together unseen.
var mentions = func() map[reflect.Type][]mention {
	kinds := map[reflect.Type]TagKind{
		reflect.TypeFor[events.SecurityID](): ofSecurity,
		reflect.TypeFor[events.CompanyID]():  ofCompany,
		reflect.TypeFor[events.Currency]():   ofCurrency,
	}
	byType := map[reflect.Type][]mention{}
	for _, t := range DataTypes() {
		for _, field := range reflect.VisibleFields(t.Elem()) {
			if kind, names := kinds[field.Type]; names {
				byType[t] = append(byType[t], mention{field.Index, kind})
			}
		}
	}
	return byType
}()

func eachMention(e *events.Event, visit func(Tag)) {
	value := reflect.ValueOf(e.Data)
	for _, m := range mentions[value.Type()] {
		if name := value.Elem().FieldByIndex(m.index).String(); name != "" {
			visit(Tag{m.kind, name})
		}
	}
}

// appendTags lists the chains that a record is on: its subject's, and those of the securities and companies that it names.
func appendTags(tags []Tag, record *events.Record) []Tag {
	switch record.Kind {
	case events.RecordConfigured, events.RecordResumed, events.RecordRevised:
		return append(tags, Tag{Kind: ofMarket})
	case events.RecordPublished:
		return append(tags, Tag{ofSecurity, string(record.Published.Security)})
	case events.RecordAccepted:
	default:
		return tags
	}
	about, subject := record.Event.Type(), record.Event.Subject
	if target := record.Target(); target != nil {
		about, subject = target.Type, target.Subject
	}
	switch about.Scope() {
	case events.NoSubject:
		return tags
	case events.OfCurrency:
		return append(tags, Tag{ofCurrency, subject})
	case events.OfHolder:
		return appendHolderTags(tags, record)
	case events.OfSecurity:
	default:
		return append(tags, Tag{Kind: ofMarket})
	}
	tags = append(tags, Tag{ofSecurity, subject})
	eachMention(record.Event, func(tag Tag) {
		if tag.Kind != ofCurrency && !slices.Contains(tags, tag) {
			tags = append(tags, tag)
		}
	})
	return tags
}

// eachRate visits the chains of the exchange rates that a record may need.
func eachRate(record *events.Record, visit func(Tag)) {
	if record.Event == nil {
		return
	}
	eachMention(record.Event, func(tag Tag) {
		if tag.Kind == ofCurrency {
			for _, currency := range facts.RatesFor(events.Currency(tag.Name)) {
				visit(Tag{ofCurrency, string(currency)})
			}
		}
	})
}
