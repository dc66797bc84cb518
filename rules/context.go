package rules

import (
	"fmt"
	"iter"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// A Context is all that a rule may read. It is valid for one call from the fold.
type Context struct {
	Methodology Methodology
	Security    *facts.Security
	Market      *facts.Market
	Calendar    *calendar.Calendar // the methodology's business days
	// Today is the exchange's day by the log's clock.
	Today calendar.Day
	// Announced is the day on which subscribers hear of what is decided now: today, or the end of an outage.
	Announced calendar.Day
	// RulesOf is the day whose parameters apply.
	RulesOf calendar.Day
	// Waited says that the fact being learned came before the registration.
	Waited bool
	// WithoutFlags says that a description need not have its flags, so that a member's register need not be measured.
	WithoutFlags bool
	// OutlookFrom is zero, or the track's [Schedule.Checkpoint] if the earlier changes are not wanted.
	OutlookFrom calendar.Day
	// Peers reaches the other securities, for the few rules that look beyond one.
	Peers Peers
	// Trace is nil unless somebody asked why.
	Trace *Trace
	// Warnings collects what users must be told although no weight changes.
	Warnings []string
}

// Peers gives the securities under a methodology, each with a context of its own that has no trace. They are for reading.
type Peers interface {
	// Peer finds one security.
	Peer(Methodology, events.SecurityID) (*Context, Track, bool)
	// All yields every security, in order of registration.
	All(Methodology) iter.Seq2[*Context, Track]
}

// Now is the view of everything known that is effective by today.
func (c *Context) Now() facts.AsOf { return facts.InEffect(c.Today) }

// ForReview makes the parameters those of a review, which are the ones valid as its month ends.
func (c *Context) ForReview(review calendar.Month) { c.RulesOf = review.Last() }

// Registered reports whether a registration under this methodology counts in a view.
func (c *Context) Registered(v facts.AsOf) bool {
	listing := c.Security.Listing(v)
	return listing != nil && slices.Contains(listing.Methodologies, c.Methodology.Name())
}

// RegistrationOnly returns c without any fact but the registration, which is known to be consistent.
func (c *Context) RegistrationOnly() *Context {
	alone := *c
	alone.Security = &facts.Security{ID: c.Security.ID}
	alone.Security.Add(c.Security.Listed)
	return &alone
}

// Quiet returns c without its trace, for working out what may never happen.
func (c *Context) Quiet() *Context {
	if c.Trace == nil {
		return c
	}
	quiet := *c
	quiet.Trace = nil
	return &quiet
}

// Warn tells users of something that needs their hand.
func (c *Context) Warn(format string, args ...any) {
	c.Warnings = append(c.Warnings, fmt.Sprintf(format, args...))
}
