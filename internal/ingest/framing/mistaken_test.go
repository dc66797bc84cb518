package framing

import (
	"io"
	"strings"
	"testing"
)

func TestAFileNamedByMistakeIsRefusedWhole(t *testing.T) {
	for text, advice := range map[string]string{
		"Prices\nsecurity;price\nA;1,5\n":     "floatbook import",
		"PK\x03\x04\x14\x00":                  "floatbook import",
		"\x1f\x8b\x08{":                       "unpack it",
		`{"floatbook":"backup","format":1}`:   "floatbook restore",
		"":                                    "",
		"oops\nnot json, this\n":              "",
		"first, a\nnote, so\n" + event("one"): "",
	} {
		file, err := RefuseOtherFiles(strings.NewReader(text))
		if (err != nil) != (advice != "") || err != nil && !strings.Contains(err.Error(), advice) {
			t.Errorf("%q: got %v, want %q", text, err, advice)
		} else if err == nil {
			if passed, _ := io.ReadAll(file); string(passed) != text {
				t.Errorf("%q became %q", text, passed)
			}
		}
	}
}
