package whatif

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/suggest"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/internal/calc/names"
)

// Values are the usual what-ifs about one security, as a person types them into a flag or a form.
// Each becomes an event that is announced at the log's clock, and keeps whatever the log knows that it does not change.
type Values struct {
	Security       events.SecurityID `json:"security,omitzero" jsonschema_description:"The security that the what-if is about, by id, name, ticker or ISIN. Default: the one that the query selects."`
	Effective      calendar.Day      `json:"effective,omitzero" jsonschema_description:"The day from which the values hold. Default: that of the log's clock."`
	FOL            string            `json:"fol,omitzero" jsonschema_description:"A foreign ownership limit, such as 40%, or none."`
	ForeignHolding string            `json:"foreign_holding,omitzero" jsonschema_description:"What foreigners hold, as a percentage or a number of shares."`
	Stakes         []string          `json:"stakes,omitempty" query:"stake" jsonschema_description:"HOLDER=SIZE, where the size is a percentage or a number of shares."`
	HolderTypes    []string          `json:"holder_types,omitempty" query:"holder_type" jsonschema_description:"HOLDER=CATEGORY."`
	LockupExpiries []string          `json:"lockup_expiries,omitempty" query:"lockup_expiry" jsonschema_description:"LOCKUP=DATE, or the date alone if the security has one running lock-up."`
}

// Changes reports whether any value is given.
func (v Values) Changes() bool {
	return v.FOL != "" || v.ForeignHolding != "" || len(v.Stakes)+len(v.HolderTypes)+len(v.LockupExpiries) > 0
}

// A ValueError says which of the [Values] cannot be used, and why.
type ValueError struct {
	// Field is the value's name in a query string, such as "foreign_holding".
	Field string
	Err   error
}

func (e *ValueError) Error() string {
	return fmt.Sprintf("the what-if's %s: %s", strings.ReplaceAll(e.Field, "_", " "), e.Err)
}

// valueSource is the source of the events that values become.
const valueSource = "what-if"

// A translator turns values into events, given what the log knows of their security.
type translator struct {
	Values
	security *facts.Security
	view     facts.AsOf
	register *facts.Register
	// types are the categories that the values give to holders.
	types map[names.Key]events.Category
}

// offersOf returns the events that the values stand for.
func (b *builder) offersOf(v Values) ([]numberedOffer, error) {
	security, exchange := b.book.Facts(v.Security)
	if security == nil || exchange == nil || security.Listed.Data == nil {
		return nil, &ValueError{"security", fmt.Errorf("%.300q is not registered; give a registered security's id, name, ticker or ISIN", v.Security)}
	}
	announced := b.whatIf.Clock
	day := cmp.Or(v.Effective, exchange.DayAt(announced))
	if day < exchange.DayAt(announced) { // a restatement then takes it on its own day
		announced = exchange.Start(day)
	}
	t := translator{v, security, facts.InEffect(day), security.Register(facts.InEffect(day)), map[names.Key]events.Category{}}

	var offers []numberedOffer
	for _, kind := range []struct {
		field     string
		texts     []string
		translate func(text string, e *events.Event) error
	}{
		{"fol", given(v.FOL), t.limit},
		{"foreign_holding", given(v.ForeignHolding), t.foreignHolding},
		{"holder_type", v.HolderTypes, t.holderType},
		{"stake", v.Stakes, t.stake},
		{"lockup_expiry", v.LockupExpiries, t.lockupExpiry},
	} {
		for i, text := range kind.texts {
			text = strings.TrimSpace(text)
			id := fmt.Sprintf("%s %.40s", kind.field, text)
			if i > 0 {
				id = fmt.Sprintf("%s (%d)", id, i+1)
			}
			e := &events.Event{Ref: events.Ref{Source: valueSource, ID: id}, Subject: string(v.Security), Time: announced.UTC(), Effective: v.Effective}
			if err := kind.translate(text, e); err != nil {
				return nil, &ValueError{kind.field, err}
			}
			encoded, err := json.Marshal(e)
			if err != nil {
				return nil, err
			}
			offer := b.offer(encoded)
			offer.field = kind.field
			offers = append(offers, offer)
		}
	}
	return offers, nil
}

func given(text string) []string {
	if text == "" {
		return nil
	}
	return []string{text}
}

// limit keeps the terms of the limit in force. A permission threshold is dropped, or it would hide a higher limit.
func (t *translator) limit(text string, e *events.Event) error {
	var terms events.FOLChanged
	if stated, found := t.security.Limit(t.view); found {
		terms = *stated.Data
	}
	terms.Limit, terms.PermissionThreshold = nil, nil
	e.Data = &terms
	if strings.EqualFold(text, "none") {
		return nil
	}
	terms.Limit = new(events.Ratio)
	return parseRatio(text, terms.Limit)
}

func (t *translator) foreignHolding(text string, e *events.Event) error {
	ratio, shares, err := parseSize(text)
	e.Data = &events.ForeignHoldingReported{Held: ratio, Shares: shares}
	if shares != nil && exact.Int(*shares).Above(t.register.Issued) {
		return fmt.Errorf("%s is more than the %s shares in issue", text, t.register.Issued)
	}
	return err
}

