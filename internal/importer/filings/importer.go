package filings

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/importer"
	"github.com/floatbook/floatbook/internal/importer/holders"
)

// An Importer reads filings, and writes their events when it has them all.
type Importer struct {
	// OnFault is told of each file that gives no events, and why.
	OnFault func(error)

	options Options
	set     settings
	filings []*filing
	faults  int
	notes   notes
}

// New checks the options. Its errors are the user's.
func New(options Options) (*Importer, error) {
	set, err := readSettings(options.Set)
	if err != nil {
		return nil, err
	}
	options.Source = cmp.Or(options.Source, importer.DefaultSource)
	options.Rules = cmp.Or(options.Rules, holders.Builtin())
	return &Importer{OnFault: func(error) {}, options: options, set: set}, nil
}

func (im *Importer) report(name string, err error) {
	if err != nil {
		im.faults++
		im.OnFault(fmt.Errorf("%s: %w", name, err))
	}
}

// Faults counts the files that OnFault was told of.
func (im *Importer) Faults() int { return im.faults }

// Finish writes the events, one a line, in the order in which they became known.
func (im *Importer) Finish(out io.Writer) error {
	issuers := map[string]bool{}
	for _, f := range im.filings {
		issuers[f.issuer.id()] = true
	}
	if im.set.security != "" && len(issuers) > 1 {
		return errors.New("--set security names one security, but the filings are about several companies; list them with --companies")
	}
	slices.SortStableFunc(im.filings, func(a, b *filing) int {
		return cmp.Or(im.timeOf(a).Compare(im.timeOf(b)), cmp.Compare(a.effective, b.effective), compareBool(a.correction, b.correction))
	})
	tickers := im.tickers()
	h := newHistory(im)
	for _, f := range im.filings {
		err := im.settleSubjects(f, tickers)
		if err == nil {
			err = h.add(f)
		}
		if im.report(f.file, err); err == nil {
			im.notes.add(f.file, importer.Note{Topic: importer.Read, Text: f.form})
			im.notes.add(f.file, f.notes...)
		}
	}
	for _, e := range h.events {
		if _, err := out.Write(append(e.line, '\n')); err != nil {
			return err
		}
		im.notes.wrote(e.kind)
	}
	return nil
}

func compareBool(a, b bool) int {
	switch {
	case a == b:
		return 0
	case b:
		return -1
	}
	return 1
}

func (i issuer) id() string { return cmp.Or(i.cik, i.ticker, i.name) }

// timeOf is when a filing became known, and never later than now.
func (im *Importer) timeOf(f *filing) time.Time {
	known := f.filed
	switch {
	case !im.set.time.IsZero():
		return im.set.time
	case im.set.day != 0:
		known = f.market.endOf(im.set.day)
	}
	if now := im.options.Now.Truncate(time.Second); !now.IsZero() && known.After(now) {
		return now
	}
	return known
}

// A classKey is one class of an issuer's shares. With no letter, it is the only class that has a ticker.
type classKey struct{ cik, letter string }

// tickers lets the SEC's filings that have a ticker lend it to those that have only the issuer's CIK.
func (im *Importer) tickers() map[classKey]string {
	tickers := map[classKey]string{}
	learn := func(key classKey, ticker string) {
		if earlier, known := tickers[key]; known && earlier != ticker {
			ticker = ""
		}
		tickers[key] = ticker
	}
	for _, f := range im.filings {
		if f.issuer.cik == "" || f.issuer.ticker == "" {
			continue
		}
		for _, c := range f.classes {
			learn(classKey{f.issuer.cik, ""}, cmp.Or(c.ticker, f.issuer.ticker))
			if c.holding == nil && c.letter != "" { // only a cover page says which class has which ticker
				learn(classKey{f.issuer.cik, c.letter}, cmp.Or(c.ticker, f.issuer.ticker+"."+c.letter))
			}
		}
	}
	return tickers
}

// settleSubjects gives each of a filing's classes its security's id.
func (im *Importer) settleSubjects(f *filing, tickers map[classKey]string) error {
	if wanted := nameKey(im.set.class); wanted != "" && len(f.classes) > 0 {
		f.classes = slices.DeleteFunc(f.classes, func(c class) bool { return c.letter != "" && nameKey(c.letter) != wanted })
		if len(f.classes) == 0 {
			return fmt.Errorf("it says nothing of class %.20s; leave out --set class", im.set.class)
		}
	}
	for i := range f.classes {
		c := &f.classes[i]
		own := c.ticker
		if c.letter != "" && !c.other {
			own = cmp.Or(own, tickers[classKey{f.issuer.cik, c.letter}])
		}
		if c.holding != nil && len(f.classes) > 1 && (own == "" || im.set.security != "") {
			return errors.New("it reports several classes of shares, and does not say which has the ticker; choose one, as with --set class=A")
		}
		c.subject = im.subjectOf(f, c, own, tickers[classKey{f.issuer.cik, ""}])
		if c.subject == "" {
			return errors.New("it has no code or ticker for the company's shares; give one with --set security=ID")
		}
	}
	return nil
}

func (im *Importer) subjectOf(f *filing, c *class, own, issuers string) events.SecurityID {
	listed := func(key string) events.SecurityID {
		if im.options.Companies == nil || key == "" {
			return ""
		}
		return im.options.Companies.Find(key)
	}
	main := cmp.Or(im.set.security, listed(f.issuer.cusip), events.SecurityID(f.issuer.ticker))
	if !c.other {
		main = cmp.Or(main, listed(f.issuer.cik), events.SecurityID(issuers))
	}
	switch alone := len(f.classes) == 1; {
	case im.set.security != "" && (alone || own == f.issuer.ticker && own != ""):
		return main
	case c.ticker != "":
		return events.SecurityID(c.ticker)
	case own != "" && im.set.security == "" && listed(f.issuer.cusip) == "":
		return events.SecurityID(own)
	case main == "":
		main = events.SecurityID(cmp.Or(f.issuer.cusip, f.issuer.cik))
		f.say(importer.Assumed, "with no ticker, the subject is the CUSIP, or else the issuer's CIK (--set security or --companies changes that)")
	}
	if c.holding == nil && c.letter != "" && (len(f.classes) > 1 || f.issuer.ticker != "") {
		f.say(importer.Assumed, "a class with no ticker has the company's id, a point and its letter")
		return main + events.SecurityID("."+c.letter)
	}
	return main
}
