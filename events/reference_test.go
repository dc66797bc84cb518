package events

import (
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	quotedName = regexp.MustCompile("`([^`]+)`")
	inBrackets = regexp.MustCompile(`\[[^\]]*\]`)
	namedPart  = regexp.MustCompile(`\bAn? [a-z-]+`)
)

// A reference is the text of docs/events.md.
type reference string

func readReference(t *testing.T) reference {
	t.Helper()
	text, err := os.ReadFile("../docs/events.md")
	if err != nil {
		t.Fatal(err)
	}
	return reference(text)
}

// fieldsIn lists the fields that a cell names, an optional one with a question mark, with those of a part such as "A holding".
func (r reference) fieldsIn(cell string) (fields []string) {
	optional := strings.Join(inBrackets.FindAllString(cell, -1), "")
	for _, name := range quotedName.FindAllStringSubmatch(cell, -1) {
		if strings.Contains(optional, name[0]) {
			name[1] += "?"
		}
		fields = append(fields, name[1])
	}
	for _, part := range namedPart.FindAllString(cell, -1) {
		fields = append(fields, r.fieldsUnder("#### "+part)...)
		if part == "A listing" {
			fields = append(fields, r.fieldsIn("A profile")...)
		}
	}
	return fields
}

// fieldsUnder reads the first column of the first table under a heading.
func (r reference) fieldsUnder(heading string) (fields []string) {
	_, section, _ := strings.Cut(string(r), "\n"+heading+"\n")
	_, table, _ := strings.Cut(section, "| --- |\n")
	table, _, _ = strings.Cut(table, "\n\n")
	for row := range strings.Lines(table) {
		fields = append(fields, r.fieldsIn(strings.Split(row, "|")[1])...)
	}
	return fields
}

func wantFields(t *testing.T, of string, documented []string, s *shape) {
	t.Helper()
	var want []string
	for _, f := range s.fields {
		want = append(want, f.name)
		if !f.required {
			want[len(want)-1] += "?"
		}
	}
	slices.Sort(want)
	slices.Sort(documented)
	if !slices.Equal(documented, want) {
		t.Errorf("docs/events.md gives %s the fields\n%v, but it has\n%v", of, documented, want)
	}
}

func TestTheReferenceGivesEachTypeItsFields(t *testing.T) {
	r := readReference(t)
	for _, typ := range Types() {
		_, row, found := strings.Cut(string(r), "\n| `"+string(typ)+"` |")
		if !found {
			t.Errorf("docs/events.md has no row for %s", typ)
			continue
		}
		cell, _, _ := strings.Cut(row, "|")
		wantFields(t, string(typ), r.fieldsIn(cell), catalogue[typ].shape)
	}
	wantFields(t, "a sale", r.fieldsUnder("#### A sale"), shapeOf(reflect.TypeFor[Sale]()))
	wantFields(t, "an unlisted class", r.fieldsUnder("#### An unlisted class"), shapeOf(reflect.TypeFor[UnlistedClass]()))
}

func namesIn(s *shape) []string {
	names := slices.Clone(s.choices)
	if s.element != nil {
		names = append(names, namesIn(s.element)...)
	}
	for _, f := range s.fields {
		names = append(append(names, f.name), namesIn(f.shape)...)
	}
	return names
}

func TestTheReferenceNamesEveryValueCodeAndNotice(t *testing.T) {
	var names []string
	for _, entry := range catalogue {
		names = append(names, namesIn(entry.shape)...)
	}
	for _, f := range shapeOf(reflect.TypeFor[Change]()).fields {
		names = append(names, f.name)
	}
	// Constants cannot be listed at run time, so they are read from the source.
	for file, typ := range map[string]string{"rejection.go": "Code", "notice.go": "NoticeType"} {
		source, err := os.ReadFile(file)
		constants := regexp.MustCompile(` `+typ+` = "(.+)"`).FindAllStringSubmatch(string(source), -1)
		if err != nil || len(constants) == 0 {
			t.Fatalf("no %s is declared in %s: %v", typ, file, err)
		}
		for _, constant := range constants {
			names = append(names, constant[1])
		}
	}
	r := readReference(t)
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		if !strings.Contains(string(r), "`"+name+"`") {
			t.Errorf("docs/events.md does not name %s", name)
		}
	}
}
