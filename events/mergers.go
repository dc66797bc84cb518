package events

// Joint is the data of an event that also concerns securities other than its subject.
type Joint interface {
	Data
	Counterparties() []SecurityID
}

// SharesConverted turns the whole of a line into shares of another. It is effective on the first day without the old line.
type SharesConverted struct {
	Into SecurityID `json:"into"`
	Terms
}

// SpinoffDistributed gives the holders shares of a child, which has its own registration. It is effective on the ex-date.
type SpinoffDistributed struct {
	Child SecurityID `json:"child"`
	Terms
	// Price values one share of the child until it has a close of its own.
	Price    *Amount  `json:"price,omitzero"`
	Currency Currency `json:"currency,omitzero"`
}

// TakeoverCompleted ends its subject, the target of a takeover or the company that a merger absorbs.
// Holders get New shares of the acquirer for each Old, Cash for each share, or both.
type TakeoverCompleted struct {
	Acquirer SecurityID `json:"acquirer,omitzero"`
	New      Count      `json:"new,omitzero"`
	Old      Count      `json:"old,omitzero"`
	Cash     *Amount    `json:"cash,omitzero"`
	Currency Currency   `json:"currency,omitzero"`
}

// Type implements [Data].
func (*SharesConverted) Type() Type { return "shares.converted" }

// Type implements [Data].
func (*SpinoffDistributed) Type() Type { return "spinoff.distributed" }

// Type implements [Data].
func (*TakeoverCompleted) Type() Type { return "takeover.completed" }

// Counterparties implements [Joint].
func (c *SharesConverted) Counterparties() []SecurityID { return []SecurityID{c.Into} }

// Counterparties implements [Joint].
func (s *SpinoffDistributed) Counterparties() []SecurityID { return []SecurityID{s.Child} }

// Counterparties implements [Joint]. An acquirer who pays only cash is not changed by it.
func (t *TakeoverCompleted) Counterparties() []SecurityID {
	if t.New == 0 {
		return nil
	}
	return []SecurityID{t.Acquirer}
}

func (s *SpinoffDistributed) check() *Rejection {
	if rejection := s.Terms.check(); rejection != nil {
		return rejection
	}
	return checkPriced("price", s.Price, s.Currency)
}

func (t *TakeoverCompleted) check() *Rejection {
	if t.New != 0 || t.Old != 0 {
		if rejection := (&Terms{t.New, t.Old}).check(); rejection != nil {
			return rejection
		}
		if t.Acquirer == "" {
			return Reject(CodeMissingField, "acquirer is missing; name the security whose shares new and old count")
		}
	}
	return checkPriced("cash", t.Cash, t.Currency)
}
