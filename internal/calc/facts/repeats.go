package facts

import (
	"bytes"
	"encoding/json"

	"github.com/floatbook/floatbook/events"
)

// sameAction reports whether two facts state one action, as two feeds may under two ids.
// One feed's 2-for-1 split is another's 1-for-1 scrip issue.
func sameAction(f, g Fact) bool {
	if f.Effective != g.Effective {
		return false
	}
	if mine, theirs := freeFactor(f.Data), freeFactor(g.Data); mine.Sign() != 0 {
		return mine.Cmp(theirs) == 0
	}
	if f.Data.Type() != g.Data.Type() {
		return false
	}
	mine, err := json.Marshal(essence(f.Data))
	theirs, otherErr := json.Marshal(essence(g.Data))
	return err == nil && otherErr == nil && bytes.Equal(mine, theirs)
}

// essence spells an action one way: in lowest terms, in pounds and not pence, and without what one feed may add to it.
func essence(data events.Data) events.Data {
	switch d := data.(type) {
	case *events.RightsIssued:
		price, currency := inWholeUnits(d.Price, d.Currency)
		return &events.RightsIssued{Terms: lowest(d.Terms), Price: price, Currency: currency}
	case *events.CapitalRepaid:
		amount, currency := inWholeUnits(d.Amount, d.Currency)
		return &events.CapitalRepaid{Amount: amount, Currency: currency}
	case *events.DividendDeclared:
		amount, currency := inWholeUnits(d.Amount, d.Currency)
		return &events.DividendDeclared{Amount: amount, Currency: currency}
	case *events.SpinoffDistributed:
		return &events.SpinoffDistributed{Child: d.Child, Terms: lowest(d.Terms)}
	case *events.SharesConverted:
		return &events.SharesConverted{Into: d.Into, Terms: lowest(d.Terms)}
	case *events.TakeoverCompleted:
		terms := lowest(events.Terms{New: d.New, Old: d.Old})
		return &events.TakeoverCompleted{Acquirer: d.Acquirer, New: terms.New, Old: terms.Old}
	}
	return data
}

func lowest(t events.Terms) events.Terms {
	divisor := t.New
	for rest := t.Old; rest != 0; {
		divisor, rest = rest, divisor%rest
	}
	return events.Terms{New: t.New / max(divisor, 1), Old: t.Old / max(divisor, 1)}
}

func inWholeUnits(amount events.Amount, unit events.Currency) (events.Amount, events.Currency) {
	if whole, ok := hundredths[unit]; ok {
		return events.Amount{Decimal: amount.Shift(-2)}, whole
	}
	return amount, unit
}
