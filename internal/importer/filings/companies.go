package filings

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/names"
)

// Companies finds a security by its company's name, its CUSIP or its issuer's CIK.
type Companies interface {
	// Find returns nothing if no security fits, or more than one.
	Find(name string) events.SecurityID
}

type companyList map[names.Key]events.SecurityID

func (l companyList) Find(name string) events.SecurityID { return l[nameKey(name)] }

func (l companyList) add(name string, id events.SecurityID) {
	if key := nameKey(name); key != "" {
		if earlier, listed := l[key]; listed && earlier != id {
			id = ""
		}
		l[key] = id
	}
}

// The headings of a list of companies: floatbook's own, and those of EDINET's, the Tokyo exchange's and the SEC's lists.
var (
	securityHeadings = []string{"security", "証券コード", "コード", "code", "ticker", "symbol"}
	nameHeadings     = []string{"name", "company", "company name", "提出者名", "提出者名（英字）", "銘柄名", "会社名", "cusip", "cik", "cik_str"}
)

// ReadCompanies reads a table with a security in each row, and its name, CUSIP or CIK.
func ReadCompanies(file *io.SectionReader) (Companies, error) {
	table, columns := openTable(file, slices.Concat(securityHeadings, nameHeadings))
	found := func(column int) bool { return column >= 0 }
	first := slices.IndexFunc(columns, found)
	if first < 0 || first >= len(securityHeadings) || !slices.ContainsFunc(columns[len(securityHeadings):], found) {
		return nil, errors.New(`a list of companies needs a column "security", and one of "name", "cusip" and "cik"`)
	}
	list := companyList{}
	for row, err := range table.Rows() {
		if err != nil {
			return nil, err
		}
		if row.Fault != nil {
			return nil, fmt.Errorf("row %d: %w", row.Number, row.Fault)
		}
		id := row.Cell(columns[first]).Text
		if securityHeadings[first] == "証券コード" {
			id = exchangeCode(id)
		}
		for i, heading := range nameHeadings {
			name := row.Cell(columns[len(securityHeadings)+i]).Text
			if strings.HasPrefix(heading, "cik") {
				name = paddedCIK(name)
			}
			if id != "" {
				list.add(name, events.SecurityID(id))
			}
		}
	}
	return list, nil
}
