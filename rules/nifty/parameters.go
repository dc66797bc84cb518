package nifty

import (
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/internal/factor"
)

type parameters struct {
	set *rules.ParameterSet

	days            factor.Timetable
	places          *rules.Parameter[int]
	widerExclusions *rules.Parameter[bool]
}

func newParameters() parameters {
	const factors = "653 factors of 25 companies, worked back from the exchange's monthly reports of June 2016 to March 2024"
	s := rules.NewParameterSet(name)
	p := parameters{set: s}
	p.days.CutOff = s.Day("cut_off", "last day -1 month", rules.Observed, "", "A review takes the facts that are effective by this day.").
		SeenIn("The " + factors + ", follow the last shareholding pattern dated before the review's month.")
	p.days.KnownBy = s.Day("known_by", "last business day -5 business days", rules.Assumed, "", "A review takes the facts that are known by the end of this day.")
	p.days.Announced = s.Day("announced", "last business day -5 business days", rules.Assumed, "", "The day at whose end a review is decided and announced.")
	p.days.Effective = s.Day("effective", "last business day", rules.Observed, "", "A review is in force from the first business day from this day on.").
		SeenIn("The " + factors + ", are those of each quarter's last business day.")
	p.places = s.Count("places", "2", rules.Observed, "", "Decimal places of the factor, rounded half up.").
		SeenIn("The " + factors + ", all lie within 0.0002 of a multiple of 0.01.")
	p.widerExclusions = s.Switch("wider_exclusions", "false", rules.Observed, "",
		"The government's shares are excluded too, and those of directors, their families and their companies.").
		From("2023-03-31", "true").
		SeenIn("The " + factors + ", fit these exclusions from the March 2023 review on.")
	return p
}
