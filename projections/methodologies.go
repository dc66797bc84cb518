package projections

import (
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/ftse"
	"github.com/floatbook/floatbook/rules/moex"
	"github.com/floatbook/floatbook/rules/nifty"
	"github.com/floatbook/floatbook/rules/topix"
)

// methodologies returns a fresh set of every methodology, with its default parameters.
func methodologies() []rules.Methodology {
	return []rules.Methodology{
		ftse.UK(),
		ftse.GEIS(),
		topix.New(),
		moex.New(),
		nifty.New(),
	}
}
