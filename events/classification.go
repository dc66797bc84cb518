package events

import (
	"slices"
	"strings"
)

// HolderClassified types the holder that the event's subject names. It overrides that holder's lines in every
// register, also in later ones. Names match whatever their width, letter case, spacing and punctuation.
type HolderClassified struct {
	Category Category   `json:"category"`
	Flags    []Flag     `json:"flags,omitempty,omitzero"`
	Group    GroupID    `json:"group,omitzero"`
	Aliases  []HolderID `json:"aliases,omitempty,omitzero"` // the holder's other names
	Security SecurityID `json:"security,omitzero"`          // the one security for which it holds; empty for all
}

// Type implements [Data].
func (*HolderClassified) Type() Type { return "holder.classified" }

func (c *HolderClassified) check() *Rejection { //nolint:unparam // it implements checker
	slices.Sort(c.Flags)
	slices.Sort(c.Aliases)
	c.Flags = slices.Compact(c.Flags)
	c.Aliases = slices.Compact(c.Aliases)
	return nil
}

// A Typing says how a line got a category that its source did not state: "default", or "name:" and a rule.
type Typing string

// TypedByDefault marks a line of whose holder nothing was known.
const TypedByDefault Typing = "default"

const typedByName = "name:"

// TypedByName marks a line whose holder's name matched a rule.
func TypedByName(rule string) Typing { return Typing(typedByName + rule) }

// Rule returns the rule that the holder's name matched, if that is how the line was typed.
func (t Typing) Rule() (rule string, byName bool) {
	rule, byName = strings.CutPrefix(string(t), typedByName)
	if !byName {
		return "", false
	}
	return rule, true
}
