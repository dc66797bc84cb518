package revision

import (
	"crypto/sha256"
	_ "embed"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

// The settings of revision 1 do not say which values are the user's, so its defaults are kept to tell them apart.
var (
	//go:embed defaults-1.json
	firstDefaultsFile []byte

	firstDefaults = sync.OnceValue(func() (defaults events.Parameters) {
		if err := json.Unmarshal(firstDefaultsFile, &defaults); err != nil {
			panic(err) // the file is part of the source code
		}
		return defaults
	})

	// firstCalendars has the start of the SHA-256 of each built-in calendar's JSON.
	firstCalendars = map[calendar.Name]string{
		"XLON": "cdb50503cc99d4e2",
		"XMOS": "a3d060fc2079d569",
		"XNYS": "72883d58a5a892bd",
		"XTKS": "907405d10e8a269f",
	}
)

// Resolve returns the settings under which this release folds a record of settings. Those of its own revision
// stand as they are. Of another revision's only the user's values stand, so that a corrected default or calendar applies.
func Resolve(stored *events.Settings) *events.Settings {
	if Of(stored) == Current {
		return stored
	}
	overrides, calendars := Overrides(stored), maps.Clone(calendar.BuiltIn())
	for name, definition := range stored.Calendars {
		if _, builtIn := calendars[name]; !builtIn || (Of(stored) == First && digestOf(definition) != firstCalendars[name]) {
			calendars[name] = definition
		}
	}
	return &events.Settings{Parameters: overrides, Calendars: calendars, Revision: Current, Overrides: overrides}
}

func digestOf(definition calendar.Definition) string {
	text, _ := json.Marshal(definition) // a definition always encodes
	digest := sha256.Sum256(text)
	return fmt.Sprintf("%x", digest[:8])
}

// Overrides returns the values that the user gave.
func Overrides(stored *events.Settings) events.Parameters {
	if Of(stored) > First {
		return stored.Overrides
	}
	overrides := events.Parameters{}
	for name, values := range stored.Parameters {
		defaults := firstDefaults()[name]
		if len(values) == 0 || slices.Equal(values, defaults) {
			continue
		}
		// The defaults come first, and hold until the user's first value. The last value is always the user's.
		same := 0
		for same < min(len(values)-1, len(defaults)) && values[same] == defaults[same] {
			same++
		}
		if same < len(defaults) && defaults[same].From < values[same].From {
			same-- // a default that is missing was displaced by an earlier value of the user's
		}
		overrides[name] = values[max(same, 0):]
	}
	return overrides
}
