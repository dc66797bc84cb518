package processor

import (
	"context"
	"fmt"
	"time"

	"github.com/floatbook/floatbook/events"
)

// defaultPatience is far longer than the largest review takes.
const defaultPatience = 15 * time.Second

// watchRecords makes it a problem when one record stays in hand for too long, in a fold or in its commit.
// Nothing can interrupt a fold, so the problem's words are all that tells an operator which record it is.
func (s *Service) watchRecords(ctx context.Context) {
	// It counts looks rather than time, so that a pause of the whole process is not taken for a stall.
	const looks = 10
	var last *events.Record
	same := 0
	for ticks := time.Tick(s.config.Patience / looks); ; {
		select {
		case <-ticks:
		case <-ctx.Done():
			return
		}
		record := s.inHand.Load()
		same++
		if record != last {
			same = 0
		}
		last = record
		var stall error
		if record != nil && same >= looks {
			stall = fmt.Errorf("the processor has made no progress for %s, at %s", s.config.Patience, describeRecord(record))
		}
		s.setProblem(stalledRecord, stall)
	}
}

func describeRecord(record *events.Record) string {
	if e := record.Event; e != nil {
		return fmt.Sprintf("record %d (%s for %q, source %q, id %q)", record.Seq, e.Type(), e.Subject, e.Source, e.ID)
	}
	return fmt.Sprintf("record %d", record.Seq)
}
