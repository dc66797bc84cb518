package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/progress"
	"github.com/floatbook/floatbook/internal/base/sanitize"
	"github.com/floatbook/floatbook/internal/importer"
	"github.com/floatbook/floatbook/internal/importer/filings"
	"github.com/floatbook/floatbook/internal/importer/tables"
)

type importFlags struct {
	options                             importer.Options
	maps, sets, units, categories       []string
	mapping, save, calendar, registered string
	companies                           string
	holders, holderRules                string
}

func newImport() *cobra.Command { return new(importFlags).command() }

func (f *importFlags) command() *cobra.Command {
	command := &cobra.Command{
		Use:   "import FILE... --as KIND",
		Short: "Turn tables into events",
		Long: `Read CSV, TSV, xlsx, JSON and HTML tables, plain or gzipped, and print their events,
one a line. Save them for "load", or pipe them into "publish -" or a query's
"--events -". A FILE of "-" is standard input.

  KIND        needs, beside security and date
  securities  methodologies, calendar, country, shares, and free_float or holdings
  register    holder, and shares or percent; it may have category, shares_in_issue
  holdings    as a register, but each row changes one holder and leaves the others
  floats      free_float
  shares      shares (those in issue)
  foreign     limit or limit_shares, or held, or shares (those that foreigners hold)
  lockups     shares or percent; it may have holder, lockup, expires
  splits      new and old, or a ratio such as 2:1 or 1-for-10
  dividends   amount, currency; the date is the ex-date
  fx          currency (in place of security), and usd or per_usd
  prices      price, currency; it may have volume
  calendar    calendar (in place of security); each date is a closed day
  filing      no table, but EDINET, Indian or SEC filings, or folders or zips of them
  holders     holder (in place of security), category; it may have flags, group, aliases
  TYPE        any event type, such as rights.issued, with its fields as columns

A column with one of these names, or that of any field of the event, needs no
--map. The tables of twse, krx and ksei are recognised by their columns.

Ids come from the content, so importing a file again changes nothing. A bad row
is named, and the rest are imported. If a file could mean two things, the import
stops and names the flag that settles it.`,
		Example: `  floatbook import limits.csv --as foreign | floatbook publish -
  floatbook import closes.xlsx --as prices --map security=RIC --set currency=GBX
  floatbook import ksei.csv --as register --derive-shares --register |
    floatbook replay --events - --as-of 2026-02-27`,
		Args: func(_ *cobra.Command, files []string) error {
			if len(files) == 0 {
				return usagef(`name a file to import, or "-" for standard input`)
			}
			return nil
		},
		RunE: f.run,
	}
	flags := command.Flags()
	given := &f.options.Flags
	flags.SortFlags = false
	flags.StringVar((*string)(&f.options.Kind), "as", "", "the `KIND` of table")
	flags.StringArrayVar(&f.maps, "map", nil, "read a field from a column: `FIELD=COLUMN`")
	flags.StringArrayVar(&f.sets, "set", nil, "supply what the file lacks: `FIELD=VALUE`")
	flags.StringArrayVar(&given.Where, "where", nil, "keep only the rows with `COLUMN=VALUE`, or those with COLUMN!=VALUE")
	flags.StringVar(&given.Zone, "zone", "", "the `NAME` of the exchange's time zone, such as Asia/Kolkata")
	flags.StringArrayVar(&f.categories, "category", nil, "give a holder type its category: `TYPE=CATEGORY`")
	flags.StringVar(&f.holders, "holders", "", "type holders by the list in `FILE`, with columns holder and category")
	flags.StringVar(&f.holderRules, "holder-rules", "", holderRulesUsage)
	flags.StringVar(&f.mapping, "mapping", "", "a saved mapping's `FILE`, or twse, krx or ksei")
	flags.StringVar(&f.save, "save-mapping", "", "write the mapping that was used to `FILE`")
	flags.BoolVar(&f.options.Register, "register", false, "also register the securities that the table mentions")
	flags.StringVar(&f.registered, "registered", "", "do not register those in `FILE`: earlier events, or replay's CSV")
	flags.StringVar(&f.companies, "companies", "", "for filings, a `FILE` that lists securities by name, CUSIP or CIK")
	flags.StringVar(&f.calendar, "calendar", "", "define the exchange's calendar first, from a `FILE` of closed days")
	flags.BoolVar(&f.options.TradingDays, "trading-days", false, "read a calendar's dates as the days on which the exchange is open")
	flags.BoolVar(&f.options.DeriveShares, "derive-shares", false, "work out the shares in issue from a register's percentages")
	flags.StringVar(&given.Encoding, "encoding", "", "the `NAME` of a code page: big5, cp949, shift-jis, windows-1251, ...")
	flags.StringVar(&given.Sheet, "sheet", "", "the `NAME` or number of the sheet or table")
	flags.StringVar((*string)(&given.Decimal), "decimal", "", "the decimal `MARK`: point or comma")
	flags.StringVar((*string)(&given.Dates), "dates", "", "the `ORDER` of dates: dmy, mdy or ymd")
	flags.StringArrayVar(&f.units, "unit", nil, "`FIELD=UNIT`: percent or fraction; ones, thousands, lakhs, millions, ...")
	flags.IntVar(&given.CodeDigits, "code-digits", 0, "restore leading zeros to codes of fewer than `N` digits")
	flags.StringVar(&f.options.Source, "source", importer.DefaultSource, "the `NAME` of the events' source")
	_ = command.RegisterFlagCompletionFunc("as", func(*cobra.Command, []string, string) (kinds []string, _ cobra.ShellCompDirective) {
		for _, kind := range importer.Kinds() {
			kinds = append(kinds, string(kind))
		}
		return kinds, cobra.ShellCompDirectiveNoFileComp
	}) // the flag exists
	return command
}

