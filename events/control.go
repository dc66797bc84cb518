package events

// EventRetracted withdraws the event with the given identity. A correction is a retraction and a new event.
type EventRetracted struct {
	Source string `json:"source"`
	ID     string `json:"id"`
}

// EventConfirmed says that the event with the given identity, which is held or has an alert, is right as it stands.
type EventConfirmed struct {
	Source string `json:"source"`
	ID     string `json:"id"`
}

// ClockAdvanced says that time has passed. Only the events clock accepts it.
type ClockAdvanced struct{}

// Type implements [Data].
func (*EventRetracted) Type() Type { return "event.retracted" }

// Type implements [Data].
func (*ClockAdvanced) Type() Type { return "clock.advanced" }

// Type implements [Data].
func (*EventConfirmed) Type() Type { return "event.confirmed" }

// Names returns the identity of the event that a retraction or a confirmation is about. It reports false for any other event.
func (e *Event) Names() (Ref, bool) {
	switch data := e.Data.(type) {
	case *EventRetracted:
		return Ref(*data), true
	case *EventConfirmed:
		return Ref(*data), true
	}
	return Ref{}, false
}
