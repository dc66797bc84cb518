package filings

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/suggest"
	"github.com/floatbook/floatbook/internal/importer"
	"github.com/floatbook/floatbook/internal/importer/holders"
)

// Kind is the value of --as that selects this package.
const Kind importer.Kind = "filing"

// Options are what the user asked for. All may be left out.
type Options struct {
	Source string
	// Set is what --set gave.
	Set map[importer.Field]string
	// Register adds a registration for each security that is not among Registered.
	Register   bool
	Registered map[events.SecurityID]bool
	Companies  Companies
	// Holders is the user's list, and Rules type the holders that nothing else does.
	Holders importer.HolderList
	Rules   *holders.Rules
	// Now is the latest time that an event is given.
	Now time.Time
}

// settings are the values of --set.
type settings struct {
	security events.SecurityID
	class    string
	category events.Category
	day      calendar.Day // of --set time, if that has no hour
	time     time.Time
	listing  events.Listing
}

var settingNames = []importer.Field{"security", "class", "time", "category", "methodologies", "calendar", "country"}

func readSettings(set map[importer.Field]string) (s settings, err error) {
	for _, name := range slices.Sorted(maps.Keys(set)) {
		if err := s.read(name, strings.TrimSpace(set[name])); err != nil {
			return s, err
		}
	}
	return s, nil
}

func (s *settings) read(name importer.Field, text string) (err error) {
	if text == "" {
		return fmt.Errorf("--set %.40s has no value; write one after the =", name)
	}
	switch name {
	case "security":
		s.security = events.SecurityID(text)
	case "class":
		s.class = strings.ReplaceAll(text, "-", "")
	case "time":
		if s.day, err = calendar.ParseDay(text); err != nil {
			if s.time, err = time.Parse(time.RFC3339, text); err != nil {
				return fmt.Errorf("--set time is %.40q; write a day such as 2025-06-20, or a time such as 2025-06-20T15:00:00+09:00", text)
			}
		}
	case "category":
		if s.category = events.Category(text); !slices.Contains(s.category.Choices(), text) {
			return fmt.Errorf("--set category is %.40q; %s", text, suggest.Hint(text, s.category.Choices()))
		}
	case "methodologies":
		for _, methodology := range strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(",; ", r) }) {
			s.listing.Methodologies = append(s.listing.Methodologies, events.Methodology(methodology))
		}
	case "calendar":
		s.listing.Calendar = calendar.Name(text)
	case "country":
		if err := s.listing.Country.UnmarshalText([]byte(text)); err != nil {
			return fmt.Errorf("--set country is %.40q; write a two-letter ISO 3166 code such as US", text)
		}
	default:
		return fmt.Errorf("--as filing has no field %.40q; %s", name, suggest.Hint(name, settingNames))
	}
	return nil
}