func importPairs[K, V ~string](flag string, pairs []string, fault *error) map[K]V {
	given := map[K]V{}
	for _, pair := range pairs {
		name, value, found := strings.Cut(pair, "=")
		key := K(strings.TrimSpace(name))
		if _, twice := given[key]; twice {
			*fault = fmt.Errorf("%s gives %.40q twice; keep one", flag, name)
		} else if !found || key == "" {
			*fault = fmt.Errorf("%s is %.40q; write a name, = and a value", flag, pair)
		}
		given[key] = V(value)
	}
	return given
}

func (f *importFlags) parse() (err error) {
	given := &f.options.Flags
	given.Set = importPairs[importer.Field, string]("--set", f.sets, &err)
	given.Units = importPairs[importer.Field, importer.Unit]("--unit", f.units, &err)
	given.Categories = importPairs[string, events.Category]("--category", f.categories, &err)
	given.Columns = map[importer.Field]importer.Headings{}
	for field, heading := range importPairs[importer.Field, string]("--map", f.maps, &err) {
		given.Columns[field] = importer.Headings{heading}
	}
	if err == nil && f.mapping != "" {
		f.options.Mapping, err = importer.LoadMapping(f.mapping)
	}
	if err == nil {
		f.options.HolderRules, err = loadHolderRules(f.holderRules)
	}
	f.options.Register = f.options.Register || f.registered != "" && f.options.Kind != importer.Securities
	f.options.Now = time.Now()
	return err
}

func (f *importFlags) run(command *cobra.Command, names []string) error {
	if err := f.parse(); err != nil {
		return usagef("%s", sanitize.Line(err.Error()))
	}
	if f.options.Kind == filings.Kind {
		return f.runFilings(command, names)
	}
	var terms map[importer.Field]string
	if f.calendar != "" {
		terms = importer.SplitTerms(f.options.Flags.Set)
	}
	out := bufio.NewWriterSize(command.OutOrStdout(), 64<<10)
	im, err := importer.New(f.options, out)
	if err != nil {
		return usagef("%s", sanitize.Line(err.Error()))
	}
	surveyed, converted := progress.New(command.ErrOrStderr(), "rows checked"), progress.New(command.ErrOrStderr(), "rows imported")
	say := func(text string) {
		surveyed.Clear()
		fmt.Fprintln(converted, sanitize.Line(text))
	}
	im.OnSurveyed, im.OnConverted = func() { surveyed.Add(1) }, func() { converted.Add(1) }
	im.OnFault = func(fault *importer.Fault) { say(fault.Error()) }

	inputs := tables.NewInputs(command.InOrStdin())
	defer inputs.Close()
	ctx := command.Context()
	stopped := 0
	if err := f.prepare(ctx, im, inputs, names[0], terms); err != nil {
		return err
	}
	for _, name := range names {
		err := inputs.With(name, func(shown string, file *io.SectionReader) error { return im.Import(ctx, shown, file) })
		if ctx.Err() != nil {
			return errors.New("the import was interrupted")
		} else if err != nil {
			stopped++
			say("floatbook: " + err.Error())
		}
	}
	if stopped == len(names) {
		return errReported
	}
	if err := cmp.Or(im.Finish(), out.Flush()); err != nil {
		return err
	}
	for _, note := range im.Summary() {
		say(fmt.Sprintf("%-8s %s", note.Topic, note.Text))
	}
	if f.save != "" {
		err = saveMapping(im.Used(), f.save)
	}
	if err == nil && stopped+im.BadRows() > 0 {
		return errReported
	}
	return err
}

// prepare reads the files of --holders, --registered and --calendar.
func (f *importFlags) prepare(ctx context.Context, im *importer.Importer, inputs *tables.Inputs, first string, terms map[importer.Field]string) error {
	if f.holders != "" {
		err := inputs.With(f.holders, func(shown string, file *io.SectionReader) (err error) {
			im.HolderList, err = importer.ReadHolderList(ctx, shown, file)
			return err
		})
		if err != nil {
			return err
		}
	}
	if f.registered != "" {
		err := inputs.With(f.registered, func(shown string, file *io.SectionReader) (err error) {
			if im.Registered, err = importer.ReadRegistered(file); err != nil {
				return fmt.Errorf("%s: %w", shown, err)
			}
			im.Ended = importer.ReadEnded(file)
			return nil
		})
		if err != nil {
			return err
		}
	}
	if f.calendar == "" {
		return nil
	}
	return inputs.With(first, func(_ string, table *io.SectionReader) error {
		return inputs.With(f.calendar, func(shown string, days *io.SectionReader) error {
			return im.ImportCalendar(ctx, shown, days, terms, im.ExchangeOf(table))
		})
	})
}

// saveMapping does not replace a file that is no mapping, such as the table itself.
func saveMapping(mapping importer.Mapping, path string) error {
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		if _, err := importer.LoadMapping(path); err != nil {
			return fmt.Errorf("%s exists and is not a mapping; give --save-mapping another name", path)
		}
	}
	text, err := mapping.Encode()
	if err != nil {
		return err
	}
	return os.WriteFile(path, text, 0o644)
}
