package parameterfile

import (
	"strings"
	"testing"
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for _, text := range []string{
		"ftse-uk.float_buffer: 2%\n---\nftse-geis.headroom_step: 5%\n---\n",
		"ftse-uk.float_buffer:\u00a02%\nftse-geis:\n\u00a0\u00a0headroom_step: 5%\n",
	} {
		got, err := parse("p.yaml", []byte(text))
		if err != nil || len(got) != 2 || got["ftse-geis.headroom_step"][0].Value != "5%" {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{
		"ftse-uk:\n  float_buffer: 2% # r\xe9vis\xe9\n":             "p.yaml:2: the text is not UTF-8",
		"ftse-uk:\n\tfloat_buffer: 2%\n":                            "not tabs",
		"ftse-uk.float_buffer: 2%\n---\nftse-uk.float_buffer: 1%\n": "p.yaml:3: ftse-uk.float_buffer is given twice",
	} {
		if _, err := parse("p.yaml", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
