package console

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/importer"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/internal/reconcile"
	"github.com/floatbook/floatbook/replay"
)

const (
	maxUploadBytes = 8 << 20
	mostUploads    = 4
	mostFaults     = 20
)

// An upload is a provider's table. Its key is a digest of its name and content.
type upload struct {
	key, name string
	content   []byte
}

// uploads keeps the latest tables in memory, so that a result has an address and can be searched, sorted and paged.
type uploads struct {
	mu     sync.Mutex
	latest []upload
}

func (u *uploads) add(name string, content []byte) (key string) {
	digest := sha256.Sum256(append([]byte(name+"\x00"), content...))
	key = hex.EncodeToString(digest[:16])
	u.mu.Lock()
	defer u.mu.Unlock()
	others := slices.DeleteFunc(u.latest, func(other upload) bool { return other.key == key })
	u.latest = first(slices.Insert(others, 0, upload{key, name, content}), mostUploads)
	return key
}

func (u *uploads) find(key string) (upload, error) {
	u.mu.Lock()
	defer u.mu.Unlock()
	if i := slices.IndexFunc(u.latest, func(other upload) bool { return other.key == key }); i >= 0 {
		return u.latest[i], nil
	}
	return upload{}, &replay.NoAnswerError{Why: fmt.Sprintf("the console keeps only the last %d tables, until it stops; upload this one again", mostUploads)}
}

// takeUpload keeps the form's table, and sends the browser on to the comparison. A form with no table uses its last one again.
func (c *console) takeUpload(v *visit) (*reconcilePage, error) {
	r := v.request
	r.Body = http.MaxBytesReader(nil, r.Body, maxUploadBytes)
	err := r.ParseMultipartForm(maxUploadBytes) // all of it fits in memory, so no file is written
	if _, large := errors.AsType[*http.MaxBytesError](err); large {
		return nil, &query.Error{Code: query.TooLarge, Message: fmt.Sprintf("the table is over %d MiB; compare it with floatbook reconcile", maxUploadBytes>>20)}
	} else if err != nil {
		return nil, badRequest("the form cannot be read: %.200s; send it again from this page", err)
	}
	for _, name := range append([]string{"table", "methodology", "column", "sheet", "unit", "decimal"}, viewParameters...) {
		v.Here = v.Here.With(name, strings.TrimSpace(r.PostFormValue(name)))
	}
	name, content := "the pasted table", []byte(r.PostFormValue("pasted"))
	pasted := len(bytes.TrimSpace(content)) > 0
	file, header, err := r.FormFile("file")
	switch {
	case err == nil && pasted:
		return nil, badRequest("the form has both a file and pasted text; give one of them")
	case err == nil:
		if content, err = io.ReadAll(file); err != nil {
			return nil, err
		}
		v.Here = v.Here.With("table", c.uploads.add(clip(header.Filename, events.MaxNameBytes), content))
	case pasted:
		v.Here = v.Here.With("table", c.uploads.add(name, content))
	case v.Here.Get("table") == "":
		return nil, badRequest("choose a file, or paste a table with its headings")
	}
	v.onward = &v.Here
	return nil, nil
}

// A comparison is an uploaded table, how to read it, and what to hold it against.
type comparison struct {
	query.DayRequest
	Table, WeightColumn, Sheet string
	Unit                       importer.Unit
	Decimal                    importer.DecimalMark
}

// options turns the form's fields into the flags of import that they stand for.
func (c comparison) options() importer.Options {
	flags := importer.Mapping{Sheet: c.Sheet, Decimal: c.Decimal}
	if c.WeightColumn != "" {
		flags.Columns = map[importer.Field]importer.Headings{"weight": {c.WeightColumn}}
	}
	if c.Unit != "" {
		flags.Units = map[importer.Field]importer.Unit{"weight": c.Unit, "free_float": c.Unit, "index_weight": c.Unit}
	}
	return importer.Options{Flags: flags}
}

type reconciliation struct {
	*reconcile.Reconciliation
	// Read says how the table was read, and which rows could not be.
	Read  *importer.ProviderTable
	sheet *sheet[reconcile.Row]
}

// reconciledLayout has the figures for people, then the other columns. A download has the command line's columns instead.
var reconciledLayout = extend(report.ReconciliationForPeople, columnOf(report.Reconciliation, "methodology"),
	columnOf(report.Reconciliation, "cause_code"), columnOf(report.Reconciliation, "name"))

func (c *console) askReconciliation(ctx context.Context, log replay.Source, _ query.Point, request comparison) (*reconciliation, error) {
	kept, err := c.uploads.find(request.Table)
	if err != nil {
		return nil, err
	}
	content := io.NewSectionReader(bytes.NewReader(kept.content), 0, int64(len(kept.content)))
	read, err := importer.ReadProviderTable(ctx, request.options(), kept.name, content, cmp.Or(request.Methodologies...), request.AsOf)
	if err != nil && read != nil && len(read.Faults) > 0 {
		return nil, badRequest("%s; the first fault is %s", err, read.Faults[0])
	} else if err != nil {
		return nil, badRequest("%s", err)
	}
	request.AsOf = read.Day
	answer, err := query.Reconcile.From(ctx, log, query.ReconcileRequest{DayRequest: request.DayRequest, Rows: read.Entries})
	if err != nil {
		return nil, err
	}
	order := []reconcile.Status{reconcile.Break, reconcile.Missing, reconcile.Extra, reconcile.Match}
	slices.SortStableFunc(answer.Rows, func(a, b reconcile.Row) int { return slices.Index(order, a.Status) - slices.Index(order, b.Status) })
	rows := newSheet(reconciledLayout, answer.Rows, "security", "name", "status", "ours", "theirs", "difference", "figure", "cause")
	rows.download = report.Reconciliation
	return &reconciliation{answer, read, rows}, nil
}

// FirstFaults returns as many as a page has room for.
func (r *reconciliation) FirstFaults() []*importer.Fault { return first(r.Read.Faults, mostFaults) }

type reconcilePage struct {
	// File is the name of the table in hand, and Result is nil until it has been compared.
	File   string
	Result *reconciliation
}

func (c *console) showReconciliation(v *visit) (*reconcilePage, error) {
	p := &reconcilePage{}
	request := comparison{
		Table: v.Here.Get("table"), WeightColumn: v.Here.Get("column"), Sheet: v.Here.Get("sheet"),
		Unit: importer.Unit(v.Here.Get("unit")), Decimal: importer.DecimalMark(v.Here.Get("decimal")),
	}
	if request.Table == "" {
		return p, nil
	}
	kept, err := c.uploads.find(request.Table)
	p.File, request.ReadOptions, request.Methodologies = kept.name, v.View, listed[events.Methodology](v.Here, "methodology")
	if err := cmp.Or(err, v.Here.read("as_of", &request.AsOf)); err != nil {
		return p, err
	}
	if p.Result, err = c.reconciliations.get(v, request); err != nil {
		return p, err
	}
	day := p.Result.AsOf.String()
	v.Title = "Reconciliation on " + day
	return p, p.Result.sheet.control(v, table{Label: "Comparison", Search: "Id, name or cause", name: "reconcile-" + day, from: new(v.Here.With("as_of", day))},
		"status", "figure")
}
