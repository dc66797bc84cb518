package projections

import "slices"

// warningMonths reaches back past the cut-off of any review that is still to come.
const warningMonths = 18

// RecentWarnings returns those of the last 18 months, in order. A book that starts from a snapshot has them too.
func (b *Book) RecentWarnings() []Warning { return slices.Clone(b.warnings) }

func (b *Book) keepWarnings(latest []Warning) {
	if len(latest) == 0 {
		return
	}
	b.warnings = append(b.warnings, latest...)
	for oldest := latest[0].Day.AddMonths(-warningMonths); b.warnings[0].Day < oldest; {
		b.warnings = b.warnings[1:]
	}
}
