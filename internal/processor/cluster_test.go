package processor_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/processor/replica"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

func firstOfCluster(t *testing.T) *processortest.Processor {
	remote, _ := processortest.StartNATS(t, t.TempDir(), "127.0.0.1:0")
	return processortest.Start(t, processor.Config{Clock: ingest.EventsClock, Remote: remote, Cluster: true})
}

// another starts a processor like p, on an empty folder.
func another(t *testing.T, p *processortest.Processor) *processortest.Processor {
	t.Helper()
	config := p.Config
	config.Folder = ""
	return processortest.Start(t, config)
}

// byRole waits for two processors to be ready. On a busy machine the first may have let its lease lapse.
func byRole(t *testing.T, a, b *processortest.Processor) (active, standby *processortest.Processor) {
	t.Helper()
	processortest.Eventually(t, "an active processor and a standby", func() bool {
		if b.Status().Role == processor.Active {
			a, b = b, a
		}
		first, second := a.Status(), b.Status()
		return first.Role == processor.Active && second.Role == processor.Standby && first.Ready && second.Ready
	})
	return a, b
}

func expectSameLog(t *testing.T, p, other *processortest.Processor) {
	t.Helper()
	processortest.Eventually(t, "the same head", func() bool { return p.Status().Head.Hash == other.Status().Head.Hash })
	expectOutbox(t, other)
}

func TestAStandbyAnswersWithAllThatAFeedHasBeenTold(t *testing.T) {
	t.Parallel()
	active := firstOfCluster(t)
	active.Publish(registered("A"))
	active, standby := byRole(t, active, another(t, active))
	for i, security := range []string{"B", "C", "D"} {
		active.Publish(registered(security))
		expect(t, []int{len(standby.Records())}, i+3) // with the settings and A
	}
	expectSameLog(t, active, standby)
}

func TestAStandbyTakesOverWithTheReceiptsAndLogsItsReturn(t *testing.T) {
	t.Parallel()
	remote, _ := processortest.StartNATS(t, t.TempDir(), "127.0.0.1:0")
	clock := processortest.NewClock(at("2024-01-02T10:00"))
	active := processortest.Start(t, processor.Config{Remote: remote, Cluster: true, WallClock: clock.At})
	active, standby := byRole(t, active, another(t, active))
	sendLabelled := func() {
		message := &nats.Msg{Subject: "floatbook.events.x", Data: []byte("bad"), Header: nats.Header{"Floatbook-Outcomes": {"t"}, "Floatbook-Batch": {"1"}}}
		_, err := active.Client.JetStream.PublishMsg(t.Context(), message)
		must(t, err)
	}
	sendLabelled()
	active.Publish(registered("A"))
	must(t, active.Stop())
	last := active.Status().Head

	sendLabelled()
	standby.Publish(registered("B"))
	expect(t, kinds(standby.Records()[last.Seq:][:1]), events.RecordResumed)
	expectNotices(t, standby, opening(1, "A"), opening(2, "B"))
	expect(t, []int{len(standby.Rejections())}, 1)
	expectSameLog(t, standby, processortest.Start(t, active.Config))
}

// The rival here has no lease, so only the stream's sequence can stop the active processor's commit.
func TestACommitThatIsFencedOutLeavesNoTrace(t *testing.T) {
	t.Parallel()
	p := firstOfCluster(t)
	p.Publish(registered("A"))
	head := p.Status().Head
	raw := []byte("the rival's")
	record := &events.Record{Seq: head.Seq + 1, Kind: events.RecordRejected, Recorded: head.Recorded, Raw: raw, Rejection: events.Reject(events.CodeJSON, "no")}
	hash, err := head.Hash.Next(record)
	must(t, err)
	appendAsRival(t, p, &replica.Entry{
		Commit: eventlog.Commit{Records: []*events.Record{record}, Position: head.Position}, After: head.Seq, Hash: hash,
		Outbox: replica.Digest([]eventlog.OutboxEntry{{Channel: eventlog.Rejections, Sequence: 1, Record: record.Seq}}),
	})

	expect(t, verdicts(p.Publish(registered("B"))), "accepted")
	expect(t, kinds(p.Records()), events.RecordConfigured, events.RecordAccepted, events.RecordRejected, events.RecordAccepted)
	expectNotices(t, p, opening(1, "A"), opening(2, "B"))
	expectSameLog(t, p, another(t, p))
}

func appendAsRival(t *testing.T, p *processortest.Processor, entry *replica.Entry) {
	stream, err := replica.Open(t.Context(), p.Client, 0)
	for err == nil && stream.At() < stream.End() {
		_, err = stream.Next(t.Context())
	}
	must(t, err)
	must(t, stream.Append(t.Context(), entry, func(err error) { t.Log(err) }))
}

