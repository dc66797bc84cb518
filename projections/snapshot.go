package projections

import (
	"errors"
	"io"
	"maps"
	"reflect"
	"slices"
	"sync"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/parallel"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/internal/store/codec"
	"github.com/floatbook/floatbook/internal/store/recordindex"
	"github.com/floatbook/floatbook/rules/actions"
)

const securitiesInPart = 256

var snapshotCodec = sync.OnceValue(func() *codec.Codec {
	variants := slices.Concat(recordindex.DataTypes(), facts.DataTypes(), actions.Moves())
	for _, m := range methodologies() {
		variants = append(variants, m.Moves()...)
	}
	c := codec.NewCodec(variants...)
	c.Shared = reflect.TypeFor[[]events.Holding]() // a registration's, and the first register that it gives
	return c
})

// An outline is a book but for its securities, which it names by number.
type outline struct {
	Settings        *events.Settings
	Clock, Returned time.Time
	Exchanges       []exchangeOutline
	Market          facts.Market
	Securities      int
	Companies       map[events.CompanyID][]int
	Waiting         map[events.SecurityID][]waitingEvent
	Awaited         map[events.SecurityID][]events.SecurityID
	Warnings        []Warning
	Sequences       map[events.Topic]uint64
	Classifications []*classification
	Landings        landings
}

type exchangeOutline struct {
	Name       calendar.Name
	Amendments []amendment
	BuiltFrom  []amendment
	Orphaned   bool
	Today      calendar.Day
	Securities []int
}

var spareBuffers = sync.Pool{New: func() any { return new(codec.Buffer) }}

// WriteSnapshot writes the book in a form that only this very build of the program can read.
func (b *Book) WriteSnapshot(out io.Writer) error {
	write := func(w *codec.Writer) error {
		_, err := out.Write(w.Bytes)
		return errors.Join(w.Err, err)
	}
	var first codec.Writer
	first.Frame(func() { b.packOutline(&first) })
	if err := write(&first); err != nil {
		return err
	}
	for part := range parallel.Map(slices.Chunk(b.registered, securitiesInPart), packSecurities) {
		if err := write(part); err != nil {
			return err
		}
		part.Free()
	}
	return nil
}

func packSecurities(some []*security) *codec.Writer {
	w := codec.NewWriter()
	w.Frame(func() {
		for _, s := range some {
			s.pack(w)
		}
	})
	return w
}

func (b *Book) packOutline(w *codec.Writer) {
	o := outline{b.settings, b.clock, b.returned, nil, b.market, len(b.registered), map[events.CompanyID][]int{}, b.waiting, b.awaited, b.warnings, b.sequences, b.holders.Standing, b.landings}
	for _, name := range slices.Sorted(maps.Keys(b.exchanges)) {
		x := b.exchanges[name]
		numbers := make([]int, len(x.securities))
		for i, s := range x.securities {
			numbers[i] = s.number
		}
		o.Exchanges = append(o.Exchanges, exchangeOutline{name, x.amendments, x.builtFrom, x.orphaned, x.today, numbers})
	}
	for id, company := range b.companies {
		for _, line := range company.Lines {
			o.Companies[id] = append(o.Companies[id], b.securities[line.ID].number)
		}
	}
	snapshotCodec().Write(w, &o)
	for _, m := range b.methodologies {
		snapshotCodec().Write(w, m)
	}
}

func (s *security) pack(w *codec.Writer) {
	c := snapshotCodec()
	c.Write(w, &s.Security)
	c.Write(w, &s.unsettled)
	w.Uint(uint64(len(s.tracks)))
	for _, t := range s.tracks {
		w.String(string(t.methodology.Name()))
	}
	for t := range s.allTracks() {
		c.Write(w, t.Track)
		c.Write(w, &t.announced)
		c.Write(w, &t.segments)
		c.Write(w, &t.correction)
		w.Int(int64(t.since))
		w.Int(int64(t.dueOn))
		w.Uint(t.sequence)
	}
}

