package events

import (
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
)

// NoticeSource is the CloudEvents source of every notice.
const NoticeSource = "floatbook"

// A RuleCode is the stable name of a rule, such as "headroom-cut".
type RuleCode string

// A Topic is what a notice is about. Each topic has its own subjects and its own sequence.
type Topic string

// The topics.
const (
	// Weights is the topic of investability weights.
	Weights Topic = "weights"
	// IndexShares is the topic of the share counts that an index uses.
	IndexShares Topic = "shares"
	// Segments is the topic of size segments, in the regions that reviews rank.
	Segments Topic = "segments"
)

// Topics lists the topics.
func Topics() []Topic { return []Topic{Weights, IndexShares, Segments} }

// A NoticeType is a notice's CloudEvents type.
type NoticeType string

// The notices of a change of weight.
const (
	WeightScheduled NoticeType = "weight.scheduled"
	WeightAmended   NoticeType = "weight.amended"
	WeightCancelled NoticeType = "weight.cancelled"
	WeightEffective NoticeType = "weight.effective"
)

// The notices of a change of index shares.
const (
	SharesScheduled NoticeType = "shares.scheduled"
	SharesAmended   NoticeType = "shares.amended"
	SharesCancelled NoticeType = "shares.cancelled"
	SharesEffective NoticeType = "shares.effective"
)

// The notices of a change of size segment.
const (
	SegmentScheduled NoticeType = "segment.scheduled"
	SegmentAmended   NoticeType = "segment.amended"
	SegmentCancelled NoticeType = "segment.cancelled"
	SegmentEffective NoticeType = "segment.effective"
)

// Topic returns the topic to which notices of type t belong.
func (t NoticeType) Topic() Topic {
	switch {
	case strings.HasPrefix(string(t), "shares."):
		return IndexShares
	case strings.HasPrefix(string(t), "segment."):
		return Segments
	}
	return Weights
}

// A Notice tells subscribers of a change. It is a CloudEvent, and the same whenever the same log is replayed.
//
// A subscriber keeps a schedule by subject, methodology and effective day. A scheduled or
// amended notice sets an entry, a cancelled one removes it, and an effective one puts it in force.
type Notice struct {
	SpecVersion string `json:"specversion"`
	// ID is the sequence and a digest of the content, so equal ids mean equal notices.
	ID      string     `json:"id"`
	Source  string     `json:"source"`
	Type    NoticeType `json:"type"`
	Subject SecurityID `json:"subject"`
	Time    time.Time  `json:"time"`
	Data    Change     `json:"data"`
}

// A Change is the content of a notice.
type Change struct {
	Methodology Methodology `json:"methodology"`
	// Previous is the value on the day before: a weight or, in the topic of index shares, a share count.
	Previous decimal.Decimal  `json:"previous"`
	Weight   decimal.Decimal  `json:"weight"`
	Shares   *decimal.Decimal `json:"shares,omitempty"` // only in the topic of index shares
	// PreviousSegment and Segment are only in the topic of segments. An entrant has no PreviousSegment, and a leaver no Segment.
	PreviousSegment Segment `json:"previous_segment,omitzero"`
	Segment         Segment `json:"segment,omitzero"`
	// Effective is the first day on which the change is in force.
	Effective calendar.Day `json:"effective"`
	Announced calendar.Day `json:"announced"`
	Reasons   []RuleCode   `json:"reasons"`
	Causes    []Cause      `json:"causes"`
	// Sequence rises by one over all notices of the topic.
	Sequence uint64 `json:"sequence"`
	// PreviousSequence is that of the last notice on the same NATS subject, or 0.
	PreviousSequence uint64 `json:"previous_sequence"`
	// Provisional says that Effective is past the known end of the exchange's calendar.
	Provisional bool `json:"provisional,omitzero"`
	// A change that moves to another day is cancelled on the old day, with MovedTo,
	// and amended on the new one, with MovedFrom.
	MovedTo   calendar.Day `json:"moved_to,omitzero"`
	MovedFrom calendar.Day `json:"moved_from,omitzero"`
}

// A Cause is an event behind a change.
type Cause struct {
	Ref
	// Seq is how a calculation remembers the event; the identity is read from the log on the way out.
	Seq Seq `json:"-"`
}
