package filings

import (
	"cmp"
	"slices"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/importer"
	"github.com/floatbook/floatbook/internal/importer/holders"
)

// stated gives a line the category from the user's list, the filing or --set, in that order. It may have none.
func (b *batch) stated(subject events.SecurityID, l line, otherNames ...string) events.Holding {
	h := l.Holding
	h.Category = cmp.Or(h.Category, b.set.category)
	for _, name := range slices.Concat([]string{string(h.Holder), l.printed}, otherNames) {
		if c := b.options.Holders.Find(subject, events.HolderID(name)); c != nil {
			h.Category, h.Flags, h.Group = c.Category, c.Flags, cmp.Or(c.Group, h.Group)
			break
		}
	}
	return h
}

// typeByName reports whether the holding had no category. What the filing makes likely beats a name that says only "company".
func (b *batch) typeByName(h *events.Holding, likely events.Category) bool {
	if h.Category != "" {
		return false
	}
	b.options.Rules.Type(h, b.filing.issuer.name)
	switch {
	case likely != "" && h.Category == holders.Default:
		h.Category, h.TypedBy = likely, ""
	case likely == events.Director: // a fund that files together with its own director
		h.Flags = append(h.Flags, events.BoardSeat)
	}
	if h.TypedBy == events.TypedByDefault {
		b.filing.say(importer.Assumed, "holders whose names match no rule are %s (--holders FILE or --set category changes that)", holders.Default)
	} else if h.TypedBy != "" {
		b.filing.say(importer.Assumed, "holders with no category are typed by name; typed_by has the rule")
	}
	return true
}
