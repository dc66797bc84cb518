// Package holders types a holder by its name, for registers and filings that do not say what their holders are.
//
// The rules are data: rules.yaml, which explains its own format. [Builtin] returns them, [Rules.Extend] puts a
// user's rules in front, and [Rules.Type] gives a holding its category and says how it came by it.
package holders

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"go.yaml.in/yaml/v3"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/suggest"
)

// Default is the category of a holder whose name matches no rule. The methodologies restrict it
// from 5% or 10%, or in the top ten, so an unknown large holder is not counted as free.
const Default = events.PrivateCompany

// IssuerRule is the one rule that is not in the file: a holder with the issuer's own name holds treasury shares.
const IssuerRule = "issuer"

// The limits of a file of rules.
const (
	maxFileBytes = 1 << 20
	maxRuleName  = 64
)

// BuiltinText is the file of built-in rules.
//
//go:embed rules.yaml
var BuiltinText string

// Rules are tried in order, and the first that matches a name decides. They are safe for concurrent use.
type Rules struct{ list []rule }

type rule struct {
	Rule     string          `yaml:"rule"`
	Category events.Category `yaml:"category"`
	Flags    []events.Flag   `yaml:"flags"`
	Names    []string        `yaml:"names"`
	Unless   []string        `yaml:"unless"`

	patterns, exceptions []pattern
}

// Builtin returns the built-in rules.
var Builtin = sync.OnceValue(func() *Rules {
	rules, err := new(Rules).Extend(bytes.NewBufferString(BuiltinText))
	if err != nil {
		panic("rules.yaml: " + err.Error()) // any test finds this
	}
	return rules
})

// Extend returns the rules of a file followed by r. A rule of the file replaces the one of its name.
func (r *Rules) Extend(file io.Reader) (*Rules, error) {
	text, err := io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	if err != nil {
		return nil, err
	}
	if len(text) > maxFileBytes {
		return nil, errors.New("the rules are over 1 MiB; give single holders in a list, with --holders")
	}
	var added []rule
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	decoder.KnownFields(true)
	if err := decoder.Decode(&added); err != nil && !errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("%w; write a list of rules, each with rule, category and names, as floatbook holder-rules prints them", err)
	}
	replaced := map[string]bool{}
	for i := range added {
		if err := added[i].compile(); err != nil {
			return nil, fmt.Errorf("rule %d (%.64s): %w", i+1, added[i].Rule, err)
		}
		replaced[added[i].Rule] = true
	}
	kept := slices.DeleteFunc(slices.Clone(r.list), func(old rule) bool { return replaced[old.Rule] })
	return &Rules{append(added, kept...)}, nil
}

func (r *rule) compile() (err error) {
	if r.Rule == "" || len(r.Rule) > maxRuleName {
		return fmt.Errorf("it needs a name of 1 to %d bytes; write one such as \"rule: local-custodian\"", maxRuleName)
	}
	if choices := r.Category.Choices(); !slices.Contains(choices, string(r.Category)) {
		return fmt.Errorf("category is %.40q; %s", r.Category, suggest.Hint(string(r.Category), choices))
	}
	for _, flag := range r.Flags {
		if !slices.Contains(flag.Choices(), string(flag)) {
			return fmt.Errorf("a flag is %.40q; %s", flag, suggest.Hint(string(flag), flag.Choices()))
		}
	}
	if r.Names == nil {
		return errors.New("it has no names; list the phrases that it matches, or write \"names: []\" to switch a rule off")
	}
	if r.patterns, err = parsePatterns(r.Names); err != nil {
		return err
	}
	r.exceptions, err = parsePatterns(r.Unless)
	return err
}

// Type gives a holding the category of its holder's name, adds the rule's flags, and sets TypedBy.
// The issuer is the name of the company whose register it is, or empty.
func (r *Rules) Type(h *events.Holding, issuer string) {
	holder := fold(withoutRemarks(string(h.Holder)))
	if isIssuer(holder, issuer) {
		h.Category = events.Treasury
		h.TypedBy = events.TypedByName(IssuerRule)
		return
	}
	for i := range r.list {
		if rule := &r.list[i]; holder.matchesAny(rule.patterns) && !holder.matchesAny(rule.exceptions) {
			h.Category = rule.Category
			h.Flags = slices.Compact(slices.Sorted(slices.Values(slices.Concat(h.Flags, rule.Flags))))
			h.TypedBy = events.TypedByName(rule.Rule)
			return
		}
	}
	h.Category = Default
	h.TypedBy = events.TypedByDefault
}
