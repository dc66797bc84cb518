package framing

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"github.com/floatbook/floatbook/events"
)

func event(id string) string {
	return `{"id":"` + id + `","source":"s","type":"register.reported","subject":"台{","time":"2024-04-09T07:00:00Z",` +
		`"data":{"holdings":[{"holder":"type","category":"director","shares":1},{"holder":"source","category":"nominee","shares":2}]}}`
}

func pretty(text, margin string) string {
	var out bytes.Buffer
	if err := json.Indent(&out, []byte(text), margin, "  "); err != nil {
		panic(err)
	}
	return margin + out.String()
}

// chunks is a reader that gives a few bytes at a time.
type chunks struct {
	io.Reader
	size int
}

func (c chunks) Read(p []byte) (int, error) { return c.Reader.Read(p[:min(len(p), c.size)]) }

func scan(t testing.TB, text string, size int) []Frame {
	t.Helper()
	var frames []Frame
	s := NewScanner(chunks{strings.NewReader(text), size})
	for s.Scan() {
		frames = append(frames, Frame{bytes.Clone(s.Frame().Text), s.Frame().Line})
	}
	if err := s.Err(); err != nil {
		t.Fatal(err)
	}
	return frames
}

// outcomes writes each frame as its line, and its id or the code of its rejection.
func outcomes(frames []Frame) string {
	var all []string
	for _, frame := range frames {
		if e, rejection := events.Decode(frame.Text); rejection != nil {
			all = append(all, fmt.Sprintf("%d:%s", frame.Line, rejection.Code))
		} else {
			all = append(all, fmt.Sprintf("%d:%s", frame.Line, e.ID))
		}
	}
	return strings.Join(all, " ")
}

func lines(all ...string) string { return strings.Join(all, "\n") }

var a, b, c = event("a"), event("b"), event("c")

// A pretty-printed event has 21 lines.
var layouts = map[string]struct{ text, want string }{
	"lines":                 {lines(a, b, ""), "1:a 2:b"},
	"blank lines":           {lines("", a, " \t", "", b), "2:a 5:b"},
	"CRLF":                  {a + "\r\n\r\n" + b + "\r\n", "1:a 3:b"},
	"CR":                    {a + "\r\r" + b + "\r", "1:a 3:b"},
	"joined files":          {"\ufeff" + a + "\n\ufeff" + b, "1:a 2:b"},
	"array on a line":       {"[" + a + "," + b + "]", "1:a 1:b"},
	"array of lines":        {lines("[", a+",", b, "]", "["+c+"]"), "2:a 3:b 5:c"},
	"empty array":           {" [ ] ", ""},
	"pretty":                {lines(pretty(a, ""), pretty(b, "")), "1:a 22:b"},
	"pretty array":          {pretty("["+a+","+b+"]", ""), "2:a 23:b"},
	"holders at the margin": {strings.ReplaceAll(a, `{"holder"`, "\n"+`{"holder"`) + "\n" + b, "1:a 4:b"},
	"prose":                 {lines(a, "not, an event", b), "1:a 2:broken-json 3:b"},
	"text after an event":   {lines(a+" oops", b), "1:broken-json 2:b"},
	"number in an array":    {"[" + a + ",7," + b + "]", "1:a 1:wrong-type 1:b"},
	"unclosed array":        {lines("[", a+",", b), "2:a 3:b 3:broken-json"},
	"array cut in an event": {lines("["+a+","+b[:20], "["+c+"]"), "1:a 1:broken-json 2:c"},
	"deep line":             {lines(a, strings.Repeat("[", 5000), b), "1:a 2:too-deep 3:b"},
	"deep object":           {lines(a, strings.Repeat(`{"a":`, 5000), b), "1:a 2:too-deep 3:b"},
	"two cut lines":         {lines(`{"id":"x"`, `{"id":"y"`, a), "1:broken-json 2:broken-json 3:a"},
	"code page":             {lines(strings.Replace(a, "台", "\xa5\x78", 1), b), "1:encoding 2:b"},
}

func TestLayouts(t *testing.T) {
	for name, layout := range layouts {
		for _, size := range []int{1, 7, 1 << 20} {
			if got := outcomes(scan(t, layout.text, size)); got != layout.want {
				t.Errorf("%s in reads of %d: got %s, want %s", name, size, got, layout.want)
			}
		}
	}
}

func TestUTF16WithAndWithoutItsMark(t *testing.T) {
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		for _, mark := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
			text, err := unicode.UTF16(order, mark).NewEncoder().String(a + "\r\n\r\n" + b)
			if got := outcomes(scan(t, text, 3)); err != nil || got != "1:a 3:b" {
				t.Errorf("order %v, mark %v: got %s, %v", order, mark, got, err)
			}
		}
	}
}

