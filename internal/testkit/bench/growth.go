package main

import (
	"bytes"
	"context"
	"fmt"
	"runtime"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

// A shape is a history that is large in one way only. Ten times its size should take about ten times as long.
type shape struct {
	name  figure
	size  int // beside the full workload
	write func(g *generator, size int)
	// explained says that the security's explanation is asked for, and not only the weights.
	explained bool
}

func (s shape) tenth() figure { return s.name + ", a tenth" }

// only is the security of a shape that has one.
const only = "ONE"

var shapes = []shape{
	{name: "Closes, newest first", size: 20_000, write: func(g *generator, size int) {
		g.register(only, "")
		for i := range size {
			g.close(firstDay - 4 - calendar.Day(i))
		}
	}},
	{name: "Foreign holdings, in no order", size: 20_000, write: func(g *generator, size int) {
		g.register(only, `,"fol":"0.49"`)
		for _, i := range g.random.Perm(size) {
			g.event("depository", "foreign_holding.reported", only, `"held":"0.%04d","effective":%q`, g.random.IntN(3000), firstDay-4-calendar.Day(i))
		}
	}},
	{name: "Retracted closes", size: 10_000, write: func(g *generator, size int) {
		g.register(only, "")
		ids := make([]string, size)
		for i := range ids {
			ids[i] = g.close(firstDay - 4 - calendar.Day(size-i))
		}
		for _, id := range ids {
			g.event("prices", "event.retracted", "", `"source":"prices","id":%q`, id)
		}
	}},
	{name: "Lines of one company", size: 2000, write: func(g *generator, size int) {
		for i := range size {
			g.register(securityID(i), `,"company":"C","fol":"0.49"`)
			g.event("prices", "price.closed", securityID(i), `"price":"10","currency":"USD"`)
		}
	}},
	{name: "Limits dated ahead", size: 2000, write: func(g *generator, size int) {
		g.register(only, "")
		for i := range size {
			g.event("regulator", "fol.changed", only, `"limit":"0.%05d","effective":%q`, 90_000-i, firstDay+calendar.Day(7+i))
		}
	}},
	{name: "Holders, one at a time", size: 5000, write: func(g *generator, size int) {
		g.register(only, "")
		for i := range size {
			g.event("registrar", "holding.changed", only, "%s", holder{fmt.Sprint("Holder ", i), "individual", 1000})
		}
	}},
	{name: "Lock-ups", size: 2000, write: func(g *generator, size int) {
		g.register(only, "")
		for i := range size {
			g.event("registrar", "lockup.started", only, `"lockup":"L%d","holder":"Holder %[1]d","shares":1000,"expires":%q`, i, firstDay+calendar.Day(30+i))
		}
	}},
	{name: "Daily buy-backs", size: 2000, write: func(g *generator, size int) {
		g.register(only, "")
		for i := range size {
			g.now = g.now.AddDate(0, 0, 1)
			g.event("exchange", "shares.repurchased", only, `"shares":%d`, 1000+i)
		}
	}},
	{name: "Classified holders of one register", size: 5000, write: func(g *generator, size int) {
		holders := make([]holder, size)
		for i := range holders {
			holders[i] = holder{fmt.Sprint("Holder ", i), "individual", 1000}
		}
		g.register(only, "")
		g.event("registrar", "register.reported", only, "%s", register(holders))
		for _, h := range holders {
			g.event("analysts", "holder.classified", h.name, `"category":"strategic"`)
		}
	}},
	{name: "Retracted holdings", size: 5000, write: func(g *generator, size int) {
		g.register(only, "")
		ids := make([]string, size)
		for i := range ids {
			ids[i] = g.event("registrar", "holding.changed", only, "%s", holder{fmt.Sprint("Holder ", i), "individual", 1000})
		}
		for _, id := range ids {
			g.event("registrar", "event.retracted", "", `"source":"registrar","id":%q`, id)
		}
	}},
	{name: "Share counts, newest first", size: 5000, write: func(g *generator, size int) {
		g.register(only, "")
		for i := range size {
			g.event("registrar", "shares.changed", only, `"shares":%d,"effective":%q`, 1_000_000_000-i, firstDay-4-calendar.Day(i))
		}
	}},
	{name: "Exchange rates, newest first", size: 10_000, write: func(g *generator, size int) {
		g.register(only, "")
		for i := range size {
			g.event("rates", "fx.fixed", "JPY", `"usd":"0.0066","effective":%q`, firstDay-4-calendar.Day(i))
		}
	}},
	{name: "Closes before their registration", size: 10_000, write: func(g *generator, size int) {
		for i := range size {
			g.close(firstDay - 4 - calendar.Day(i))
		}
		g.register(only, "")
	}},
	{name: "Dividends, newest first", size: 1000, write: func(g *generator, size int) {
		g.register(only, "")
		for i := range size {
			g.event("exchange", "dividend.declared", only, `"amount":"0.10","currency":"USD","effective":%q`, firstDay-calendar.Day(30*i))
		}
	}},
	{name: "Daily share counts", size: 5000, write: func(g *generator, size int) {
		g.register(only, "")
		for i := range size {
			g.now = g.now.AddDate(0, 0, 1)
			g.event("registrar", "shares.changed", only, `"shares":%d`, 1_000_000_000-i)
		}
	}},
	{name: "Daily limits", size: 5000, write: func(g *generator, size int) {
		g.register(only, `,"fol":"0.49"`)
		for range size {
			g.now = g.now.AddDate(0, 0, 1)
			g.event("regulator", "fol.changed", only, `"limit":"0.49"`)
			g.event("depository", "foreign_holding.reported", only, `"held":"0.%04d"`, g.random.IntN(3000))
		}
	}},
	{name: "Daily floats", size: 5000, write: func(g *generator, size int) {
		g.register(only, "")
		for range size {
			g.now = g.now.AddDate(0, 0, 1)
			g.event("vendor", "float.reported", only, `"free_float":"0.%d"`, 50+g.random.IntN(20))
		}
	}},
	dailyRegister,
	{name: "Its explanation", size: dailyRegister.size, write: dailyRegister.write, explained: true},
}

var dailyRegister = shape{name: "A daily register of 20,000 holders", size: 100, write: func(g *generator, days int) {
	s := &listed{shares: 1_000_000_000, holders: make([]holder, max(g.Securities*2/5, 20))}
	for i := range s.holders {
		s.holders[i] = holder{fmt.Sprint("Holder ", i), holderCategories[i%len(holderCategories)], g.stake(s)}
	}
	g.register(only, "")
	for range days {
		g.now = g.now.AddDate(0, 0, 1)
		g.trade(s)
		g.event("registrar", "register.reported", only, "%s", register(s.holders))
	}
}}

func (g *generator) register(id, more string) {
	g.event("exchange", "security.registered", id, `"methodologies":["ftse-geis"],"calendar":"XNYS","country":"US","shares":1000000000,"holdings":[]%s`, more)
}

func (g *generator) close(day calendar.Day) (id string) {
	return g.event("prices", "price.closed", only, `"price":"%s","currency":"USD","volume":1000000,"effective":%q`, cents(1000+g.random.IntN(100)), day)
}

// growShapes times each shape at two sizes. They are smaller beside a smaller workload.
func growShapes(ctx context.Context, j job, found result) error {
	for _, s := range shapes {
		size := s.size
		if size > dailyRegister.size {
			size = max(s.size*min(j.Securities, 50_000)/50_000, 20)
		}
		for name, size := range map[figure]int{s.name: size, s.tenth(): size / 10} {
			if err := s.measure(ctx, j.workload, size, name, found); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
		}
	}
	return nil
}

// measure gives the least of three times for reading the events and answering for a day after the next review.
func (s shape) measure(ctx context.Context, w workload, size int, name figure, found result) error {
	var file bytes.Buffer
	g := w.generator(&file)
	s.write(g, size)
	if err := g.out.Flush(); err != nil {
		return err
	}
	settings, err := projections.NewSettings(nil)
	if err != nil {
		return err
	}
	var log replay.Source
	try := func(int) (err error) {
		var problems []ingest.Problem
		log, problems, err = ingest.FileReader{Settings: settings, Now: g.now}.Read(bytes.NewReader(file.Bytes()))
		if len(problems) > 0 {
			return problems[0].Rejection
		}
		if day := calendar.DayOf(g.now).AddMonths(3); err == nil && s.explained {
			_, err = replay.Explain(ctx, log, replay.Query{Securities: []events.SecurityID{only}}, day)
		} else if err == nil {
			_, err = replay.WeightsOn(ctx, log, replay.Query{}, day)
		}
		return err
	}
	runtime.GC()
	took, err := percentile(0, 1, 0, try)
	if err == nil && took < time.Second {
		took, err = percentile(0, 3, 0, try)
	}
	found.Times[name] = took
	if err == nil && s.name == dailyRegister.name {
		found.Memory[name], err = heapOfFold(log)
	}
	return err
}

// heapOfFold returns the bytes that a log's fold keeps.
func heapOfFold(log replay.Source) (int64, error) {
	live := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // again, to empty the pools
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	before, book := live(), projections.New()
	for record, err := range log.Records(0) {
		if err != nil {
			return 0, err
		}
		book.Apply(record)
	}
	defer runtime.KeepAlive(log)
	defer runtime.KeepAlive(book)
	return live() - before, nil
}
