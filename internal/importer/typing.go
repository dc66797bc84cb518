package importer

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/internal/calc/names"
	"github.com/floatbook/floatbook/internal/importer/holders"
)

const (
	fieldAliases Field = "aliases"
	fieldName    Field = "name"
	// fieldIssuer may be read from a column that might be the holder's name, so it counts only where several holders share it.
	fieldIssuer Field = "issuer"
)

var classificationFields = append([]field{{name: fieldHolder}, {name: fieldAliases}}, fieldsOf[events.HolderClassified]()...)

// A listedName is a holder's name in one security's registers or, with no security, in all.
type listedName struct {
	security events.SecurityID
	key      names.Key
}

// A HolderList is a user's own types of holders, by each of their names.
type HolderList map[listedName]*events.HolderClassified

// ReadHolderList reads a table as --as holders does, but needs no dates. Any bad row is an error.
func ReadHolderList(ctx context.Context, name string, file *io.SectionReader) (HolderList, error) {
	im, err := New(Options{Kind: Holders, Flags: Mapping{Set: map[Field]string{fieldDate: "2000-01-01"}}}, io.Discard)
	if err != nil {
		return nil, err
	}
	var first error
	im.OnFault = func(fault *Fault) { first = cmp.Or[error](first, fault) }
	im.HolderList = HolderList{}
	if err := im.Import(ctx, name, file); err != nil {
		return nil, err
	}
	return im.HolderList, first
}

// Find returns the entry for a holder of a security, or nil.
func (l HolderList) Find(security events.SecurityID, holder events.HolderID) *events.HolderClassified {
	if len(l) == 0 {
		return nil
	}
	key := names.KeyOf(holder)
	return cmp.Or(l[listedName{security, key}], l[listedName{"", key}])
}

// addClassification imports a row of a list of holders.
func (im *Importer) addClassification(r *record) *Fault {
	category, err := im.categoryOf(r)
	if err != nil {
		return r.fault(fieldCategory, err)
	}
	data := r.only(classificationFields)
	delete(data, fieldHolder)
	data[fieldCategory] = value{text: category}
	if r.has(fieldAliases) {
		data[fieldAliases] = literal(aliasesIn(r.values[fieldAliases].text))
	}
	event, fault := im.event(r, "holder.classified", r.values[fieldHolder].text, data)
	if fault != nil {
		return fault
	}
	entry, _ := event.Data.(*events.HolderClassified) // as asked for
	if im.HolderList == nil {
		im.HolderList = HolderList{}
	}
	for _, key := range names.KeysOf(events.HolderID(event.Subject), entry.Aliases) {
		name := listedName{entry.Security, key}
		if earlier := im.HolderList[name]; earlier != nil && earlier.Category != entry.Category {
			im.notes.count(Warning, "holders listed again with another category, which replaces the first", r.place, event.Subject)
		}
		im.HolderList[name] = entry
	}
	im.write(r, event)
	return nil
}

// aliasesIn splits a list of names at semicolons and bars. A comma is often part of a name.
func aliasesIn(text string) []string {
	aliases := []string{}
	if json.Unmarshal([]byte(text), &aliases) == nil {
		return aliases
	}
	aliases = aliases[:0]
	for alias := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(";；|", r) }) {
		if alias = strings.TrimSpace(alias); alias != "" {
			aliases = append(aliases, alias)
		}
	}
	return aliases
}

// typeHolder types a line by the user's list or, if its row states no category, by the holder's name.
func (im *Importer) typeHolder(l *line, issuer string) {
	note := func(topic Topic, what string) { im.notes.count(topic, what, l.row.place, string(l.Holder)) }
	if entry := im.HolderList.Find(events.SecurityID(l.row.values[fieldSecurity].text), l.Holder); entry != nil {
		l.Holding = *facts.Overridden(l.Holding, entry)
		note(Read, "holders typed by the list of --holders")
		return
	}
	if l.typed {
		return
	}
	cmp.Or(im.HolderRules, holders.Builtin()).Type(&l.Holding, issuer)
	if rule, byName := l.TypedBy.Rule(); byName {
		note(Assumed, fmt.Sprintf("holders typed by name as %s (rule %s)", l.Category, rule))
		return
	}
	note(Assumed, fmt.Sprintf("holders with no type, taken by default as %s (--holders FILE changes it)", l.Category))
}

// issuerOf returns the name that a register's rows give their company. A column of names is
// known to be the company's, and not the holders', only if several holders have the same.
func issuerOf(holdings []line) string {
	holdersOf := map[string]int{}
	for _, l := range holdings {
		name := cmp.Or(l.row.values[fieldName].text, l.row.values[fieldIssuer].text)
		if holdersOf[name]++; name != "" && holdersOf[name] > max(1, len(holdings)/2) {
			return name
		}
	}
	return ""
}
