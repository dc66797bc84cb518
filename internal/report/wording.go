package report

// The parts of an explanation that the console words as the command line does.
var (
	Holders      = holderLayout
	ShortPercent = shortPercent
	Authority    = authority
)

// TextOf returns the title of the document that a clause is from, by the clause's first word, or nothing.
func TextOf(short string) string {
	for _, text := range texts {
		if text.short == short {
			return text.title
		}
	}
	return ""
}
