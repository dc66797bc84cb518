package facts

import (
	"iter"
	"slices"
	"sort"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

// A Series holds one security's daily figures in order of effective day, ties in log order.
//
// These are nearly all the events there are, and a retraction can bring any of them back into use,
// so each is packed into about seven bytes that the garbage collector need not follow.
type Series struct {
	// Block has the latest figures, and Earlier the rest, in order. No block is empty unless the series is.
	Block
	Watched bool
	Earlier []Block
	// Leaps are the days, in order, on which a figure may be far from the one before. Only a Watched series notes them.
	Leaps []calendar.Day
}

// IsDaily reports whether data is a daily figure, and so is kept in a series.
func IsDaily(data events.Data) bool {
	switch data.(type) {
	case *events.PriceClosed, *events.ForeignHoldingReported:
		return true
	}
	return false
}

func (s *Series) add(p point) {
	if len(s.Packed) > 0 && p.Effective < s.Last.Effective {
		s.insert(p)
		return
	}
	if len(s.Packed) > 0 && s.Watched {
		s.noteLeap(s.lastFigure(), &p)
	}
	const usualEntry = 16
	if len(s.Packed)+usualEntry > blockBytes {
		s.Earlier, s.Block = append(s.Earlier, s.Block), Block{}
	}
	s.push(&p)
}

// insert adds a figure that is earlier than the last.
func (s *Series) insert(p point) {
	i := sort.Search(len(s.Earlier), func(i int) bool { return s.Earlier[i].Last.Effective > p.Effective })
	points := s.block(i).unpack(make([]point, 0, mostPoints))
	at := sort.Search(len(points), func(at int) bool { return points[at].Effective > p.Effective })
	points = slices.Insert(points, at, p)
	s.noteLeapAt(i, points, at)
	s.noteLeapAt(i, points, at+1)
	s.replace(i, points)
}

func (s *Series) retract(seq events.Seq) {
	i, _, found := s.find(seq)
	if !found {
		return
	}
	points := s.block(i).unpack(make([]point, 0, mostPoints))
	at := slices.IndexFunc(points, func(p point) bool { return p.Seq == seq })
	points = slices.Delete(points, at, at+1)
	s.noteLeapAt(i, points, at)
	s.replace(i, points)
}

// find returns a record's entry, and the number of its block.
func (s *Series) find(seq events.Seq) (block int, p point, found bool) {
	for i := len(s.Earlier); i >= 0; i-- {
		if b := s.block(i); seq < b.Least || seq > b.Most {
			continue
		}
		for rest := *s.block(i); len(rest.Packed) > 0; {
			rest.pop(&p)
			if p.Seq == seq {
				return i, p, true
			}
		}
	}
	return 0, point{}, false
}

// block returns a block by its number. The latest has the number after the earlier ones.
func (s *Series) block(i int) *Block {
	if i == len(s.Earlier) {
		return &s.Block
	}
	return &s.Earlier[i]
}

// replace gives a block other entries. It drops one that is left empty, and halves one that is too large.
func (s *Series) replace(i int, points []point) {
	switch whole, n := pack(points), len(s.Earlier); {
	case len(whole.Packed) > blockBytes:
		*s.block(i) = pack(points[len(points)/2:])
		s.Earlier = slices.Insert(s.Earlier, i, pack(points[:len(points)/2]))
	case len(points) > 0 || n == 0:
		*s.block(i) = whole
	case i < n:
		s.Earlier = slices.Delete(s.Earlier, i, i+1)
	default:
		s.Block, s.Earlier = s.Earlier[n-1], s.Earlier[:n-1]
	}
}

// backward yields the entries, the latest first, each over the one before.
func (s *Series) backward() iter.Seq[*point] {
	return func(yield func(*point) bool) {
		var p point
		for i := len(s.Earlier); i >= 0; i-- {
			for rest := *s.block(i); len(rest.Packed) > 0; {
				rest.pop(&p)
				if !yield(&p) {
					return
				}
			}
		}
	}
}
