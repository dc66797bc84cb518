package main

import (
	"bufio"
	"cmp"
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
		if info, err := os.Stat(name); name != "-" && err == nil && info.IsDir() {
			im.ImportFolder(ctx, name)
		} else if err := inputs.With(name, func(shown string, file *io.SectionReader) error {
			im.Import(ctx, shown, file)
			return nil
		}); err != nil {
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

// filingOptions reads the files that the flags name.
func (f *importFlags) filingOptions(command *cobra.Command, inputs *tables.Inputs) (filings.Options, error) {
	options := filings.Options{Source: f.options.Source, Set: f.options.Flags.Set, Register: f.options.Register, Now: f.options.Now}
	var err error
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
