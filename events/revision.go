package events

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
)

// A Revision says that a revision of the rules takes over the log. One [Published] record for each security follows it.
type Revision struct {
	Number int `json:"number"`
	// Sequences has the sequence of the last notice that was published on each topic.
	Sequences map[Topic]uint64 `json:"sequences"`
}

// Published is what subscribers had been told of one security when a revision of the rules took over.
type Published struct {
	Security SecurityID       `json:"security"`
	Topics   []PublishedTopic `json:"topics,omitempty"`
}

// A PublishedTopic is what the notices of one topic had said of a security under one methodology.
type PublishedTopic struct {
	Methodology Methodology `json:"methodology"`
	Topic       Topic       `json:"topic"`
	// Sequence is that of the last notice.
	Sequence uint64 `json:"sequence"`
	// Value is the weight or share count in force, and Segment the size segment. Since is their first day.
	Value   decimal.Decimal `json:"value"`
	Segment Segment         `json:"segment,omitzero"`
	Since   calendar.Day    `json:"since,omitzero"`
	// Scheduled are the changes that were announced and still to come, in order of day.
	Scheduled []PublishedChange `json:"scheduled,omitempty"`
}

// A PublishedChange is an announced change. It starts from the value that the change before it leaves.
type PublishedChange struct {
	Effective calendar.Day    `json:"effective"`
	Announced calendar.Day    `json:"announced"`
	Value     decimal.Decimal `json:"value"`
	Segment   Segment         `json:"segment,omitzero"`
	Reasons   []RuleCode      `json:"reasons,omitempty"`
	Causes    []Seq           `json:"causes,omitempty"`
}
