package facts

import (
	"slices"

	"github.com/floatbook/floatbook/events"
)

// A Company is the registered lines of one issuer.
type Company struct {
	Lines []*Security
	// speaking are those of the lines that speak for the company, in the same order.
	speaking []*Security
}

// Join makes s a line of a company, or of none.
func (s *Security) Join(company *Company) {
	if old := s.company; old != nil {
		itself := func(line *Security) bool { return line == s }
		old.Lines, old.speaking = slices.DeleteFunc(old.Lines, itself), slices.DeleteFunc(old.speaking, itself)
	}
	s.company = company
	if company == nil {
		return
	}
	company.Lines = append(company.Lines, s)
	if s.SpeaksForCompany {
		company.speaking = append(company.speaking, s)
	}
}

// Lines returns the lines of the security's company, itself among them.
func (s *Security) Lines() []*Security {
	if s.company == nil {
		return []*Security{s}
	}
	return s.company.Lines
}

// SpeakingLines returns those of [Security.Lines] that have had a company-wide limit, a report of votes or a local listing.
// Few have, so a rule that looks for these need not read every line of a large company.
func (s *Security) SpeakingLines() []*Security {
	switch {
	case s.company != nil:
		return s.company.speaking
	case s.SpeaksForCompany:
		return []*Security{s}
	}
	return nil
}

func (s *Security) noteCompanyFact(data events.Data) {
	switch data := data.(type) {
	case *events.VotesReported, *events.LocalListingAnnounced:
	case *events.FOLChanged:
		if data.Scope != events.PerCompany {
			return
		}
	default:
		return
	}
	if s.SpeaksForCompany {
		return
	}
	s.SpeaksForCompany = true
	if c := s.company; c != nil {
		c.speaking = slices.DeleteFunc(slices.Clone(c.Lines), func(line *Security) bool { return !line.SpeaksForCompany })
	}
}
