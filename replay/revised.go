package replay

import (
	"context"

	"github.com/floatbook/floatbook/internal/calc/revision"
)

// blameRevision marks the differences that come of an earlier revision of the rules having published a side's weight.
// It folds such a side again as if today's rules had always held.
func (c Comparison) blameRevision(ctx context.Context, rows []Difference, base, other *course) error {
	today := [...]*course{base, other}
	revised := false
	for i, s := range today {
		_, end, err := pastEnd(s.side.Source)
		if err != nil {
			return err
		}
		if end != 0 && !s.unrevised && len(rows) > 0 {
			revised, today[i] = true, c.newCourse(s.side)
			today[i].unrevised = true
			if err := today[i].through(ctx, s.side.Source, s.query, c.To); err != nil {
				return err
			}
		}
	}
	for i := 0; revised && i < len(rows); i++ {
		rows[i].blameRevision(today[0], today[1])
	}
	return nil
}

// blameRevision is given the two sides as today's rules have them. Where those agree, the revision is the only cause.
func (d *Difference) blameRevision(base, other *course) {
	at := line{d.Security, d.Methodology}
	a, b := base.weightOn(at, d.From), other.weightOn(at, d.From)
	if a.Equal(d.Base) && b.Equal(d.Other) {
		return
	}
	d.Revision = revision.Current
	if a.Equal(b) {
		d.Events, d.Parameters = nil, nil
	}
}
