package console

// A section is a group of the menu's pages.
type section struct {
	Heading string
	Pages   []tab
}

// Menu lists the pages. Their links keep the view of the log.
func (v *visit) Menu() []section {
	to := func(name, label string) tab {
		return tab{Label: label, Link: v.Here.To("/" + name), Current: name == v.Page}
	}
	return []section{
		{"Ahead", []tab{to("desk", "Desk"), to("upcoming", "Upcoming"), to("flows", "Flows"), to("review", "Reviews"), to("what-if", "What-if")}},
		{"In force", []tab{to("weights", "Weights"), to("index", "Index")}},
		{"Checks", []tab{to("alerts", "Alerts"), to("reconcile", "Reconcile"), to("diff", "Differences")}},
		{"Log", []tab{to("notices", "Notices"), to("events", "Events")}},
	}
}
