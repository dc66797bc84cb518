package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/ingest/framing"
)

// withEventFiles calls read with the files of events, of which "-" is standard input. A misspelt name fails before any is read.
func withEventFiles(cmd *cobra.Command, paths []string, read func([]io.Reader) error) error {
	var files []io.Reader
	for i, path := range paths {
		in := cmd.InOrStdin()
		if path != "-" {
			file, err := os.Open(path)
			if err != nil {
				return err
			}
			defer file.Close() //nolint:errcheck // it is only read
			in = file
		} else if slices.Contains(paths[:i], path) {
			return usagef("standard input is named twice; name it once")
		}
		in, err := framing.RefuseOtherFiles(in)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		files = append(files, in)
	}
	err := read(files)
	if unread, ok := errors.AsType[*ingest.FileError](err); ok {
		return fmt.Errorf("%s: %w", paths[unread.File], err)
	}
	return err
}