func TestAStandbyStopsRatherThanHoldAnotherLog(t *testing.T) {
	t.Parallel()
	for want, spoil := range map[string]func(*replica.Entry){
		"has parted from":    func(entry *replica.Entry) { entry.Hash[0]++ },
		"give other notices": func(entry *replica.Entry) { entry.Outbox[0]++ },
	} {
		p := firstOfCluster(t)
		p.Publish(registered("A"))
		must(t, p.Stop())
		head := p.Status().Head
		tick := &events.Record{Seq: head.Seq + 1, Kind: events.RecordTick, Recorded: head.Recorded}
		hash, err := head.Hash.Next(tick)
		must(t, err)
		entry := &replica.Entry{Commit: eventlog.Commit{Records: []*events.Record{tick}}, After: head.Seq, Hash: hash, Outbox: replica.Digest(nil)}
		spoil(entry)
		appendAsRival(t, p, entry)
		for range 2 { // the first try has kept nothing of it
			if err := refusal(t, p.Config); !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
	}
}

func TestOneMachinesLogBecomesAClustersAndBack(t *testing.T) {
	t.Parallel()
	p := onOutsideNATS(t)
	p.Publish(registered("A"), "bad")
	p, backup := backUp(t, p)
	p.Publish(registered("B"))
	backup.Cluster = true
	if err := refusal(t, backup); !errors.Is(err, broker.ErrRival) {
		t.Errorf("beside a processor that runs alone: %v", err)
	}
	must(t, p.Stop())

	// An empty folder that comes first must not take the lead.
	early, started := backup, make(chan *processor.Service)
	early.Folder = t.TempDir()
	go func() {
		ctx, cancel := context.WithTimeout(t.Context(), processortest.Deadline)
		defer cancel()
		service, _ := processor.Start(ctx, early)
		started <- service
	}()
	alone := p.Config
	p.Config.Cluster = true
	p = processortest.Start(t, p.Config)
	service := <-started
	if service == nil {
		t.Fatal("the empty folder did not follow")
	}
	expect(t, []eventlog.Hash{service.Status().Head.Hash}, p.Status().Head.Hash)
	must(t, service.Stop())

	restored := processortest.Start(t, backup)
	expectSameLog(t, p, restored)
	must(t, p.Stop())
	restored.Publish(registered("C"))
	must(t, restored.Stop())
	if err := refusal(t, alone); !errors.Is(err, broker.ErrReplicated) {
		t.Errorf("without --cluster: %v", err)
	}

	must(t, p.Client.JetStream.DeleteStream(t.Context(), string(broker.LogStream)))
	backup.Cluster = false
	p = processortest.Start(t, backup)
	p.Publish(registered("D"))
	expectNotices(t, p, opening(1, "A"), opening(2, "B"), opening(3, "C"), opening(4, "D"))
	expect(t, []int{len(p.Rejections())}, 1)
}

func TestOnceTheStreamIsTrimmedANewStandbyNeedsABackup(t *testing.T) {
	t.Parallel()
	p := firstOfCluster(t)
	p.Publish(registered("A"))
	p, backup := backUp(t, p)
	stream, err := p.Client.Stream(t.Context(), broker.LogStream)
	must(t, err)
	backedUp := stream.CachedInfo().State.LastSeq
	p.Publish(registered("B"))
	must(t, stream.Purge(t.Context(), jetstream.WithPurgeSequence(backedUp+1)))
	empty := backup
	empty.Folder = t.TempDir()
	if err := refusal(t, empty); !strings.Contains(err.Error(), "restore a backup") {
		t.Error(err)
	}
	expectSameLog(t, p, processortest.Start(t, backup))
}

func TestADeletedLogStreamIsSeededAgain(t *testing.T) {
	t.Parallel()
	p := firstOfCluster(t)
	p.Publish(registered("A"))
	must(t, p.Client.JetStream.DeleteStream(t.Context(), string(broker.LogStream)))
	p.Publish(registered("B"))
	expectNotices(t, p, opening(1, "A"), opening(2, "B"))
	expectSameLog(t, p, another(t, p))
}

func TestAFolderOfAnotherLogCannotJoin(t *testing.T) {
	t.Parallel()
	other := onOutsideNATS(t)
	must(t, other.Stop())
	config := firstOfCluster(t).Config
	config.Folder = other.Config.Folder
	if err := refusal(t, config); !errors.Is(err, broker.ErrOtherLog) {
		t.Error(err)
	}
}
