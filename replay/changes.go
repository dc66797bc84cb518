package replay

import (
	"cmp"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

// A listedChange is a change of a weight, of index shares or of a segment.
type listedChange interface {
	listing() (effective calendar.Day, of line, causes []events.Cause)
}

func (c Change) listing() (calendar.Day, line, []events.Cause) {
	return c.Effective, line{c.Security, c.Methodology}, c.Causes
}

func (c SharesChange) listing() (calendar.Day, line, []events.Cause) {
	return c.Effective, line{c.Security, c.Methodology}, c.Causes
}

func (c SegmentChange) listing() (calendar.Day, line, []events.Cause) {
	return c.Effective, line{c.Security, c.Methodology}, c.Causes
}

// sortAndNameCauses sorts changes by day, security and methodology, and names their causes.
func sortAndNameCauses[C listedChange](changes []C, source Source) error {
	for _, change := range changes {
		_, _, causes := change.listing()
		if err := nameCauses(causes, source); err != nil {
			return err
		}
	}
	slices.SortStableFunc(changes, func(a, b C) int {
		aDay, aLine, _ := a.listing()
		bDay, bLine, _ := b.listing()
		return cmp.Or(cmp.Compare(aDay, bDay), cmp.Compare(aLine.security, bLine.security), cmp.Compare(aLine.methodology, bLine.methodology))
	})
	return nil
}
