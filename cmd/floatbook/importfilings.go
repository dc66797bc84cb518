package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/floatbook/floatbook/internal/base/sanitize"
	"github.com/floatbook/floatbook/internal/importer"
	"github.com/floatbook/floatbook/internal/importer/filings"
	"github.com/floatbook/floatbook/internal/importer/tables"
)

// filingFlags are the flags of import that apply to filings. The others describe a table.
var filingFlags = []string{"as", "set", "register", "registered", "companies", "holders", "holder-rules", "source"}

func (f *importFlags) runFilings(command *cobra.Command, names []string) error {
	var idle error
	command.LocalNonPersistentFlags().VisitAll(func(flag *pflag.Flag) {
		if flag.Changed && !slices.Contains(filingFlags, flag.Name) {
			idle = usagef("--%s is for tables; leave it out for a filing", flag.Name)
		}
	})
	if idle != nil {
		return idle
	}
	inputs := tables.NewInputs(command.InOrStdin())
	defer inputs.Close()
	options, err := f.filingOptions(command, inputs)
	if err != nil {
		return err
	}
	im, err := filings.New(options)
	if err != nil {
		return usagef("%s", sanitize.Line(err.Error()))
	}
	say := func(text string) { fmt.Fprintln(command.ErrOrStderr(), sanitize.Line(text)) }
	im.OnFault = func(err error) { say("floatbook: " + err.Error()) }

	ctx, unopened := command.Context(), false
	for _, name := range names {
		if err := readFilings(ctx, im, inputs, name); err != nil {
			unopened = true
			im.OnFault(err)
		}
		if ctx.Err() != nil {
			return errors.New("the import was interrupted")
		}
	}
	out := bufio.NewWriter(command.OutOrStdout())
	if err := cmp.Or(im.Finish(out), out.Flush()); err != nil {
		return err
	}
	for _, note := range im.Summary() {
		say(fmt.Sprintf("%-8s %s", note.Topic, note.Text))
	}
	if unopened || im.Faults() > 0 {
		return errReported
	}
	return nil
}

// readFilings returns an error only if it cannot open what is named. The importer reports the rest.
func readFilings(ctx context.Context, im *filings.Importer, inputs *tables.Inputs, name string) error {
	if info, err := os.Stat(name); name != "-" && err == nil && info.IsDir() {
		im.ImportFolder(ctx, name)
		return nil
	}
	return inputs.With(name, func(shown string, file *io.SectionReader) error {
		im.Import(ctx, shown, file)
		return nil
	})
}

// filingOptions reads the files that the flags name.
func (f *importFlags) filingOptions(command *cobra.Command, inputs *tables.Inputs) (filings.Options, error) {
	given := f.options
	options := filings.Options{Source: given.Source, Set: given.Flags.Set, Register: given.Register, Rules: given.HolderRules, Now: given.Now}
	var err error
	if f.holders != "" {
		err = inputs.With(f.holders, func(shown string, file *io.SectionReader) (err error) {
			options.Holders, err = importer.ReadHolderList(command.Context(), shown, file)
			return err
		})
	}
	read := func(name string, use func(*io.SectionReader) error) {
		if name == "" || err != nil {
			return
		}
		err = inputs.With(name, func(shown string, file *io.SectionReader) error {
			if err := use(file); err != nil {
				return fmt.Errorf("%s: %w", shown, err)
			}
			return nil
		})
	}
	read(f.registered, func(file *io.SectionReader) (err error) {
		options.Registered, err = importer.ReadRegistered(file)
		return err
	})
	read(f.companies, func(file *io.SectionReader) (err error) {
		options.Companies, err = filings.ReadCompanies(file)
		return err
	})
	return options, err
}
