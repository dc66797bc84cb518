// Package progress shows how far a long job has got, on one line of a terminal.
package progress

import (
	"fmt"
	"io"
	"os"
	"time"

	"golang.org/x/term"
)

const (
	redrawEvery = 200 * time.Millisecond
	eraseLine   = "\r\x1b[K"
)

// A Line counts work done. It draws nothing unless it writes to a terminal, nor for a job that ends at once.
// It is not safe for concurrent use.
type Line struct {
	out      io.Writer
	unit     string
	terminal bool
	shown    bool
	count    int
	drawn    time.Time
}

// New returns a line that reads as the count and then unit, such as "12000 events read".
func New(out io.Writer, unit string) *Line {
	file, isFile := out.(*os.File)
	return &Line{out: out, unit: unit, terminal: isFile && term.IsTerminal(int(file.Fd())), drawn: time.Now()}
}

// Add counts n more.
func (l *Line) Add(n int) {
	l.count += n
	if l.terminal && time.Since(l.drawn) >= redrawEvery {
		fmt.Fprintf(l.out, "%s%d %s", eraseLine, l.count, l.unit)
		l.shown, l.drawn = true, time.Now()
	}
}

// Clear erases the line. Call it when the job ends.
func (l *Line) Clear() {
	if l.shown {
		fmt.Fprint(l.out, eraseLine)
		l.shown = false
	}
}

// Write prints a message without mixing it with the line.
func (l *Line) Write(message []byte) (int, error) {
	l.Clear()
	return l.out.Write(message)
}
