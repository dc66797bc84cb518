package filings_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/internal/importer/filings"
)

// zipped takes each file's name and then its content.
func zipped(t *testing.T, files ...string) string {
	t.Helper()
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	for i := 0; i < len(files); i += 2 {
		entry, err := w.Create(files[i])
		if err == nil {
			_, err = io.WriteString(entry, files[i+1])
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return archive.String()
}

func gzipped(t *testing.T, content string) string {
	t.Helper()
	var archive bytes.Buffer
	w := gzip.NewWriter(&archive)
	_, err := io.WriteString(w, content)
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return archive.String()
}

func TestHostileFilesAreRefused(t *testing.T) {
	var bomb bytes.Buffer
	w := zip.NewWriter(&bomb)
	_, err := w.CreateRaw(&zip.FileHeader{Name: "a.xml", Method: zip.Deflate, UncompressedSize64: 1 << 40})
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	form := sample(t, "form4.xml")
	for cause, content := range map[string]string{
		"declares entities":         `<!DOCTYPE d [<!ENTITY e SYSTEM "absent.txt">]><ownershipDocument>&e;</ownershipDocument>`,
		"nests over 200 deep":       "<xbrl>" + strings.Repeat("<a>", 1000),
		"over 1000000 elements":     "<xbrl>" + strings.Repeat("<a/>", 1_000_000),
		"a second document":         form + form,
		"the JSON is malformed":     `{"entityName":"","facts":` + strings.Repeat("[", 100_000),
		"over 100 times its size":   bomb.String(),
		"nested over 2 deep":        gzipped(t, zipped(t, "a.zip", zipped(t, "a.xml", form))),
		"the archive is damaged":    zipped(t, "a.xml", form)[:100],
		"nothing in it can be read": zipped(t, "a.txt", "Hello"),
		"not a filing":              "security,shares\nA,1\n",
	} {
		t.Run(cause, func(t *testing.T) { run(t, filings.Options{}, content).wantRefusal(t, cause) })
	}
}

func TestAGoodFilingCountsBesideABadOne(t *testing.T) {
	r := run(t, filings.Options{}, zipped(t, "bad.xml", "<xbrl><", "good.xml", sample(t, "form4.xml")))
	if len(r.events) != 1 || !strings.HasPrefix(r.faults, "file1/bad.xml: line 1") {
		t.Errorf("got %q and %q", r.lines(), r.faults)
	}
}

func FuzzAnyFileGivesEventsOrAFault(f *testing.F) {
	entries, err := os.ReadDir(samples)
	if err != nil {
		f.Fatal(err)
	}
	for _, entry := range entries {
		f.Add(sample(f, entry.Name()))
	}
	f.Fuzz(func(t *testing.T, content string) {
		if r := run(t, filings.Options{Register: true}, content); len(r.events) == 0 && r.faults == "" && !strings.Contains(r.notes, "SEC") {
			t.Errorf("no event, fault or reason: %s", r.notes)
		}
	})
}
