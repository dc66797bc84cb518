package report

import (
	"slices"

	"github.com/floatbook/floatbook/rules"
)

// Holders is the layout of a register in an explanation.
func Holders(cited Citations) Layout[rules.HolderNote] {
	return Layout[rules.HolderNote]{
		{Name: "holder", Cell: func(h rules.HolderNote) string { return string(h.Holder) }},
		{Name: "category", Cell: func(h rules.HolderNote) string { return string(h.Category) }},
		{Name: "typed_by", Kind: Text, Sparse: true, Cell: func(h rules.HolderNote) string { return string(h.TypedBy) }},
		{Name: "shares", Kind: Number, Cell: func(h rules.HolderNote) string { return h.Shares.String() }},
		{Name: "stake", Kind: Number, Cell: func(h rules.HolderNote) string { return ShortPercent(h.Stake) }},
		{Name: "treated_as", Cell: func(h rules.HolderNote) string { return Prose{}.Readable(treatment(h)) }},
		{Name: "lockups", Kind: Text, Sparse: true, Cell: func(h rules.HolderNote) string { return h.Lockups }},
		{Name: "by", Cell: func(h rules.HolderNote) string { return Authority(h.Rule, h.Clause) }},
		{Name: "from", Sparse: true, Cell: func(h rules.HolderNote) string {
			if h.Cause.ID == "" {
				return ""
			}
			return cited.Label(h.Cause.Ref)
		}},
	}
}

func treatment(h rules.HolderNote) string {
	switch {
	case h.Shares.IsZero():
		return "not counted"
	case h.Restricted.IsZero():
		return "free"
	case h.Restricted.Equal(h.Shares):
		return "restricted"
	}
	return h.Restricted.String() + " restricted"
}

// LargestFirst returns a register in the order in which it is shown.
func LargestFirst(holders []rules.HolderNote) []rules.HolderNote {
	return slices.SortedStableFunc(slices.Values(holders), func(a, b rules.HolderNote) int { return b.Shares.Cmp(a.Shares) })
}

func (e *essay) register(indent string, holders []rules.HolderNote) {
	if len(holders) == 0 {
		return
	}
	shown := LargestFirst(holders)
	if !e.all {
		shown = shown[:min(len(shown), MostHolders)]
	}
	_ = Holders(e.cited).WriteIndented(e.out, indent, shown) // Flush reports the error
	if more := len(holders) - len(shown); more > 0 {
		e.say(indent, "and %d smaller holders (--all lists them)", more)
	}
}

// otherHolders returns the lines of an earlier register that are not as they are on the day.
func (e *essay) otherHolders(earlier []rules.HolderNote) []rules.HolderNote {
	key := func(h rules.HolderNote) [3]string {
		return [3]string{string(h.Holder), h.Shares.String(), h.Restricted.String()}
	}
	shown := map[[3]string]bool{}
	if e.Facts != nil {
		for _, h := range e.Facts.Holders {
			shown[key(h)] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(earlier), func(h rules.HolderNote) bool { return shown[key(h)] })
}
