package fidelity

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/importer"
	"github.com/floatbook/floatbook/internal/importer/filings"
)

// unstated are the answers that no event carries.
var unstated = []string{"reporting_persons", "percent", "roles", "balance_direct", "public_float_date", "public_float_usd"}

// Filings imports each file in a folder's answers.csv, and compares what its events say with the answers.
func Filings(ctx context.Context, folder string) (Score, error) {
	answers, err := readTable(filepath.Join(folder, "answers.csv"))
	if err != nil {
		return Score{}, err
	}
	var score Score
	byFile := map[string]map[string]string{}
	for _, row := range answers {
		file, fact := row["file"], row["fact"]
		options := filings.Options{}
		if strings.HasPrefix(file, "edinet/") {
			options.Companies = everyCompany{}
		}
		key := file
		if class, isClass := strings.CutPrefix(fact, "shares_outstanding_class_"); isClass {
			options.Set = map[importer.Field]string{"class": class}
			key, fact = file+" "+class, "shares_outstanding"
		}
		if byFile[key] == nil {
			if byFile[key], err = importFiling(ctx, filepath.Join(folder, file), options); err != nil {
				return Score{}, err
			}
		}
		if !slices.Contains(unstated, fact) {
			score.compare(key+" "+fact, byFile[key][fact], row["value"])
		}
	}
	return score, nil
}

// everyCompany takes a company's name for its id, so that every stake gives an event.
type everyCompany struct{}

func (everyCompany) Find(name string) events.SecurityID { return events.SecurityID(name) }

// importFiling returns what a file's events say, in the answers' words.
func importFiling(ctx context.Context, path string, options filings.Options) (map[string]string, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	im, err := filings.New(options)
	if err != nil {
		return nil, err
	}
	var faults error
	im.OnFault = func(fault error) { faults = errors.Join(faults, fault) }
	im.Import(ctx, path, io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content))))
	var out bytes.Buffer
	if err := im.Finish(&out); err != nil || faults != nil {
		return nil, errors.Join(err, faults)
	}
	facts, counts := map[string]string{"cusip": "000000000"}, map[string]events.Shares{"locked_in_total": 0}
	for line := range bytes.Lines(out.Bytes()) {
		e, rejection := events.Decode(line)
		if rejection != nil {
			return nil, rejection
		}
		if facts["security"] == "" {
			describeFiling(e, facts)
		}
		switch data := e.Data.(type) {
		case *events.RegisterReported:
			countRegister(data, counts)
		case *events.HoldingChanged:
			counts["position"], counts["balance"] = data.Shares, data.Shares
			counts["stakes_in_other_companies"]++
		case *events.SharesChanged:
			counts["shares_outstanding"] = data.Shares
		case *events.LockupStarted:
			counts["locked_in_total"] += data.Shares
		case *events.FOLChanged:
			facts["foreign_limit"] = data.Limit.String()
		case *events.ForeignHoldingReported:
			facts["foreign_held"] = data.Held.String()
		}
	}
	for fact, count := range counts {
		facts[fact] = strconv.FormatInt(int64(count), 10)
	}
	return facts, nil
}

func describeFiling(e *events.Event, facts map[string]string) {
	facts["security"], facts["effective_date"], facts["filing_date"] = e.Subject, e.Effective.String(), e.Time.Format(time.DateOnly)
	for fact, attribute := range map[string]string{"issuer_cik": "issuercik", "cusip": "cusip", "isin": "isin"} {
		var text string
		if json.Unmarshal(e.Extensions[attribute], &text) == nil {
			facts[fact] = text
		}
	}
}

func countRegister(r *events.RegisterReported, counts map[string]events.Shares) {
	by := map[events.Category]events.Shares{}
	var largest []events.Shares
	var issuer events.HolderID // its lines come before the cross-held ones
	for _, h := range r.Holdings {
		by[h.Category] += h.Shares
		if h.Category != events.Treasury {
			largest = append(largest, h.Shares)
			continue
		}
		name, _, _ := strings.Cut(string(h.Holder), " (")
		if issuer = cmp.Or(issuer, events.HolderID(name)); issuer == events.HolderID(name) {
			counts["treasury"] += h.Shares
		}
	}
	slices.Sort(largest)
	for _, shares := range largest[max(0, len(largest)-10):] {
		counts["top_ten_lines"]++
		counts["top_ten_total"] += shares
	}
	counts["shares_in_issue"] = *r.Shares
	counts["treasury_and_cross_held"] = by[events.Treasury]
	counts["directors_total"] = by[events.Director]
	counts["promoters_total"] = by[events.Founder]
	counts["depository_total"] = by[events.Depository]
	counts["employee_trusts_total"] = by[events.EmployeePlan]
	counts["public_total"] = *r.Shares - by[events.Founder] - by[events.Depository] - by[events.EmployeePlan]
}
