package importer

import (
	"bytes"
	"cmp"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"

	"go.yaml.in/yaml/v3"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/suggest"
)

// A Mapping says how to read one publisher's table. Flags make one too.
type Mapping struct {
	Name       string                     `yaml:"-"`
	Title      string                     `yaml:"title,omitempty"`
	Kinds      []Kind                     `yaml:"kinds,omitempty,flow"`
	Columns    map[Field]Headings         `yaml:"columns,omitempty"`
	Set        map[Field]string           `yaml:"set,omitempty"`
	Units      map[Field]Unit             `yaml:"units,omitempty"`
	Categories map[string]events.Category `yaml:"categories,omitempty"`
	CodeDigits int                        `yaml:"code_digits,omitempty"` // restores the zeros that a spreadsheet dropped
	Decimal    DecimalMark                `yaml:"decimal,omitempty"`
	Dates      DateOrder                  `yaml:"dates,omitempty"`
	Encoding   string                     `yaml:"encoding,omitempty"`
	Sheet      string                     `yaml:"sheet,omitempty"`
	Zone       string                     `yaml:"zone,omitempty"`
	Where      []string                   `yaml:"where,omitempty"`
	NotShares  []string                   `yaml:"not_shares,omitempty,flow"` // how the codes of funds and bonds begin
}

// Headings are the names under which a column may stand, written as one name or a list.
type Headings []string

// UnmarshalYAML implements yaml.Unmarshaler.
func (h *Headings) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind == yaml.ScalarNode {
		*h = Headings{node.Value}
		return nil
	}
	return node.Decode((*[]string)(h))
}

// MarshalYAML implements yaml.Marshaler.
func (h Headings) MarshalYAML() (any, error) {
	if len(h) == 1 {
		return h[0], nil
	}
	return []string(h), nil
}

//go:embed mappings/*.yaml
var shippedFiles embed.FS

// Shipped returns the mappings built into the binary, by name. Callers must not modify them.
func Shipped() []Mapping { return shipped() }

var shipped = sync.OnceValue(func() []Mapping {
	var all []Mapping
	paths, _ := fs.Glob(shippedFiles, "mappings/*.yaml") // the pattern is well formed
	for _, path := range paths {
		text, _ := shippedFiles.ReadFile(path) // it has just been listed
		mapping, err := parseMapping(strings.TrimSuffix(strings.TrimPrefix(path, "mappings/"), ".yaml"), text)
		if err != nil {
			panic(err)
		}
		all = append(all, mapping)
	}
	return all
})

const maxMappingBytes = 1 << 20

// LoadMapping returns a shipped mapping by its name, or else reads a file.
func LoadMapping(name string) (Mapping, error) {
	var names []string
	for _, mapping := range Shipped() {
		names = append(names, mapping.Name)
		if strings.EqualFold(mapping.Name, name) {
			return mapping, nil
		}
	}
	file, err := os.Open(name)
	if errors.Is(err, fs.ErrNotExist) {
		return Mapping{}, fmt.Errorf("--mapping %s is neither a file nor built in; %s", name, suggest.Hint(name, names))
	} else if err != nil {
		return Mapping{}, err
	}
	text, err := io.ReadAll(io.LimitReader(file, maxMappingBytes+1))
	if err = errors.Join(err, file.Close()); err != nil {
		return Mapping{}, err
	}
	if len(text) > maxMappingBytes {
		return Mapping{}, fmt.Errorf("%s is over 1 MiB; is it a mapping?", name)
	}
	return parseMapping(name, text)
}

func parseMapping(name string, text []byte) (Mapping, error) {
	mapping := Mapping{Name: name}
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	decoder.KnownFields(true)
	if err := decoder.Decode(&mapping); err != nil {
		return Mapping{}, fmt.Errorf("%s is not a mapping: %s; --save-mapping writes one to start from", name, strings.Join(strings.Fields(err.Error()), " "))
	}
	return mapping, nil
}

// Encode writes the mapping for another day's file, and so without a date.
func (m Mapping) Encode() ([]byte, error) {
	m.Set = maps.Clone(m.Set)
	for _, name := range anyDate {
		delete(m.Set, name)
	}
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	err := errors.Join(encoder.Encode(m), encoder.Close())
	return out.Bytes(), err
}

// over returns base with all that m says in its place.
func (m Mapping) over(base Mapping) Mapping {
	base.Columns = maps.Clone(base.Columns)
	for name, headings := range m.Columns {
		for _, rival := range rivals[name] {
			delete(base.Columns, rival)
		}
		maps.DeleteFunc(base.Columns, func(_ Field, others Headings) bool { return slices.Contains(others, headings[0]) })
	}
	return Mapping{
		Name: base.Name, Title: base.Title, Kinds: base.Kinds,
		Columns: merged(base.Columns, m.Columns), Set: merged(base.Set, m.Set),
		Units: merged(base.Units, m.Units), Categories: merged(base.Categories, m.Categories),
		CodeDigits: cmp.Or(m.CodeDigits, base.CodeDigits), Decimal: cmp.Or(m.Decimal, base.Decimal),
		Dates: cmp.Or(m.Dates, base.Dates), Encoding: cmp.Or(m.Encoding, base.Encoding), Sheet: cmp.Or(m.Sheet, base.Sheet),
		Zone: cmp.Or(m.Zone, base.Zone), Where: slices.Concat(base.Where, m.Where), NotShares: base.NotShares,
	}
}

// rivals state one fact in two ways. Whoever maps one does not want the other.
var rivals = map[Field][]Field{
	fieldHeld: {fieldForeignShares}, fieldForeignShares: {fieldHeld},
	fieldLimit: {fieldLimitShares}, fieldLimitShares: {fieldLimit},
}

func merged[K comparable, V any](base, over map[K]V) map[K]V {
	all := map[K]V{}
	maps.Copy(all, base)
	maps.Copy(all, over)
	return all
}

// within returns m under the schema's own names for its fields, and the names that the schema lacks.
func (m Mapping) within(s *schema) (Mapping, []Field) {
	var unknown []Field
	m.Columns, m.Set, m.Units = renamed(m.Columns, s, &unknown), renamed(m.Set, s, &unknown), renamed(m.Units, s, &unknown)
	slices.Sort(unknown)
	return m, slices.Compact(unknown)
}

func renamed[V any](given map[Field]V, s *schema, unknown *[]Field) map[Field]V {
	known := map[Field]V{}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if f, found := s.field(name); found {
			known[f.name] = given[name]
		} else {
			*unknown = append(*unknown, name)
		}
	}
	return known
}
