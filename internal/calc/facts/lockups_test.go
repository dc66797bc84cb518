package facts

import (
	"fmt"
	"testing"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

func TestARepeatedLockupIsKnownAmongMany(t *testing.T) {
	const holders = 100
	var s Security
	day, seq := calendar.MustDay("2024-04-01"), events.Seq(0)
	repeats := func(holder string) bool {
		seq++
		lockup := events.Lockup{ID: events.LockupID(fmt.Sprint(seq)), Holder: events.HolderID(holder), Shares: 1000, Expires: day + 90}
		s.File(Fact{Stamp{seq, day, day}, day, &events.LockupStarted{Lockup: lockup}}, day, day, Tolerance{})
		return s.IsRepeat(seq)
	}
	for i := range holders {
		if repeats(fmt.Sprint("Holder ", i)) {
			t.Errorf("the first lock-up of holder %d is taken for a repeat", i)
		}
	}
	for i := range holders {
		if !repeats(fmt.Sprint("HOLDER ", i)) {
			t.Errorf("the second lock-up of holder %d counts too", i)
		}
	}
}
