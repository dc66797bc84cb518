package facts

import (
	"fmt"
	"slices"
	"sync"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
)

// A Register is who holds a security in a view, in the view's shares.
type Register struct {
	Issued   exact.Fraction // treasury shares included
	Treasury exact.Fraction
	Held     exact.Fraction // by the holders in the register, each share counted once
	Lines    []Line
	// Reported is a float from elsewhere that stands in for the lines, if its data is not nil.
	Reported Dated[*events.FloatReported]

	searches int
	places   map[events.HolderID]int
}

// A Line is one holder's part of a register.
type Line struct {
	*events.Holding
	Seq events.Seq
	// Own is the holder's shares, less those that it holds as nominee for other lines.
	Own exact.Fraction
	// Locked and Pledged are the parts of Own that are under a lock-up, and encumbered.
	Locked, Pledged exact.Fraction
	// Dropped says that the line is options or votes, not shares; Own is then 0.
	Dropped bool
	moved   bool // by a corporate action, so that Own no longer follows from Shares
	stated  calendar.Day
	// Classified is the holder.classified that overrides the line, if its Seq is not 0. StatedAs is then the line's own category.
	Classified Stamp
	StatedAs   events.Category
}

// InRegister is false for the line of a holder who is known only from a lock-up. It has no category.
func (l *Line) InRegister() bool { return l.Category != "" }

// Register works out the register in a view.
func (s *Security) Register(v AsOf) *Register {
	r := new(Register)
	s.fill(r, v)
	return r
}

var spareRegisters = sync.Pool{New: func() any { return new(Register) }}

// BorrowRegister is Register for a caller that keeps no line, and calls [Register.Return] when it is done.
// A review measures every register of the market, and their lines would be most of its garbage.
func (s *Security) BorrowRegister(v AsOf) *Register {
	r, _ := spareRegisters.Get().(*Register)
	s.fill(r, v)
	return r
}

// Return lets the register's memory serve another.
func (r *Register) Return() { spareRegisters.Put(r) }

func (s *Security) fill(r *Register, v AsOf) {
	*r = Register{Issued: s.Issued(v), Lines: r.Lines[:0]}
	start := len(s.Holdings) - 1
	for ; start > 0; start-- {
		if _, whole := s.Holdings[start].Data.(*keptRegister); whole && v.Counts(s.Holdings[start].Stamp) {
			break
		}
	}
	var stated calendar.Day
	for f := range All[events.Data](s.Holdings[max(start, 0):], v) {
		r.Reported.Data = nil
		switch data := f.Data.(type) {
		case *events.FloatReported:
			r.Reported = Dated[*events.FloatReported]{f.Stamp, f.Rank, data}
		case *events.HoldingChanged:
			*r.line(data.Holder) = newLine(&data.Holding, f.Stamp, s.SplitFactor(f.Effective, v))
		case *keptRegister:
			factor := s.SplitFactor(f.Effective, v)
			r.Lines, stated = slices.Grow(r.Lines[:0], data.size()), f.Effective
			for line := range s.linesOf(data) {
				r.Lines = append(r.Lines, newLine(line, f.Stamp, factor))
			}
		}
	}
	s.transfer(r, stated, v)
	r.Lines, r.places = slices.DeleteFunc(r.Lines, func(l Line) bool { return l.Own.Sign() == 0 && (l.Shares == 0 || l.moved) }), nil
	s.classify(r, v)
	r.netOffNominees()
	for i := range r.Lines {
		r.Held = r.Held.Add(r.Lines[i].Own)
		if r.Lines[i].Category == events.Treasury {
			r.Treasury = r.Treasury.Add(r.Lines[i].Own)
		}
	}
	for _, lockup := range s.LockupsIn(v) {
		if !lockup.Expired {
			r.lock(lockup)
		}
	}
}

func newLine(h *events.Holding, by Stamp, factor exact.Fraction) Line {
	if h.Has(events.Derivative, events.Deemed) {
		return Line{Holding: h, Seq: by.Seq, stated: by.Effective, Dropped: true}
	}
	return Line{Holding: h, Seq: by.Seq, stated: by.Effective, Own: exact.Int(h.Shares).Mul(factor), Pledged: exact.Int(h.Encumbered).Mul(factor)}
}

// place finds a holder's line. Most registers are asked for only a few, so the index is built once that stops being so.
func (r *Register) place(holder events.HolderID) (int, bool) {
	const fewSearches = 8
	if r.searches++; r.searches <= fewSearches {
		for i := range r.Lines {
			if r.Lines[i].Holder == holder {
				return i, true
			}
		}
		return 0, false
	}
	if r.places == nil {
		r.places = make(map[events.HolderID]int, len(r.Lines))
		for i := range r.Lines {
			r.places[r.Lines[i].Holder] = i
		}
	}
	i, ok := r.places[holder]
	return i, ok
}

// line returns a holder's line, adding an empty one if there is none.
func (r *Register) line(holder events.HolderID) *Line {
	i, ok := r.place(holder)
	if !ok {
		i = len(r.Lines)
		if r.places != nil {
			r.places[holder] = i
		}
		r.Lines = append(r.Lines, Line{Holding: &events.Holding{Holder: holder}})
	}
	return &r.Lines[i]
}

// netOffNominees makes shares held through a nominee count once, as their holder's.
func (r *Register) netOffNominees() {
	var held []Line
	for i := range r.Lines {
		if r.Lines[i].Via != "" {
			held = append(held, r.Lines[i])
		}
	}
	for _, l := range held {
		if i, ok := r.place(l.Via); ok {
			nominee := &r.Lines[i]
			nominee.Own = exact.Max(nominee.Own.Sub(l.Own), exact.Fraction{})
			nominee.Pledged = exact.Min(nominee.Pledged, nominee.Own)
		}
	}
}

func (r *Register) lock(lockup Lockup) {
	l := r.line(lockup.Holder)
	if l.Dropped || !l.InRegister() {
		// With no shares of its own in the register, the lock-up's count is all that is known.
		*l = Line{Holding: &events.Holding{Holder: lockup.Holder}, Seq: lockup.Seq, Own: l.Own.Add(lockup.Shares), Locked: l.Locked}
	}
	l.Locked = exact.Min(l.Locked.Add(lockup.Shares), l.Own)
}

// Outstanding returns the shares in issue net of treasury.
func (r *Register) Outstanding() exact.Fraction { return r.Issued.Sub(r.Treasury) }

// Inconsistency says in words that the register holds more than the shares in issue, or is empty if it does not.
func (r *Register) Inconsistency() string {
	if r.Held.Above(r.Issued) {
		return fmt.Sprintf("the register holds %s shares, more than the %s in issue", r.Held, r.Issued)
	}
	return ""
}

// RegisterChanges lists the records that bear on the register and count in one view but not in an earlier one.
func (s *Security) RegisterChanges(earlier, v AsOf) []events.Seq {
	var changes []events.Seq
	for _, t := range []Timeline{s.Shares, s.Holdings, s.Lockups} {
		for f := range All[events.Data](t, v) {
			if !earlier.Counts(f.Stamp) {
				changes = append(changes, f.Seq)
			}
		}
	}
	for _, m := range s.Movements {
		if v.Counts(m.Stamp) && !earlier.Counts(m.Stamp) {
			changes = append(changes, m.Seq)
		}
	}
	for _, lockup := range s.ExpiredBetween(earlier, v) {
		changes = append(changes, lockup.Seq)
	}
	changes = append(changes, s.classificationsBehind(changes, earlier, v)...)
	slices.Sort(changes)
	return slices.Compact(changes)
}
