package ftse

import "github.com/floatbook/floatbook/rules/internal/treatment"

// Treatment follows GEIS section 9 in both series. That section leaves the figures to a separate guide, so they are observed or assumed.
func (s *series) Treatment() treatment.Treatment {
	const (
		buffer    = "FTSE/JSE notices of 24 January 2023 and 2 February 2026 give a buffer of 1% on shares."
		offerings = "A FTSE/JSE notice of 26 May 2017 applies an offering between reviews at a change of USD 1bn in investable value, or of 5%."
	)
	return treatment.Treatment{
		Clauses: treatment.Clauses{
			CapitalChange: "GEIS 9.1", SharesUpdate: "GEIS 9.2", Offering: "GEIS 9.1, 9.2, 9.3",
			SpinOff: "GEIS 9.4", Suspension: "GEIS 9.5", Takeover: "GEIS 9.6", Dividend: "GEIS 10.1",
		},
		Buffer: &treatment.Buffer{Size: treatment.Observed("1%", buffer), UnbufferedMonths: treatment.Assumed("6")},
		OfferingTest: &treatment.OfferingTest{
			Applies: treatment.Observed("true", offerings), Value: treatment.Observed("1000000000", offerings),
			Part: treatment.Observed("5%", offerings), LeastValue: treatment.Assumed("250000000"),
		},
		Suspension: &treatment.Suspension{Applies: treatment.Assumed("true"), Days: treatment.Assumed("20"), NoticeDays: treatment.Assumed("20")},
	}
}
