package projections

import "time"

// Returned is when the processor last came back from an outage. It is zero if the log has never run under the wall clock.
func (b *Book) Returned() time.Time { return b.returned }
