package framing

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"
)

var otherFiles = []struct{ start, advice string }{
	{"\x1f\x8b", `this is compressed with gzip; unpack it, or if it is a backup use "floatbook restore"`},
	{"PK\x03\x04", `this is a workbook or a zip archive; "floatbook import" makes events of a table`},
	{`{"floatbook":"backup"`, `this is a backup; "floatbook restore" makes a data folder of it`},
}

// RefuseOtherFiles passes a file on, unless its start shows that it was named by mistake.
// Each line of such a file would be rejected, and the log keeps rejections for ever.
func RefuseOtherFiles(file io.Reader) (io.Reader, error) {
	buffered := bufio.NewReader(file)
	if _, err := buffered.Peek(1); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	head, _ := buffered.Peek(buffered.Buffered()) // no more, for a pipe may be slow
	for _, other := range otherFiles {
		if bytes.HasPrefix(head, []byte(other.start)) {
			return nil, errors.New(other.advice)
		}
	}
	rows := slices.DeleteFunc(bytes.Split(head, []byte("\n")), func(line []byte) bool { return !bytes.ContainsAny(line, ",;\t|") })
	if len(rows) > 1 && !bytes.Contains(head, []byte(`{`)) {
		return nil, errors.New(`this is a table; "floatbook import" makes events of it`)
	}
	return buffered, nil
}
