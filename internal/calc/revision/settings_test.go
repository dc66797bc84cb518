package revision

import (
	"maps"
	"reflect"
	"slices"
	"testing"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

func TestOnlyTheUsersValuesOutlastTheFirstRevision(t *testing.T) {
	const name = "ftse-geis.china_a_factor" // 0, and four later defaults from 2019-06-01 to 2020-06-01
	defaults := firstDefaults()[name]
	later := events.DatedValue{From: calendar.MustDay("2030-01-01"), Value: "50%"}
	for title, c := range map[string]struct{ stored, want []events.DatedValue }{
		"the defaults":                   {defaults, nil},
		"one value":                      {[]events.DatedValue{{Value: "1"}}, []events.DatedValue{{Value: "1"}}},
		"the first default for good":     {defaults[:1], defaults[:1]},
		"a later value":                  {append(slices.Clone(defaults), later), []events.DatedValue{later}},
		"the first default, then a step": {[]events.DatedValue{defaults[0], later}, []events.DatedValue{defaults[0], later}},
	} {
		stored := &events.Settings{Parameters: maps.Clone(firstDefaults())}
		stored.Parameters[name] = c.stored
		got := Resolve(stored).Parameters
		if !slices.Equal(got[name], c.want) || len(got) != min(len(c.want), 1) {
			t.Errorf("%s: got %v, want %v", title, got, c.want)
		}
	}
}

func TestACalendarThatAProgramChangedOutlastsTheFirstRevision(t *testing.T) {
	own := calendar.Definition{Zone: "Europe/London"}
	got := Resolve(&events.Settings{Calendars: map[calendar.Name]calendar.Definition{"XLON": own}}).Calendars
	if !reflect.DeepEqual(got["XLON"], own) || !reflect.DeepEqual(got["XTKS"], calendar.BuiltIn()["XTKS"]) {
		t.Errorf("got %v", got)
	}
}
