package projections

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/suggest"
	"github.com/floatbook/floatbook/internal/calc/alerts"
	"github.com/floatbook/floatbook/internal/calc/revision"
	"github.com/floatbook/floatbook/rules"
)

// Methodologies lists the methodologies' names.
func Methodologies() []events.Methodology {
	return namesOf(func(rules.Methodology) bool { return true })
}

// namesOf lists the names of the methodologies that pass a test.
func namesOf(passes func(rules.Methodology) bool) []events.Methodology {
	var names []events.Methodology
	for _, m := range methodologies() {
		if passes(m) {
			names = append(names, m.Name())
		}
	}
	return names
}

// Sources lists the documents that the methodologies cite, each once.
func Sources() []rules.Source {
	var sources []rules.Source
	for _, m := range methodologies() {
		for _, source := range m.Sources() {
			if !slices.Contains(sources, source) {
				sources = append(sources, source)
			}
		}
	}
	return sources
}

// Divided lists the methodologies whose indexes have regions, markets and segments.
func Divided() []events.Methodology {
	return namesOf(func(m rules.Methodology) bool {
		divider, ok := m.(rules.Divider)
		return ok && divider.Divided()
	})
}

// DefaultsIn lists the methodologies that a new security is put under if only its country is known.
func DefaultsIn(country events.Country) []events.Methodology {
	return namesOf(func(m rules.Methodology) bool {
		usual, ok := m.(rules.Default)
		return ok && usual.DefaultIn(country)
	})
}

// Parameters describes every parameter, with the overrides laid over this release's defaults.
func Parameters(overrides events.Parameters) ([]rules.Definition, error) {
	var definitions []rules.Definition
	var errs []error
	all, _ := withActions()
	for _, m := range all {
		errs = append(errs, m.Parameters().Configure(overrides))
		definitions = append(definitions, m.Parameters().Definitions()...)
	}
	thresholds := alerts.NewParameters()
	errs = append(errs, thresholds.Configure(overrides))
	definitions = append(definitions, thresholds.Definitions()...)
	known := make([]events.ParameterName, len(definitions))
	for i, d := range definitions {
		known[i] = d.Name
	}
	for _, name := range slices.Sorted(maps.Keys(overrides)) {
		if !slices.Contains(known, name) {
			errs = append(errs, fmt.Errorf("there is no parameter %.80q; %s", name, suggest.Hint(name, known)))
		}
	}
	return definitions, errors.Join(errs...)
}

// NewSettings returns this release's calendars and parameters, with the overrides. It
// spells out every default, so that a log that stores it says what was in use.
func NewSettings(overrides events.Parameters) (*events.Settings, error) {
	definitions, err := Parameters(overrides)
	if err != nil {
		return nil, err
	}
	settings := &events.Settings{Parameters: events.Parameters{}, Calendars: calendar.BuiltIn(), Revision: revision.Current, Overrides: overrides}
	for _, d := range definitions {
		settings.Parameters[d.Name] = d.Values
	}
	return settings, nil
}

// Settings returns the settings in use, or nil before the first are recorded.
func (b *Book) Settings() *events.Settings { return b.settings }

// configure governs what is decided from here on. What was announced stays, but for its day if a calendar changed.
func (b *Book) configure(settings *events.Settings) {
	b.settings = revision.Resolve(settings)
	for _, m := range b.methodologies {
		// NewSettings checked the values, and one that fails keeps the parameter as it was.
		if err := m.Parameters().Configure(b.settings.Parameters); err != nil {
			b.effect.Warnings = append(b.effect.Warnings, Warning{Methodology: m.Name(), Text: err.Error()})
		}
	}
	if err := b.alerts.Configure(b.settings.Parameters); err != nil {
		b.effect.Warnings = append(b.effect.Warnings, Warning{Text: err.Error()})
	}
	for _, name := range slices.Sorted(maps.Keys(b.exchanges)) {
		b.rebuild(b.exchanges[name])
	}
}
