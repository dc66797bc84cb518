package events

// EventRetracted withdraws the event with the given identity. A correction is a retraction and a new event.
type EventRetracted struct {
	Source string `json:"source"`
	ID     string `json:"id"`
}

// ClockAdvanced says that time has passed. Only the events clock accepts it.
type ClockAdvanced struct{}

// Type implements [Data].
func (*EventRetracted) Type() Type { return "event.retracted" }

// Type implements [Data].
func (*ClockAdvanced) Type() Type { return "clock.advanced" }
