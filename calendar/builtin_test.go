package calendar

import (
	"os"
	"slices"
	"testing"

	"github.com/floatbook/floatbook/internal/publicdata"
)

func builtInCalendar(t *testing.T, name Name) *Calendar {
	t.Helper()
	c, err := New(name, BuiltIn()[name])
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestBuiltInCalendarsMatchThePublishedClosures(t *testing.T) {
	for name, last := range map[Name]string{"XLON": "2023-09-12", "XNYS": "2023-01-13"} {
		t.Run(string(name), func(t *testing.T) {
			text, err := os.ReadFile(publicdata.Path(t, "calendars/"+string(name)+".closed.txt"))
			if err != nil {
				t.Fatal(err)
			}
			closed, c := days(string(text)), builtInCalendar(t, name)
			for d := MustDay("2010-01-01"); d <= MustDay(last); d++ {
				if d.IsWeekday() && c.IsBusinessDay(d) == slices.Contains(closed, d) {
					t.Errorf("%s: business day is %t", d, c.IsBusinessDay(d))
				}
			}
		})
	}
}

func TestHolidaysByRuleAndSpecialClosures(t *testing.T) {
	for name, want := range map[Name]struct{ closed, open string }{
		"XLON": {"2024-03-29 2024-04-01 2021-12-27 2021-12-28 2022-09-19 2012-06-05 2026-12-28", "2012-05-28 2020-05-04 2024-12-24"},
		"XNYS": {"2024-06-19 2025-01-09 2026-07-03 2027-12-24 2023-01-02", "2021-12-31 2021-06-18 2024-10-14"},
	} {
		c := builtInCalendar(t, name)
		for _, d := range days(want.closed + " " + want.open) {
			if open := slices.Contains(days(want.open), d); c.IsBusinessDay(d) != open {
				t.Errorf("%s %s: want business day %t", name, d, open)
			}
		}
	}
}
