package simulation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/store/snapshot"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/internal/transport/feed"
)

// dataFolder is two deep, so that the log has parents to make.
const dataFolder = "/srv/floatbook"

// settings leave out the defaults, and the exchanges and years that no history has. Reading those would be much of the cost of a restart.
var settings = sync.OnceValue(func() *events.Settings {
	first := calendar.DayOf(scenario.RandomStart)
	unused := func(day calendar.Day) bool { return day < first || day > first+4*365 }
	calendars := map[calendar.Name]calendar.Definition{}
	for _, name := range []calendar.Name{"XLON", "XNYS", "XTKS", "XMOS"} {
		definition := calendar.BuiltIn()[name]
		definition.Closed = slices.DeleteFunc(slices.Clone(definition.Closed), unused)
		definition.Open = slices.DeleteFunc(slices.Clone(definition.Open), unused)
		calendars[name] = definition
	}
	return &events.Settings{Calendars: calendars}
})

// A process is one run of the processor. It takes the steps of the live loop in one goroutine.
type process struct {
	*world
	injector *injector
	log      *eventlog.Log
	core     *processor.Core
	notifier *processor.Notifier
	steps    []processor.Step // committed, and not yet published or answered
	// upgrading says that it is taking over an earlier revision's log, or publishing the corrections.
	upgrading bool
}

// An exit is what the log's call of Fatal becomes.
type exit string

func (exit) OnWrite(_ *zapcore.CheckedEntry, fields []zapcore.Field) { panic(exit(fmt.Sprint(fields))) }

var logger = zap.NewNop().WithOptions(zap.WithFatalHook(exit("")))

// run opens the log and does the work, until that is done or a fault ends it.
func (p *process) run(ctx context.Context, work func(context.Context) error) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case exit:
			p.injector.end()
			err = fmt.Errorf("the log ended the process: %s", cause)
		default:
			panic(cause)
		}
		if p.log != nil {
			p.injector.spare()
			_ = p.log.Close() // it repeats the fault
		}
	}()
	disk := errorfs.Wrap(p.injector.mount, errorfs.InjectorFunc(p.injector.onDisk))
	if p.log, err = eventlog.Open(dataFolder, eventlog.Options{FS: disk, Logger: logger}); err != nil {
		return err
	}
	return work(ctx)
}

func (p *process) start(ctx context.Context) (err error) {
	p.injector.enter(folding)
	if p.core, err = processor.NewCore(ctx, p.log, snapshot.Open("", p.log, logger), p.clock, logger); err != nil {
		return err
	}
	if err := p.checkPosition(p.core.Position()); err != nil {
		return err
	}
	if p.upgrading, err = p.mustUpgrade(); err != nil {
		return err
	}
	if err := p.hold(p.core.Configure(p.releaseSettings())); err != nil {
		return err
	}
	if err := p.answer(ctx); err != nil {
		return err
	}
	p.upgrading = false
	return nil
}

// serve returns when the whole history is in the log, and every feed that wants a receipt has one.
func (p *process) serve(ctx context.Context) error {
	if err := p.start(ctx); err != nil {
		return err
	}
	p.injector.enter(serving)
	p.resend(p.core.Position().Sequence)
	for {
		taken := int(p.core.Position().Sequence)
		p.feed()
		if taken == len(p.stream) {
			return p.answer(ctx)
		}
		if err := p.turn(taken); err != nil {
			return err
		}
		if len(p.steps) >= p.some(4) { // commits run ahead of notices
			if err := p.answer(ctx); err != nil {
				return err
			}
		}
	}
}

// turn commits the next few messages, and before them any tick or return.
func (p *process) turn(taken int) error {
	var messages []*processor.Message
	for _, m := range p.stream[taken:min(taken+p.some(3), len(p.stream))] {
		at := taken + len(messages)
		if m == p.upgrade && !upgraded() {
			if len(messages) > 0 {
				break
			}
			// A process that has been cut off may be further on than its disk.
			return cmp.Or(p.injector.step(receiving), errUpgrade)
		}
		if first := slices.Index(p.stream, m) == at; first && (!m.tick.IsZero() || !m.returned.IsZero()) {
			if len(messages) > 0 {
				break
			}
			if err := p.passTime(m); err != nil {
				return err
			}
		}
		if err := p.injector.step(receiving); err != nil {
			return err
		}
		position := eventlog.Position{Stream: "events", Sequence: uint64(at + 1)}
		messages = append(messages, processor.NewMessage(position, m.received, m.request, m.body))
	}
	return p.hold(p.core.Take(messages))
}

// passTime logs the history's own ticks and outages once each. A fault takes no time, or no two runs could be compared.
func (p *process) passTime(m *message) error {
	if err := p.hold(p.core.Tick(m.tick)); err != nil || m.returned.IsZero() {
		return err
	}
	head, err := p.log.Head()
	if err != nil {
		return err
	}
	last, err := p.log.Record(head.Seq)
	if err != nil || last.Returned.Equal(m.returned) {
		return err
	}
	return p.hold(p.core.Resume(m.returned))
}

func (p *process) hold(step processor.Step, err error) error {
	p.steps = append(p.steps, step)
	return err
}

// answer publishes each step's notices, and then gives its receipts.
func (p *process) answer(ctx context.Context) error {
	for ; len(p.steps) > 0; p.steps = p.steps[1:] {
		err := p.publish(ctx, p.steps[0].Ends)
		for errors.Is(err, errStreams) {
			p.notifier = nil
			err = p.publish(ctx, p.steps[0].Ends)
		}
		if err != nil {
			return err
		}
		for _, answer := range p.steps[0].Answers {
			if err := p.acknowledge(answer.Receipt); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *process) publish(ctx context.Context, ends processor.Ends) (err error) {
	if p.notifier == nil {
		if p.notifier, err = processor.NewNotifier(ctx, p.log, publisher{p.world, p.injector}); err != nil {
			return err
		}
	}
	return p.notifier.Publish(ctx, ends)
}

func (p *process) acknowledge(receipt feed.Receipt) error {
	if err := p.injector.step(acknowledging); err != nil {
		return err
	}
	return p.hear(receipt)
}