// ReadSnapshot puts an empty book in the state of a snapshot, or leaves it empty and returns an error.
// The book then explains none of the snapshot's securities, for a snapshot has no trace.
func (b *Book) ReadSnapshot(file *io.SectionReader) error {
	parts, err := codec.Frames(file)
	if err != nil {
		return err
	}
	restored, o := New(), new(outline)
	if err := restored.unpackOutline(new(new(codec.Buffer).FrameAt(file, 0, file.Size())), o); err != nil {
		return err
	}
	unpack := func(offset int64) parallel.Batch[*security] {
		buffer, _ := spareBuffers.Get().(*codec.Buffer)
		defer spareBuffers.Put(buffer)
		return restored.unpackSecurities(new(buffer.FrameAt(file, offset, file.Size())))
	}
	restored.securities = make(map[events.SecurityID]*security, o.Securities)
	for s, err := range parallel.Each(parallel.Map(slices.Values(parts[1:]), unpack)) {
		if err != nil {
			return err
		}
		s.number = len(restored.registered)
		restored.securities[s.ID], restored.registered = s, append(restored.registered, s)
	}
	if len(restored.registered) != o.Securities {
		return errors.New("the snapshot is cut short")
	}
	restored.link(o)
	restored.dayEnded = b.dayEnded
	*b = *restored
	for _, s := range b.registered {
		s.TradeIn(&b.market)
	}
	return nil
}

func (b *Book) unpackOutline(r *codec.Reader, o *outline) error {
	snapshotCodec().Read(r, o)
	for _, m := range b.methodologies {
		snapshotCodec().Read(r, m)
	}
	if r.Err == nil && o.Settings != nil {
		b.configure(o.Settings)
	}
	b.clock, b.returned, b.market, b.waiting, b.awaited, b.sequences = o.Clock, o.Returned, o.Market, o.Waiting, o.Awaited, o.Sequences
	b.holders.Standing, b.warnings, b.landings = o.Classifications, o.Warnings, o.Landings
	return r.Err
}

func (b *Book) unpackSecurities(r *codec.Reader) parallel.Batch[*security] {
	c, some := snapshotCodec(), make([]*security, 0, securitiesInPart)
	for r.Words = new(codec.Words); len(r.Rest) > 0; {
		s := new(security)
		c.Read(r, &s.Security)
		c.Read(r, &s.unsettled)
		for range r.Uint() {
			b.follow(s, []events.Methodology{events.Methodology(r.Text())})
		}
		for t := range s.allTracks() {
			c.Read(r, t.Track)
			c.Read(r, &t.announced)
			c.Read(r, &t.segments)
			c.Read(r, &t.correction)
			t.since, t.dueOn, t.sequence = calendar.Day(r.Int()), calendar.Day(r.Int()), r.Uint()
		}
		some = append(some, s)
	}
	return parallel.Batch[*security]{Results: some, Err: r.Err}
}

// link puts the securities back in their companies, on their exchanges and in the agendas.
func (b *Book) link(o *outline) {
	for id, lines := range o.Companies {
		for _, number := range lines {
			b.registered[number].Join(b.company(id))
		}
	}
	for _, saved := range o.Exchanges {
		x := b.exchange(saved.Name)
		x.amendments, x.builtFrom, x.orphaned = saved.Amendments, saved.BuiltFrom, saved.Orphaned
		x.calendar = buildCalendar(x.name, x.builtFrom)
		if saved.Today == 0 {
			continue
		}
		x.enter(saved.Today)
		b.trading = append(b.trading, x)
		b.findMidnight()
		for _, number := range saved.Securities {
			s := b.registered[number]
			s.exchange, x.securities = x, append(x.securities, s)
			for t := range s.allTracks() {
				t.addToAgenda(t.dueOn)
			}
		}
	}
}
