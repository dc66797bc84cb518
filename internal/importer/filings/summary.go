package filings

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/importer"
)

const mostExamples = 3

var notFilings = importer.Note{Topic: importer.Skipped, Text: "files that are not filings"}

// notes keep each remark once, with the files that it is about.
type notes struct {
	order   []importer.Note
	files   map[importer.Note][]string
	written map[events.Type]int
}

func (n *notes) add(file string, remarks ...importer.Note) {
	if n.files == nil {
		n.files = map[importer.Note][]string{}
	}
	for _, note := range remarks {
		files := n.files[note]
		if files == nil {
			n.order = append(n.order, note)
		}
		if files == nil || files[len(files)-1] != file {
			n.files[note] = append(files, file)
		}
	}
}

func (n *notes) wrote(kind events.Type) {
	if n.written == nil {
		n.written = map[events.Type]int{}
	}
	n.written[kind]++
}

func firstFew(items []string, total int) string {
	if total <= mostExamples {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:mostExamples], ", "), total-mostExamples)
}

// Summary says what was read, skipped, assumed and written.
func (im *Importer) Summary() []importer.Note {
	var summary []importer.Note
	for _, topic := range []importer.Topic{importer.Read, importer.Skipped, importer.Assumed, importer.Warning} {
		for _, note := range im.notes.order {
			files := im.notes.files[note]
			if note.Topic != topic {
				continue
			}
			if len(im.filings) > 1 || topic == importer.Read || note == notFilings {
				var examples []string
				for _, file := range files[:min(len(files), mostExamples)] {
					examples = append(examples, filepath.Base(file))
				}
				note.Text += ": " + firstFew(examples, len(files))
			}
			summary = append(summary, note)
		}
	}
	var counts []string
	for _, kind := range slices.Sorted(maps.Keys(im.notes.written)) {
		counts = append(counts, fmt.Sprintf("%d %s", im.notes.written[kind], kind))
	}
	if counts == nil {
		counts = []string{"no events"}
	}
	return append(summary, importer.Note{Topic: importer.Wrote, Text: joinWords(counts)})
}
