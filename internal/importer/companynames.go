package importer

import (
	"iter"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/importer/tables"
)

// A naming is what the rows of one security have in a column such as "Name".
type naming struct {
	name, holder    string // of the first row that has a name
	shared, differs bool   // another holder has that name; some row has another
}

// nameCompanies gives rows their company's name from a column that could also be the holders'. It is the companies'
// if, in its file, more securities have one name for several holders than have several names.
func nameCompanies(rows iter.Seq[*record]) {
	type key struct {
		plan *plan
		registerKey
	}
	keyOf := func(r *record) key {
		if r.plan.kind == Holdings { // each holder has a date of its own
			return key{r.plan, registerKey{security: r.subject()}}
		}
		return key{r.plan, registerKey{r.when, r.subject()}}
	}
	namings := map[key]*naming{}
	for r := range rows {
		name, holder := r.values[fieldIssuer].text, r.values[fieldHolder].text
		switch n := namings[keyOf(r)]; {
		case r.plan.column(fieldIssuer) == nil || tables.Key(name) == "":
		case n == nil:
			namings[keyOf(r)] = &naming{name: name, holder: holder}
		default:
			n.shared, n.differs = n.shared || holder != n.holder, n.differs || name != n.name
		}
	}
	lead := map[*plan]int{}
	for k, n := range namings {
		if n.differs {
			lead[k.plan]--
		} else if n.shared {
			lead[k.plan]++
		}
	}
	for r := range rows {
		if n := namings[keyOf(r)]; n != nil && lead[r.plan] > 0 && !n.differs && len(n.name) <= events.MaxTextBytes {
			r.companyName = events.Text(n.name)
		}
	}
}