func TestAnEventCutAnywhereSparesTheNext(t *testing.T) {
	for name, layout := range map[string]struct{ before, cut, after string }{
		"lines":          {a, b, c},
		"array of lines": {"[" + a + ",", b, c + "]"},
		"pretty":         {pretty(a, ""), pretty(b, ""), pretty(c, "")},
		"pretty array":   {"[\n" + pretty(a, "  ") + ",", pretty(b, "  "), pretty(c, "  ") + "\n]"},
	} {
		for size := strings.Index(layout.cut, "{") + 1; size < len(layout.cut); size++ {
			text := lines(layout.before, layout.cut[:size], layout.after)
			got := strings.Fields(outcomes(scan(t, text, 64)))
			want := fmt.Sprintf("%d:c", 1+strings.Count(text[:len(text)-len(layout.after)], "\n"))
			if len(got) != 3 || !strings.HasSuffix(got[0], ":a") || got[2] != want {
				t.Fatalf("%s cut at %d: got %v, want a, a rejection and %s", name, size, got, want)
			}
		}
	}
}

func TestAnOversizedEventSparesItsNeighbours(t *testing.T) {
	huge := event(strings.Repeat("x", 2*events.MaxEventBytes))
	for name, layout := range map[string]struct{ text, want string }{
		"lines":           {lines(a, huge, b), "1:a 2:too-large 3:b"},
		"array on a line": {"[" + a + "," + huge + "," + b + "]", "1:a 1:too-large 1:b"},
		"pretty":          {lines(pretty(huge, ""), pretty(b, "")), "1:too-large 22:b"},
		"after a cut one": {lines(`{"id":"x",`, huge, b), "1:broken-json 2:too-large 3:b"},
		"last":            {lines(a, huge), "1:a 2:too-large"},
	} {
		if got := outcomes(scan(t, layout.text, 4096)); got != layout.want {
			t.Errorf("%s: got %s, want %s", name, got, layout.want)
		}
		sameAsSplit(t, layout.text, 4096)
	}
}

// Each of these would take hours if a frame were walked again for every small read.
func TestHostileShapesInSmallReads(t *testing.T) {
	const size = 2 << 20
	for _, text := range []string{
		"[" + strings.Repeat(" ", size) + "]",
		"{" + strings.Repeat("\n", size) + "}",
		"{\n" + strings.Repeat(" ", size) + "}",
		"{\n}" + strings.Repeat(" ", size),
		strings.Repeat("[", size),
		"{\n{" + strings.Repeat(`"source"`, size/8),
	} {
		if got := outcomes(scan(t, lines(text, a), 2)); !strings.HasSuffix(got, ":a") {
			t.Errorf("after %.12q: got %s", text, got)
		}
	}
}

func TestAReadErrorIsReported(t *testing.T) {
	s := NewScanner(io.MultiReader(strings.NewReader(a+"\n"), iotest.ErrReader(io.ErrClosedPipe)))
	if !s.Scan() || s.Scan() || s.Err() == nil {
		t.Errorf("want one event and then the error, got %v", s.Err())
	}
}

func TestSplitLosesNoMessage(t *testing.T) {
	for _, message := range []string{"", " \n", ",", "\ufeff"} {
		if frames, _ := Split([]byte(message)); len(frames) != 1 {
			t.Errorf("%q gives %d frames, want one to reject", message, len(frames))
		}
	}
	long := "[" + strings.Repeat("{},", MaxMessageEvents) + "{}]"
	if _, rejection := Split([]byte(long)); rejection == nil || rejection.Code != events.CodeTooLarge {
		t.Errorf("an array past the limit gives %v", rejection)
	}
}

func sameAsSplit(t testing.TB, text string, size int) {
	t.Helper()
	frames := scan(t, text, size)
	whole, rejection := Split([]byte(text))
	if rejection != nil || len(frames) == 0 && len(whole) == 1 && string(whole[0]) == text {
		return
	}
	if !slices.EqualFunc(frames, whole, func(f Frame, text []byte) bool { return bytes.Equal(f.Text, text) }) {
		t.Fatalf("in reads of %d: %.200v, but as one message: %.200q", size, frames, whole)
	}
	byLine := strings.Split(text, "\n")
	for _, frame := range frames {
		if start, _, _ := strings.Cut(string(frame.Text), "\n"); start != "[" && !strings.Contains(byLine[frame.Line-1], start) {
			t.Fatalf("%.40q is not on line %d", frame.Text, frame.Line)
		}
	}
}

func FuzzScannerInSmallReadsEqualsSplit(f *testing.F) {
	for _, layout := range layouts {
		f.Add(layout.text[:min(len(layout.text), 1000)], uint8(0))
	}
	f.Fuzz(func(t *testing.T, text string, size uint8) {
		text = "  " + strings.ReplaceAll(text, "\r", "\n") // the spaces keep it from being taken for UTF-16
		sameAsSplit(t, text, int(size)+1)
		var items []json.RawMessage
		if json.Unmarshal([]byte(text), &items) == nil && items != nil && !strings.Contains(text, "\n") {
			if frames := scan(t, text, int(size)+1); len(frames) != len(items) {
				t.Fatalf("an array of %d gives %d frames", len(items), len(frames))
			}
		}
	})
}

func BenchmarkScanLines(bench *testing.B) {
	text := strings.Repeat(strings.ReplaceAll(a, "台{", "AAA")+"\n", 10_000)
	bench.SetBytes(int64(len(text)))
	for bench.Loop() {
		for s := NewScanner(strings.NewReader(text)); s.Scan(); {
			_ = s.Frame()
		}
	}
}
