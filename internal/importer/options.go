package importer

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/suggest"
	"github.com/floatbook/floatbook/internal/calc/zones"
	"github.com/floatbook/floatbook/internal/importer/holders"
	"github.com/floatbook/floatbook/internal/importer/tables"
)

// DefaultSource is the source of imported events.
const DefaultSource = "import"

// Options are what the user asked for. Messages call them by the command's flags.
type Options struct {
	Kind Kind
	// Flags is what was typed. It outranks Mapping, which if it has no name is recognised by a file's columns.
	Flags, Mapping Mapping
	Source         string
	// Register adds a registration for each security that is not among Registered.
	Register   bool
	Registered map[events.SecurityID]bool
	// Ended has the day on which each of Registered that no longer trades ceased to.
	Ended        map[events.SecurityID]calendar.Day
	DeriveShares bool
	// TradingDays says that a calendar lists the days on which the exchange is open.
	TradingDays bool
	// HolderList outranks a row's category. HolderRules, if not nil, replace the built-in rules for a row that has none.
	HolderList  HolderList
	HolderRules *holders.Rules
	// Now, unless it is zero, is the latest time that a row is given. It never enters an event's id.
	Now time.Time
}

// resolve checks the options, and puts each field under its schema's name for it.
func (o *Options) resolve(notes *notes) (*schema, error) {
	if o.Kind == "" && len(o.Mapping.Kinds) > 0 {
		o.Kind = o.Mapping.Kinds[0]
	}
	o.Kind = o.Kind.canonical()
	switch {
	case o.Kind == "":
		return nil, fmt.Errorf("say what the table holds with --as; %s", kindHint(""))
	case o.DeriveShares && o.Kind != Register:
		return nil, errors.New("--derive-shares is for --as register; leave it out")
	case o.Register && !o.Kind.canRegister():
		return nil, fmt.Errorf("--as %s has no further securities to register; leave out --register", o.Kind)
	case o.TradingDays && o.Kind != Calendar:
		return nil, errors.New("--trading-days is for --as calendar; leave it out")
	}
	o.Source, o.Register = cmp.Or(o.Source, DefaultSource), o.Register || o.Kind == Securities
	s, err := schemaOf(o.Kind, o.Register)
	if err != nil {
		return nil, err
	}
	if len(o.Mapping.Kinds) > 0 && !slices.Contains(o.Mapping.Kinds, o.Kind) {
		return nil, fmt.Errorf("the mapping %s is for --as %s, not %s", o.Mapping.Name, o.Mapping.Kinds[0], o.Kind)
	}
	widest, _ := schemaOf(o.Kind, true) // the kind is known by now
	for _, m := range []*Mapping{&o.Mapping, &o.Flags} {
		if _, unknown := m.within(widest); len(unknown) > 0 {
			return nil, fmt.Errorf("--as %s has no field %.40q; %s", o.Kind, unknown[0], suggest.Hint(unknown[0], s.names()))
		}
		var idle []Field
		if *m, idle = m.within(s); len(idle) > 0 && m == &o.Flags {
			notes.say(Skipped, "%s: only --register uses these fields", list(idle, "and"))
		}
		if err := m.check(s); err != nil {
			return nil, err
		}
	}
	// A calendar's dates are its rows, so the one date that can be set is that of its publication.
	if date, given := o.Flags.Set[fieldDate]; given && o.Kind == Calendar {
		o.Flags.Set[fieldTime] = cmp.Or(o.Flags.Set[fieldTime], date)
		delete(o.Flags.Set, fieldDate)
	}
	return s, nil
}

func (m Mapping) check(s *schema) error {
	problems := []error{
		checkChoice("--decimal", m.Decimal, Point, Comma),
		checkChoice("--dates", m.Dates, dateOrders[:]...),
	}
	if m.Encoding != "" {
		problems = append(problems, tables.CheckEncoding(m.Encoding))
	}
	if _, err := zones.Load(m.Zone); m.Zone != "" && err != nil {
		problems = append(problems, fmt.Errorf("--zone is %.40q; write an IANA name, such as Asia/Kolkata", m.Zone))
	}
	for _, condition := range m.Where {
		_, _, _, err := parseCondition(condition)
		problems = append(problems, err)
	}
	if m.CodeDigits < 0 || m.CodeDigits > events.MaxNameBytes {
		problems = append(problems, fmt.Errorf("--code-digits is %d; write the length of a code, such as 6", m.CodeDigits))
	}
	for _, f := range s.fields {
		flag := "--unit " + string(f.name)
		switch unit := m.Units[f.name]; {
		case f.form.isNumber():
			problems = append(problems, checkChoice(flag, unit, unitsOf(f.form)...))
		case unit != "":
			problems = append(problems, fmt.Errorf("%s: it is not a number; leave it out", flag))
		}
		if headings, given := m.Columns[f.name]; given && (len(headings) == 0 || slices.Contains(headings, "")) {
			problems = append(problems, fmt.Errorf("--map %s names no column; write --map %[1]s=COLUMN", f.name))
		}
		if text, given := m.Set[f.name]; given && f.name != fieldCategory {
			_, err := readSetting(f, text, m)
			problems = append(problems, err)
		}
	}
	for _, code := range slices.Sorted(maps.Keys(m.Categories)) {
		problems = append(problems, checkChoice("--category "+code, string(m.Categories[code]), events.Category("").Choices()...))
	}
	return cmp.Or(problems...)
}

func checkChoice[S ~string](flag string, given S, choices ...S) error {
	if given == "" || slices.Contains(choices, given) {
		return nil
	}
	return fmt.Errorf("%s is %.40q; %s", flag, given, suggest.Hint(given, choices))
}
