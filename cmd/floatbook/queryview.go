package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/sanitize"
	"github.com/floatbook/floatbook/internal/ingest/framing"
	"github.com/floatbook/floatbook/internal/query"
)

// viewFlags say how to read the log: as known when, restated or not, and with which what-ifs.
type viewFlags struct {
	query.ReadOptions
	files      []string
	parameters parametersFlag

	places   []string // of the events in With, as file:line
	rejected bool
}

func (f *viewFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.Var(momentFlag{&f.KnownAt}, "known-at", "use only what was recorded by this time, such as 2024-04-09T07:00:00Z; a date means the end of that day in UTC")
	flags.BoolVar(&f.Restated, "restated", false, "leave out retracted events, and take the rest as if each had come on time")
	flags.StringArrayVar(&f.files, "with", nil, "suppose the events in this `file` too, without storing them (may be repeated)")
	f.parameters.add(cmd)

	values := &f.WhatIf
	flags.StringVar(&values.FOL, "with-fol", "", "what if the foreign ownership limit were this `ratio`, such as 40%, or none")
	flags.StringVar(&values.ForeignHolding, "with-foreign-holding", "", "what if foreigners held this `size`: a percentage or a number of shares")
	flags.StringArrayVar(&values.Stakes, "with-stake", nil, "what if a holder had this stake, as `HOLDER=SIZE` (may be repeated)")
	flags.StringArrayVar(&values.HolderTypes, "with-holder-type", nil, "what if a holder were of this type, as `HOLDER=CATEGORY` (may be repeated)")
	flags.StringArrayVar(&values.LockupExpiries, "with-lockup-expiry", nil, "what if a lock-up ended on this day, as `LOCKUP=DATE` (may be repeated)")
	flags.StringVar((*string)(&values.Security), "with-security", "", "the `security` that the --with-… values are about (default: the one that is selected)")
	flags.Var(dayValue{&values.Effective}, "with-effective", "the day from which the --with-… values hold (default: that of the log's clock)")
}

// dayValue is a flag that sets a day in a request.
type dayValue struct{ *calendar.Day }

func (f dayValue) Set(text string) error { return f.UnmarshalText([]byte(text)) }
func (f dayValue) Type() string          { return "date" }

func (f *viewFlags) read(cmd *cobra.Command) (err error) {
	if f.Parameters, err = f.parameters.overrides(); err != nil {
		return err
	}
	for _, path := range f.files {
		if err := withInput(cmd, path, func(in io.Reader) error { return f.readEvents(cmd, path, in) }); err != nil {
			return err
		}
	}
	return nil
}

// readEvents names the events that are at fault by themselves, since those may not even be JSON that a request can hold.
func (f *viewFlags) readEvents(cmd *cobra.Command, path string, in io.Reader) error {
	frames := framing.NewScanner(in)
	for frames.Scan() {
		frame := frames.Frame()
		place := fmt.Sprintf("%s:%d", path, frame.Line)
		if _, rejection := events.Decode(frame.Text); rejection != nil {
			f.reject(cmd, place, rejection)
		} else {
			f.With, f.places = append(f.With, bytes.Clone(frame.Text)), append(f.places, place)
		}
	}
	if err := frames.Err(); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func (f *viewFlags) reject(cmd *cobra.Command, place string, rejection *events.Rejection) {
	fmt.Fprintln(cmd.ErrOrStderr(), sanitize.Line(place+": "+rejection.Error()))
	f.rejected = true
}

// drop names and leaves out the events that do not fit the log.
func (f *viewFlags) drop(cmd *cobra.Command, rejected []query.RejectedWhatIf) {
	var with []json.RawMessage
	var places []string
	for i, event := range f.With {
		if len(rejected) > 0 && rejected[0].Index == i {
			f.reject(cmd, f.places[i], &rejected[0].Rejection)
			rejected = rejected[1:]
		} else {
			with, places = append(with, event), append(places, f.places[i])
		}
	}
	f.With, f.places = with, places
}

// withInput calls read with a file or, for "-", with standard input.
func withInput(cmd *cobra.Command, path string, read func(io.Reader) error) error {
	if path == "-" {
		return read(cmd.InOrStdin())
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	return read(file)
}