func (t *translator) holderType(text string, e *events.Event) error {
	name, value, err := cutPair(text, "HOLDER=CATEGORY, such as state=portfolio")
	if err != nil {
		return err
	}
	category := events.Category(strings.NewReplacer(" ", "_", "-", "_").Replace(strings.ToLower(value)))
	if !slices.Contains(category.Choices(), string(category)) {
		return fmt.Errorf("%.40q is not a category; %s", value, suggest.Hint(string(category), category.Choices()))
	}
	classified := &events.HolderClassified{Category: category, Security: t.Security}
	holder := events.HolderID(name)
	if line := t.line(name); line != nil {
		holder, classified.Group = line.Holder, line.Group
	} else if !slices.ContainsFunc(t.Stakes, func(stake string) bool { return isFor(stake, name) }) {
		return t.unknownHolder(name, "to add a holder, give it a stake too")
	}
	t.types[names.KeyOf(holder)] = category
	e.Subject, e.Data = string(holder), classified
	return nil
}

func (t *translator) stake(text string, e *events.Event) error {
	name, value, err := cutPair(text, "HOLDER=SIZE, such as state=30%")
	if err != nil {
		return err
	}
	ratio, shares, err := parseSize(value)
	if err != nil {
		return err
	}
	if ratio != nil {
		shares = new(events.Shares(exact.Of(ratio.Decimal).Mul(t.register.Issued).Round(0).IntPart()))
	}
	holding := events.Holding{Holder: events.HolderID(name), Category: t.types[names.KeyOf(name)]}
	others := t.register.Held
	if line := t.line(name); line != nil {
		holding, others = *line.Holding, others.Sub(line.Own)
	} else if holding.Category == "" {
		return t.unknownHolder(name, "to add a holder, give it a holder type too")
	}
	holding.Shares, holding.Encumbered = *shares, min(holding.Encumbered, *shares)
	e.Data = &events.HoldingChanged{Holding: holding}
	switch {
	case t.register.Reported.Data != nil && len(t.register.Lines) == 0:
		return errors.New("the security has a reported float and no register, so this stake would become its whole register; give a register.reported as a what-if event instead")
	case len(t.Stakes) == 1 && holding.Via == "" && others.Add(exact.Int(*shares)).Above(t.register.Issued):
		return fmt.Errorf("the other holders have %s of the %s shares in issue, which leaves less than %s; lower one of their stakes too", others, t.register.Issued, value)
	}
	return nil
}

func (t *translator) lockupExpiry(text string, e *events.Event) error {
	var running []events.LockupID
	for _, l := range t.security.LockupsIn(t.view) {
		if !l.Expired {
			running = append(running, l.ID)
		}
	}
	name, date, err := cutPair(text, "LOCKUP=DATE, such as ipo=2025-03-31")
	id := events.LockupID(name)
	switch {
	case len(running) == 0:
		return errors.New("the security has no running lock-up")
	case err != nil && len(running) == 1:
		id, date = running[0], text
	case err != nil:
		return fmt.Errorf("%w; the running lock-ups are %q", err, running)
	case !slices.Contains(running, id):
		return fmt.Errorf("the security has no running lock-up %.80q; %s", id, suggest.Hint(id, running))
	}
	e.Data = &events.LockupExpired{Lockup: id}
	e.Effective, err = calendar.ParseDay(date)
	return err
}

// line finds a holder in the register, by its exact name or else whatever the width, letter case and punctuation.
func (t *translator) line(name string) *facts.Line {
	lines, key := t.register.Lines, names.KeyOf(name)
	i := slices.IndexFunc(lines, func(l facts.Line) bool { return l.InRegister() && string(l.Holder) == name })
	if i < 0 {
		i = slices.IndexFunc(lines, func(l facts.Line) bool { return l.InRegister() && names.KeyOf(l.Holder) == key })
	}
	if i < 0 {
		return nil
	}
	return &lines[i]
}

func (t *translator) unknownHolder(name, wayOut string) error {
	var known []string
	for _, line := range t.register.Lines {
		if line.InRegister() {
			known = append(known, string(line.Holder))
		}
	}
	if len(known) > 0 {
		wayOut += "; otherwise, " + suggest.Hint(name, known)
	}
	return fmt.Errorf("the register has no holder %.80q; %s", name, wayOut)
}

// cutPair splits at the last equals sign, because a holder's name may contain one.
func cutPair(text, form string) (name, value string, err error) {
	i := strings.LastIndex(text, "=")
	if i <= 0 {
		return "", "", fmt.Errorf("%.80q is not of the form %s", text, form)
	}
	return strings.TrimSpace(text[:i]), strings.TrimSpace(text[i+1:]), nil
}

func isFor(pair, holder string) bool {
	name, _, err := cutPair(pair, "")
	return err == nil && names.KeyOf(name) == names.KeyOf(holder)
}

var shareCount = regexp.MustCompile(`^([1-9]\d*|[1-9]\d{0,2}(?:,\d{3})+)( *shares?)?$`)

// parseSize reads a ratio or a number of shares. A bare number up to 100 is more likely a percentage
// that lacks its sign than a count, so it is refused.
func parseSize(text string) (*events.Ratio, *events.Shares, error) {
	parts := shareCount.FindStringSubmatch(text)
	if parts == nil {
		ratio := new(events.Ratio)
		return ratio, nil, parseRatio(text, ratio)
	}
	shares := new(events.Shares)
	if err := shares.UnmarshalText([]byte(strings.ReplaceAll(parts[1], ",", ""))); err != nil {
		return nil, nil, fmt.Errorf("%.40q is too many shares", text)
	}
	if *shares <= 100 && parts[2] == "" {
		return nil, nil, fmt.Errorf(`%[1]s could be a percentage or a count; write %[1]s%% or "%[1]s shares"`, text)
	}
	return nil, shares, nil
}

func parseRatio(text string, ratio *events.Ratio) error {
	if rejection, bad := errors.AsType[*events.Rejection](ratio.UnmarshalText([]byte(text))); bad {
		return errors.New("it" + rejection.Message)
	}
	return nil
}
