package console

import (
	"net/http"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/replay"
)

// The levels are worked out in index-levels.levels.csv.
func TestIndexLevels(t *testing.T) {
	s := newSite(t)
	s.PublishFile("../../testdata/scenarios/index-levels.jsonl")
	page := s.open("/index?as_of=2024-04-10").says("Price level on 2024-04-10 1,016.00", "On the day -1.93%", "Net return 1,030.00", "USD 101,600")
	equal(t, page.rows("Day", "Total return"), "2024-04-10 1,036.00000000", "2024-04-09 1,036.00000000", "2024-04-08 1,000.00000000")
	if rows := s.download(page.link("Download CSV")); len(rows) != 4 || rows[1][2] != "1016.00000000" {
		t.Errorf("the download is %q", rows)
	}
	s.open(page.link("Missing data 0")).says("No price, rate or tax is missing.")

	members := s.open(s.open("/index?as_of=2024-04-08").link("Constituents"))
	equal(t, members.rows("Security", "Index weight"), "ACME 60%", "BRIT 40%")
	s.open(members.link("BRIT")).says("Weight on 2024-04-08 50%")

	// BRIT stands still in pence as the pound goes from 1.25 to 1.3.
	for _, part := range []string{"country=gb", "segment=mid,small", "region=developed-europe"} {
		s.open("/index?as_of=2024-04-09&"+part).says("2024-04-09 1,040.00", "On the day +4.00%")
	}
	s.open("/index?base_day=2024-04-09&as_of=2024-04-10").says("2024-04-10 980.69")

	for path, want := range map[string]string{"/index?segment=huge": "huge", "/index?list=all": "write constituents or gaps", "/index?base_day=x": "base_day: "} {
		s.openAs(path, http.StatusBadRequest).says(want)
	}
	s.openAs("/index?methodology=moex", http.StatusNotFound).says("those that have one are ftse-geis")
}

func TestAnIndexWithoutPricesSaysWhatItWants(t *testing.T) {
	s := newSite(t, registered("A", "", `"free_float":"80%"`))
	page := s.open("/index").says("The index has no level.")
	equal(t, s.open(page.link("Missing data 1")).rows("Subject", "Want"), "A no-price")
}

func TestTheChartOfLevels(t *testing.T) {
	level := func(day string, price int64, total *decimal.Decimal) replay.IndexLevel {
		return replay.IndexLevel{Day: calendar.MustDay(day), Price: decimal.NewFromInt(price), TotalReturn: total}
	}
	c := drawLevels([]replay.IndexLevel{
		level("2024-04-04", 1000, new(decimal.NewFromInt(1000))), level("2024-04-05", 950, new(decimal.NewFromInt(975))), level("2024-04-08", 1100, nil),
	}, address{})
	var drawn []string
	for _, l := range c.Lines {
		drawn = append(drawn, l.Path)
	}
	var scale []string
	for _, l := range c.Levels {
		scale = append(scale, l.Label)
	}
	equal(t, append(drawn, strings.Join(scale, " ")), "M 0 7500 1 10000 4 2500", "M 0 7500 1 8750", "950 1,000 1,050 1,100 1,150")
}

func TestDifferences(t *testing.T) {
	s := newSite(t, registered("A", "Acme", `"free_float":"80%"`))
	s.open("/diff").says("No weight differs")
	// Announced on Wednesday 3 January, the limit is in force from Monday the 8th.
	s.accept(event("wrong", "fol.changed", "A", "2024-01-03", `"limit":"40%"`),
		`{"id":"undo","source":"test","type":"event.retracted","time":"2024-01-10T10:00:00Z","data":{"source":"test","id":"wrong"}}`)
	equal(t, s.open("/diff").says("restated").rows("Security", "From", "Base", "Other", "Causes")[:1], "A 2024-01-08 40% 80% fol.changed test/wrong (retracted)")
	equal(t, s.open("/diff?q=acme").rows("Security", "Name")[:1], "A Acme")
	s.open("/diff?known_at=2024-01-02").says("test/wrong (learned-later)")
}
