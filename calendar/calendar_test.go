package calendar

import (
	"testing"
	"time"
)

func TestAddingMonthsStopsAtTheMonthsEnd(t *testing.T) {
	for _, c := range []struct {
		from   string
		months int
		want   string
	}{
		{"2023-08-31", 6, "2024-02-29"},
		{"2024-08-31", 6, "2025-02-28"},
		{"2024-02-29", 12, "2025-02-28"},
		{"2024-05-31", -3, "2024-02-29"},
		{"1969-12-15", 1, "1970-01-15"},
	} {
		if got := MustDay(c.from).AddMonths(c.months).String(); got != c.want {
			t.Errorf("%s %+d months = %s, want %s", c.from, c.months, got, c.want)
		}
	}
}

func TestRulesPickTimetableDays(t *testing.T) {
	london, march := builtInCalendar(t, "XLON"), MonthOf(2024, time.March)
	for text, want := range map[string]string{
		"third friday":                    "2024-03-15",
		"third friday -35 days":           "2024-02-09",
		"first friday -3 days":            "2024-02-27",
		"last weekday -3 months":          "2023-12-29",
		"last business day":               "2024-03-28", // the 29th is Good Friday
		"fifth business day +1 month":     "2024-04-08", // the 1st is Easter Monday
		"last day -1 month":               "2024-02-29",
		"fourteenth day +2 business days": "2024-03-18", // the 14th is a Thursday
	} {
		rule, err := ParseRule(text)
		if err != nil {
			t.Fatal(err)
		}
		if got := rule.In(march, london).String(); got != want {
			t.Errorf("%s = %s, want %s", text, got, want)
		}
	}
	for _, text := range []string{"", "friday", "fifth friday", "third fryday", "last weekday -2"} {
		if _, err := ParseRule(text); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

func TestANewWeekendHoldsFromItsDay(t *testing.T) {
	old, err := New("XSAU", Definition{Zone: "Asia/Riyadh", Weekend: []Weekday{Weekday(time.Thursday), Weekday(time.Friday)}})
	if err != nil {
		t.Fatal(err)
	}
	c, err := old.Amend(Definition{Weekend: []Weekday{Weekday(time.Friday), Weekday(time.Saturday)}}, MustDay("2013-06-29"))
	if err != nil {
		t.Fatal(err)
	}
	for day, want := range map[string]bool{"2013-06-22": true, "2013-06-27": false, "2013-06-29": false, "2013-07-04": true} {
		if c.IsBusinessDay(MustDay(day)) != want {
			t.Errorf("%s: want business day %t", day, want)
		}
	}
	if sunday := MustDay("2013-06-30"); !c.IsBusinessDay(sunday) || c.WeekdaysOnly().IsBusinessDay(sunday) {
		t.Error("a Sunday session must count for the exchange and not for its weekdays")
	}
	if old.IsBusinessDay(MustDay("2013-07-04")) {
		t.Error("Amend changed the calendar that it was called on")
	}
}

func TestADayWithoutAMidnightStillBegins(t *testing.T) {
	c, err := New("BVMF", Definition{Zone: "America/Sao_Paulo"})
	if err != nil {
		t.Fatal(err)
	}
	// Clocks went from 23:59:59 at UTC-3 to 01:00 at UTC-2.
	want := time.Date(2018, time.November, 4, 3, 0, 0, 0, time.UTC)
	if got := c.Start(MustDay("2018-11-04")); !got.Equal(want) {
		t.Errorf("start = %s, want %s", got, want)
	}
}

func TestMonthsAndNamedWeekdaysAgreeWithPackageTime(t *testing.T) {
	for m := MonthOf(FirstYear-1, time.January); m.Year() <= LastYear+40; m++ {
		first := time.Date(m.Year(), m.Name(), 1, 0, 0, 0, 0, time.UTC)
		if got := m.First().UTC(); !got.Equal(first) {
			t.Fatalf("%s begins on %s", first, got)
		}
		var fridays []Day
		for d := first; d.Month() == first.Month(); d = d.AddDate(0, 0, 1) {
			if d.Weekday() == time.Friday {
				fridays = append(fridays, DayOf(d))
			}
		}
		for text, want := range map[string]Day{"first friday": fridays[0], "third friday +3 days": fridays[2] + 3, "last friday": fridays[len(fridays)-1]} {
			if rule, err := ParseRule(text); err != nil || rule.In(m, nil) != want {
				t.Fatalf("%s of %s is %s, not %s (%v)", text, m, rule.In(m, nil), want, err)
			}
		}
	}
}
