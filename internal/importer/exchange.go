package importer

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/floatbook/floatbook/calendar"
)

// exchangeTerms are the settings that describe the calendar of [Importer.ImportCalendar], not the table.
var exchangeTerms = []Field{fieldZone, "weekend", fieldCovers}

// SplitTerms moves the settings that describe an exchange's calendar out of a table's.
func SplitTerms(set map[Field]string) map[Field]string {
	terms := map[Field]string{}
	for _, name := range exchangeTerms {
		if text, given := set[name]; given {
			terms[name] = text
			delete(set, name)
		}
	}
	return terms
}

// ImportCalendar writes the calendar of the exchange at which a table's securities trade. The
// calendar takes its name from the table, or else the table's securities take theirs from it.
func (im *Importer) ImportCalendar(ctx context.Context, name string, file *io.SectionReader, terms map[Field]string, exchange calendar.Name) error {
	if exchange != "" {
		terms = merged(terms, map[Field]string{fieldCalendar: string(exchange)})
	}
	flags := Mapping{Set: terms, Dates: im.Flags.Dates, Encoding: im.Flags.Encoding, Zone: im.Flags.Zone}
	days, err := New(Options{Kind: Calendar, Flags: flags, Source: im.Source}, im.out)
	if err != nil {
		return err
	}
	days.notes, days.written, days.OnFault = im.notes, im.written, im.OnFault
	days.ofClosedDays = true
	if err := days.Import(ctx, name, file); err != nil {
		return err
	}
	err = days.Finish()
	im.badRows, im.calendarsWritten = im.badRows+days.badRows, days.calendarsWritten
	switch {
	case err != nil:
		return err
	case len(days.calendarsWritten) == 0:
		return fmt.Errorf("%s gives no calendar; list the days on which the exchange is closed", name)
	case len(days.calendarsWritten) == 1:
		written := days.calendarsWritten[0]
		im.Flags.Zone = cmp.Or(im.Flags.Zone, days.calendars[written].terms[fieldZone].text)
		if exchange == "" {
			im.Flags.Set[fieldCalendar] = string(written)
		}
	}
	return nil
}

// ExchangeOf returns the one calendar that the flags, the mapping or a table's column name, if there is just one.
func (im *Importer) ExchangeOf(file *io.SectionReader) calendar.Name {
	if name := im.Flags.over(im.Mapping).Set[fieldCalendar]; name != "" {
		return calendar.Name(name)
	}
	table, err := im.table(file, false)
	if err != nil { // Import will say why
		return ""
	}
	h := headerOf(table)
	if m, recognised := im.recognise(h); recognised {
		return calendar.Name(m.Set[fieldCalendar])
	}
	column := h.find(append(im.Flags.over(im.Mapping).Columns[fieldCalendar], string(fieldCalendar)), asText)
	names := map[calendar.Name]bool{}
	for row, err := range table.Rows() {
		if err != nil || column == nil {
			break
		}
		if text := row.Cell(column[0]).Text; text != "" {
			names[calendar.Name(text)] = true
		}
	}
	if len(names) != 1 {
		return ""
	}
	return sortedKeys(names)[0]
}
