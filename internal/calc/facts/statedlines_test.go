package facts

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

// Each day one line changes, comes, goes or moves. Some registers are retracted, and those after them must not suffer.
func TestARegisterSentAgainKeepsOnlyWhatChanged(t *testing.T) {
	const holders, days = 200, 100
	random := rand.New(rand.NewPCG(5, 6))
	var lines []events.Holding
	for i := range holders {
		lines = append(lines, events.Holding{Holder: events.HolderID(fmt.Sprint(i)), Category: events.Individual, Shares: 10})
	}
	s, stated := new(Security), map[events.Seq][]events.Holding{}
	for seq := events.Seq(1); seq <= days; seq++ {
		lines = slices.Clone(lines)
		switch i := random.IntN(len(lines)); seq % 5 {
		case 0:
			lines[i].Shares++
		case 1:
			lines[i].Flags = []events.Flag{events.BoardSeat}
		case 2:
			lines = slices.Insert(lines, i, events.Holding{Holder: events.HolderID(fmt.Sprint("new ", seq)), Category: events.Founder, Shares: 1})
		case 3:
			lines = slices.Delete(lines, i, i+1)
		default:
			lines[0], lines[i] = lines[i], lines[0]
		}
		day := calendar.MustDay("2024-01-01") + calendar.Day(seq)
		s.Add(Fact{Stamp{seq, day, day}, day, &events.RegisterReported{Holdings: lines}})
		stated[seq] = lines
		if seq%7 == 0 {
			s.Retract(seq - 1)
			delete(stated, seq-1)
		}
	}
	if len(s.Holdings) != len(stated) {
		t.Fatalf("%d registers stand, not %d", len(s.Holdings), len(stated))
	}
	for f := range s.History() {
		if !reflect.DeepEqual(f.Data, &events.RegisterReported{Holdings: stated[f.Seq]}) {
			t.Errorf("record %d is not as it was stated", f.Seq)
		}
		sameHolder := func(l Line, h events.Holding) bool { return l.Holder == h.Holder && l.Shares == h.Shares }
		if !slices.EqualFunc(s.Register(At(f.Effective)).Lines, stated[f.Seq], sameHolder) {
			t.Errorf("the register of %s is not that of record %d", f.Effective, f.Seq)
		}
	}
	if kept := len(slices.Concat(s.StatedLines...)); kept > holders+days {
		t.Errorf("%d lines are kept", kept)
	}
}
