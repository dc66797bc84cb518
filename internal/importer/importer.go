// Package importer turns the rows of a table into events.
//
// Each file is read twice. The first reading settles how its numbers and dates are written, so
// that a file in doubt stops before it gives any event. The second converts it row by row.
package importer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/importer/tables"
)

// An Importer writes the events of one or more files, one a line.
type Importer struct {
	Options
	// OnFault is told of each bad row, and the others of each row in the first reading and the second.
	OnFault                 func(*Fault)
	OnSurveyed, OnConverted func()

	schema  *schema
	out     io.Writer
	failure error // of out
	files   int
	used    Mapping

	// What cannot be written until every row is in.
	waiting     []*record
	registers   map[registerKey]*register
	calendars   map[calendar.Name]*holidayList
	hasRegister map[string]bool
	withheld    map[registerDay]bool
	batch       batch

	locations map[calendar.Zone]*time.Location
	stamped   map[calendar.Zone]bool

	registrations    map[events.SecurityID]registration
	calendarsWritten []calendar.Name
	stated           map[uint64]bool   // hashes of what the rows were about
	spelt            map[string]bool   // the securities so far
	spellings        map[string]string // of them, by tables.Key
	margins          []derived
	notes            *notes
	written          map[events.Type]int
	badRows          int
	// ofClosedDays says that the user gave the file as a list of closed days, with --calendar.
	ofClosedDays bool
}

// New checks the options. Its errors are the user's.
func New(options Options, out io.Writer) (*Importer, error) {
	im := &Importer{
		Options: options, out: out, OnFault: func(*Fault) {}, OnSurveyed: func() {}, OnConverted: func() {},
		registers: map[registerKey]*register{}, calendars: map[calendar.Name]*holidayList{},
		hasRegister: map[string]bool{}, withheld: map[registerDay]bool{},
		locations: map[calendar.Zone]*time.Location{}, stamped: map[calendar.Zone]bool{},
		stated: map[uint64]bool{}, spelt: map[string]bool{}, spellings: map[string]string{},
		registrations: map[events.SecurityID]registration{},
		notes:         &notes{tallies: map[Note]*tally{}}, written: map[events.Type]int{},
	}
	var err error
	if im.schema, err = im.resolve(im.notes); err != nil {
		return nil, err
	}
	im.used = im.Flags.over(im.Mapping)
	return im, nil
}

// Import reads one file. After an error, which names the file, other files can still be read.
func (im *Importer) Import(ctx context.Context, name string, file *io.SectionReader) error {
	err := im.read(ctx, name, file)
	if _, placed := errors.AsType[*Fault](err); err != nil && !placed {
		return fmt.Errorf("%s: %w", name, err)
	}
	return err
}

func (im *Importer) table(file *io.SectionReader, nested bool) (*tables.Table, error) {
	given, wanted := im.Flags.over(im.Mapping), im.wanted()
	options := tables.Options{Encoding: im.Flags.Encoding, CodePage: im.Mapping.Encoding, Sheet: given.Sheet, Names: wanted, Score: scorer(wanted), Nested: nested}
	if im.Kind == Calendar {
		options.Bare = func(text string) bool { return readingsOf(text) != readings{} }
	}
	table, err := tables.Open(file, options)
	for _, m := range im.candidates() {
		options.CodePage = m.Encoding
		if errors.Is(err, tables.ErrCodePage) && m.Encoding != "" {
			if theirs, _ := tables.Open(file, options); theirs != nil && m.fits(headerOf(theirs)) { // else the first error stands
				return theirs, nil
			}
		}
	}
	return table, err
}

// open finds a file's table and columns. JSON that lacks some is read again as nested lists.
func (im *Importer) open(name string, file *io.SectionReader) (*plan, error) {
	var p *plan
	table, err := im.table(file, false)
	if err == nil {
		p, err = im.planFor(name, table)
	}
	if _, lacksColumns := errors.AsType[missingColumns](err); !lacksColumns || table.Format != "JSON" {
		return p, err
	}
	if nested, _ := im.table(file, true); nested != nil { // else the first error stands
		if p, nestedErr := im.planFor(name, nested); nestedErr == nil || len(nested.Header) > len(table.Header) {
			return p, nestedErr
		}
	}
	return nil, err
}

func (im *Importer) read(ctx context.Context, name string, file *io.SectionReader) error {
	im.files++
	p, err := im.open(name, file)
	if err != nil {
		return err
	}
	if err := im.survey(ctx, p); err != nil {
		return err
	}
	im.used = p.mapping
	rows := 0
	for row, err := range p.rows() {
		if err = cmp.Or(err, ctx.Err(), im.failure); err != nil {
			return err
		}
		im.OnConverted()
		if what := p.aside(row); what != "" {
			im.setAside(p, row, what)
			continue
		}
		r, fault := im.readRecord(p, row)
		if fault != nil && p.isAnotherHeader(row) {
			im.report(r.fault("", errors.New("another table begins here, so no more is read; save it in a file of its own")))
			break
		}
		rows++
		switch {
		case fault == nil:
			fault = im.take(r, row)
		case im.Kind == Register && row.Fault != nil:
			p.ledger.add(r, row, aShiftedRow)
		case im.Kind == Register:
			p.ledger.add(r, row, aBadRow)
		}
		im.report(fault)
	}
	im.closeLedger(p)
	p.disputes = disputes{}
	im.noteFile(p, rows)
	return nil
}

func (im *Importer) take(r *record, row tables.Row) *Fault {
	if disputed, fault := r.plan.disputed(row); disputed {
		if fault == nil {
			im.notes.count(Skipped, "rows that a later one contradicts", r.place, r.subject())
		}
		return fault
	}
	if im.Kind == Holdings {
		if fault := im.typeHolding(r); fault != nil {
			return fault
		}
	}
	switch {
	case im.Kind == Register:
		r.plan.ledger.add(r, row, aHolder)
		return nil
	case im.Kind == Calendar:
		return im.addDay(r)
	case im.Kind == provider:
		return im.addProvided(r, row)
	case im.Kind == Holders:
		return im.addClassification(r)
	case im.Register && im.Kind != Securities: // a security is registered by its earliest row
		im.waiting = append(im.waiting, r)
		return nil
	}
	return im.addFacts(r)
}

func (im *Importer) report(fault *Fault) {
	if fault != nil {
		im.badRows++
		im.OnFault(fault)
	}
}

// Finish writes the events that had to wait for the last row.
func (im *Importer) Finish() error {
	slices.SortStableFunc(im.waiting, func(a, b *record) int { return a.time.Compare(b.time) })
	if im.Kind == Holdings {
		openRegisters(im.waiting)
		nameCompanies(slices.Values(im.waiting))
	}
	for _, r := range im.waiting {
		im.report(im.addFacts(r))
	}
	im.writeRegisters()
	im.writeCalendars()
	im.notePrecision()
	im.flush()
	return im.failure
}

// BadRows counts the faults that OnFault was told of.
func (im *Importer) BadRows() int { return im.badRows }

// Used returns the mapping by which the last file was read, flags included.
func (im *Importer) Used() Mapping {
	used := im.used
	used.Kinds = []Kind{im.Kind}
	return used
}
