package replay_test

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

// The delisting is known on Monday 5 February 2024. Taipei was closed from the 6th to the 14th.
const (
	listedInTaipei = `{"source":"t","id":"1","type":"security.registered","subject":"A","time":"2024-01-10T02:00:00Z","data":{"methodologies":["ftse-geis"],"calendar":"XTAI","country":"TW","shares":1000,"holdings":[]}}
{"source":"t","id":"2","type":"security.delisted","subject":"A","time":"2024-02-05T02:00:00Z","data":{}}
`
	ownTaipei     = `{"source":"t","id":"3","type":"calendar.changed","subject":"XTAI","time":"2024-01-02T02:00:00Z","data":{"zone":"Asia/Taipei","closed":["2024-02-07"]}}` + "\n"
	taipeiClosure = `{"source":"t","id":"4","type":"calendar.changed","subject":"XTAI","time":"2024-01-02T02:00:00Z","data":{"closed":["2024-02-15"]}}` + "\n"
	taipeiEnd     = `{"source":"t","id":"5","type":"clock.advanced","time":"2024-02-29T02:00:00Z"}` + "\n"
)

func wantDelistedOn(t *testing.T, log replay.Records, want string) {
	t.Helper()
	for _, q := range []replay.Query{{}, {View: replay.View{Restated: true}}, {Securities: []events.SecurityID{"A"}}} {
		history, err := replay.HistoryOf(t.Context(), log, q, 0, 0)
		if err != nil {
			t.Fatal(err)
		}
		if rows := scenario.Rows(history.Rows); !slices.Contains(rows, want+",A,ftse-geis,0") {
			t.Errorf("%+v: got %v, want the deletion on %s", q, rows, want)
		}
	}
}

func TestAnEventWithAZoneReplacesAListedCalendar(t *testing.T) {
	for name, c := range map[string]struct{ events, want string }{
		"built in":         {listedInTaipei, "2024-02-19"},
		"amended":          {taipeiClosure + listedInTaipei, "2024-02-20"},
		"replaced":         {ownTaipei + listedInTaipei, "2024-02-09"},
		"replaced, in use": {strings.Replace(listedInTaipei, "\n", "\n"+strings.Replace(ownTaipei, "2024-01-02", "2024-01-20", 1), 1), "2024-02-09"},
	} {
		t.Run(name, func(t *testing.T) { wantDelistedOn(t, scenario.Accept(t, c.events+taipeiEnd), c.want) })
	}
}

func TestSettingsThatBringACalendarLeaveALogsOwnAlone(t *testing.T) {
	settings, err := projections.NewSettings(nil)
	if err != nil {
		t.Fatal(err)
	}
	earlier := *settings
	earlier.Calendars = maps.Clone(settings.Calendars)
	maps.DeleteFunc(earlier.Calendars, func(name calendar.Name, _ calendar.Definition) bool { return calendar.Replaceable(name) })
	log, problems, err := scenario.ReadFile(strings.NewReader(ownTaipei+listedInTaipei+taipeiEnd), &earlier, time.Now())
	if err != nil || len(problems) > 0 {
		t.Fatal(err, problems)
	}
	last := len(log) - 1
	upgrade := &events.Record{Seq: log[last].Seq, Kind: events.RecordConfigured, Recorded: log[last-1].Recorded, Settings: settings}
	log[last].Seq++
	wantDelistedOn(t, slices.Insert(log, last, upgrade), "2024-02-09")
}
