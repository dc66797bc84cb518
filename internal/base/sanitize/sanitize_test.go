package sanitize

import "testing"

func TestLineEscapesControlsAndKeepsLetters(t *testing.T) {
	if got, want := Line("台灣\n\x1b[2J\u202e"), `台灣\n\x1b[2J\u202e`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestCellDisarmsFormulas(t *testing.T) {
	for text, want := range map[string]string{"=1+1": "'=1+1", " @SUM(A1)": "' @SUM(A1)", "0050": "0050", "": "", "A=B": "A=B"} { //nolint:gocritic // the space is the case
		if got := Cell(text); got != want {
			t.Errorf("Cell(%q) = %q, want %q", text, got, want)
		}
	}
}
