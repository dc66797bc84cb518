package facts

import (
	"iter"
	"slices"

	"github.com/floatbook/floatbook/events"
)

// Holders yields the holder of each line that any fact states or any register has stated, some of them more than once.
func (s *Security) Holders() iter.Seq[events.HolderID] {
	return func(yield func(events.HolderID) bool) {
		for holder := range s.StatedHolders(0) {
			if !yield(holder) {
				return
			}
		}
		s.OtherHolders()(yield)
	}
}

// StatedHolders yields those of StatedLines, from one of its lists on. No retraction takes them away.
func (s *Security) StatedHolders(from int) iter.Seq[events.HolderID] {
	return func(yield func(events.HolderID) bool) {
		for _, lines := range s.StatedLines[from:] {
			if !yieldHolders(lines, yield) {
				return
			}
		}
	}
}

// OtherHolders yields the rest of [Security.Holders].
func (s *Security) OtherHolders() iter.Seq[events.HolderID] {
	return func(yield func(events.HolderID) bool) {
		for _, f := range s.Holdings {
			for holder := range HoldersIn(f.Data) {
				if !yield(holder) {
					return
				}
			}
		}
		for _, m := range s.Movements {
			for _, t := range m.Transfers {
				if t.Holding.Category != "" && !yield(t.Holding.Holder) {
					return
				}
			}
		}
		for holder := range s.Classified { // the holder's lines may be retracted, and its classification not
			if !yield(holder) {
				return
			}
		}
	}
}

// HoldersIn yields the holders of the lines that an event states.
func HoldersIn(data events.Data) iter.Seq[events.HolderID] {
	return func(yield func(events.HolderID) bool) {
		var lines []events.Holding
		switch data := data.(type) {
		case *events.HoldingChanged:
			yield(data.Holder)
		case *events.SharesRepurchased:
			if data.Treasury != "" {
				yield(data.Treasury)
			}
		case *events.RegisterReported:
			lines = data.Holdings
		case *events.SecurityRegistered, *events.IPOListed:
			lines = events.ListingOf(data).Holdings
		}
		yieldHolders(lines, yield)
	}
}

func yieldHolders(lines []events.Holding, yield func(events.HolderID) bool) bool {
	for i := range lines {
		if !yield(lines[i].Holder) {
			return false
		}
	}
	return true
}

// Classify files a holder.classified under one of the security's own spellings of the holder, unless it is there.
func (s *Security) Classify(holder events.HolderID, f Fact) {
	t := s.Classified[holder]
	if slices.ContainsFunc(t, func(filed Fact) bool { return filed.Seq == f.Seq }) {
		return
	}
	if s.Classified == nil {
		s.Classified = map[events.HolderID]Timeline{}
	}
	t.Add(f)
	s.Classified[holder] = t
}

func (s *Security) retractClassification(seq events.Seq) {
	for holder, t := range s.Classified {
		t.Retract(seq)
		s.Classified[holder] = t
	}
}

func (s *Security) anyClassification(test func(Stamp, *events.HolderClassified) bool) bool {
	for _, t := range s.Classified {
		for f := range All[*events.HolderClassified](t, Everything) {
			if test(f.Stamp, f.Data) {
				return true
			}
		}
	}
	return false
}

// classification returns the one that stands for a holder: the latest for this security alone, or else the latest for all.
func (s *Security) classification(holder events.HolderID, v AsOf) (standing Dated[*events.HolderClassified]) {
	for f := range All[*events.HolderClassified](s.Classified[holder], v) {
		if standing.Data == nil || standing.Data.Security == "" || f.Data.Security != "" {
			standing = f
		}
	}
	return standing
}

// classify lays the classifications in a view over a register's lines.
func (s *Security) classify(r *Register, v AsOf) {
	if len(s.Classified) == 0 {
		return
	}
	for i := range r.Lines {
		l := &r.Lines[i]
		by := s.classification(l.Holder, v)
		if by.Data == nil || !l.InRegister() {
			continue
		}
		l.Classified = by.Stamp
		l.StatedAs = l.Category
		l.Holding = Overridden(*l.Holding, by.Data)
		if l.Has(events.Derivative, events.Deemed) {
			*l = Line{Holding: l.Holding, Seq: l.Seq, Classified: l.Classified, StatedAs: l.StatedAs, Dropped: true}
		}
	}
}

// Overridden returns a line as a classification of its holder leaves it.
func Overridden(h events.Holding, by *events.HolderClassified) *events.Holding {
	h.Category = by.Category
	h.TypedBy = ""
	h.Flags = append(slices.DeleteFunc(slices.Clone(h.Flags), func(f events.Flag) bool { return replaces(by, f) }), by.Flags...)
	if by.Group != "" {
		h.Group = by.Group
	}
	return &h
}

// replaces reports whether a classification takes the place of a line's flag. It says nothing of what the shares are,
// and one for every security says nothing of the holder's ties to this company.
func replaces(by *events.HolderClassified, flag events.Flag) bool {
	switch flag {
	case events.Swap, events.Derivative, events.Deemed:
		return false
	case events.Pooled:
		return true
	default:
		return by.Security != ""
	}
}

// classificationsBehind lists the classifications of a view's lines that are new since an earlier view, or whose lines are.
func (s *Security) classificationsBehind(changes []events.Seq, earlier, v AsOf) []events.Seq {
	if len(s.Classified) == 0 {
		return nil
	}
	changed := make(map[events.Seq]bool, len(changes))
	for _, seq := range changes {
		changed[seq] = true
	}
	var behind []events.Seq
	register := s.BorrowRegister(v)
	defer register.Return()
	for _, l := range register.Lines {
		if l.Classified.Seq != 0 && (!earlier.Counts(l.Classified) || changed[l.Seq]) {
			behind = append(behind, l.Classified.Seq)
		}
	}
	return behind
}
