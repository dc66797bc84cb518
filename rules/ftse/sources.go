package ftse

import "github.com/floatbook/floatbook/rules"

// Sources are the same for both series, each of which cites the other's document where its own is silent.
func (s *series) Sources() []rules.Source {
	return []rules.Source{
		{Short: "Float", Title: "FTSE Russell, Free Float Restrictions, v2.6"},
		{Short: "UK", Title: "FTSE UK Index Series Foreign Ownership Restrictions and Minimum Foreign Headroom Requirement, v1.7"},
		{Short: "GEIS", Title: "FTSE Global Equity Index Series, Ground Rules, v13.4"},
	}
}

// Divided implements [rules.Divider] (GEIS 1.1.2).
func (s *series) Divided() bool { return s.name == geis }
