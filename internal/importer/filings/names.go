package filings

import (
	"html"
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/names"
)

// oneLine makes each run of spaces and line breaks one space.
func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

var (
	// japaneseRemarks are a standing proxy, a footnote's mark, and the captions of the table of treasury shares.
	japaneseRemarks = regexp.MustCompile(`(?s)[(\[]?\s*常\s*任\s*代\s*理.*|\(\s*注[\s\d,、]*\)[\s\d,、.]*|[※*]\s*[\d,、]*|\((自己|相互)保有株式\)`)
	legalForms      = strings.NewReplacer("(株)", "株式会社", "(有)", "有限会社", "(同)", "合同会社", "(相)", "相互会社")
	legalFormSpace  = regexp.MustCompile(`^(株式会社) | (株式会社)$`)
)

// japaneseName spells a name one way, so that a company's own report of a stake replaces its line in the issuer's top ten.
func japaneseName(printed string) string {
	name := japaneseRemarks.ReplaceAllString(norm.NFKC.String(html.UnescapeString(printed)), " ")
	return legalFormSpace.ReplaceAllString(oneLine(legalForms.Replace(name)), "$1$2")
}

// nameKey is what the spellings of a name have in common. Lists of companies often leave out 株式会社.
func nameKey[Name ~string](name Name) names.Key {
	return names.KeyOf(strings.ReplaceAll(japaneseName(string(name)), "株式会社", ""))
}

var edgarPunctuation = strings.NewReplacer(".", "", ",", " ")

// edgarName spells a name as EDGAR's index does, because a filer's forms differ in capitals and punctuation.
func edgarName(printed string) events.HolderID {
	return events.HolderID(oneLine(strings.ToUpper(edgarPunctuation.Replace(printed))))
}

// paddedCIK writes the SEC's id for a filer with its usual ten digits.
func paddedCIK(cik string) string {
	if cik == "" {
		return ""
	}
	return strings.Repeat("0", max(0, 10-len(cik))) + cik
}

var (
	classInTitle  = regexp.MustCompile(`(?i)\b(?:class|series) ([a-z](?:-?\d)?)\b`)
	classInMember = regexp.MustCompile(`(?:Class|Series)([A-Z]\d?)(?:[A-Z]|$)`)
	notCommon     = regexp.MustCompile(`(?i)^[^,(]*\b(preferred|preference|warrants?|options?|notes?|debentures?|bonds?|rsus?|(stock|share) units?)\b`)
)

// classLetter returns B1 for "Class B-1 common stock" or for CommonClassB1Member, and nothing for "Common stock".
func classLetter(title string) string {
	for _, pattern := range []*regexp.Regexp{classInTitle, classInMember} {
		if found := pattern.FindStringSubmatch(oneLine(title)); found != nil {
			return strings.ToUpper(strings.ReplaceAll(found[1], "-", ""))
		}
	}
	return ""
}

// ticker returns a trading symbol, or nothing for the words that filers write when there is none.
func ticker(printed string) string {
	switch symbol := strings.ToUpper(oneLine(strings.Trim(printed, `[]()"`))); symbol {
	case "NONE", "N/A", "NA", "NOTLISTED", "0", "-":
		return ""
	default:
		return symbol
	}
}
