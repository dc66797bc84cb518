package projections_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/projections"
)

// Only rules/ and methodologies.go may import a methodology, or spell its name or the title of its documents.
// Help texts may give a name as an example, a provider's column heading is spelled as the provider spells it,
// and example programs and test tools may write events.
func TestNothingOutsideTheRulesNamesAMethodology(t *testing.T) {
	var names []string
	for _, name := range projections.Methodologies() {
		names = append(names, regexp.QuoteMeta(string(name)))
	}
	for _, source := range projections.Sources() {
		names = append(names, regexp.QuoteMeta(source.Title))
	}
	named := regexp.MustCompile(`\b(` + strings.Join(names, "|") + `)\b`)
	err := fs.WalkDir(os.DirFS(".."), ".", func(file string, _ fs.DirEntry, err error) error {
		if slices.Contains([]string{".git", "rules", "examples", "internal/testkit"}, file) {
			return fs.SkipDir
		}
		if err != nil || path.Ext(file) != ".go" || strings.HasSuffix(file, "_test.go") || file == "projections/methodologies.go" {
			return err
		}
		for _, text := range textsOutsideHelp(t, file) {
			_, below, imported := strings.Cut(text, "floatbook/floatbook/rules/")
			if named.MatchString(text) || (imported && below != "actions") {
				t.Errorf("%s has %q; ask the methodology through an interface of package rules", file, text)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

// textsOutsideHelp returns a file's string literals, without the help of commands and of the API, examples and column headings.
func textsOutsideHelp(t *testing.T, file string) (texts []string) {
	t.Helper()
	parsed, err := parser.ParseFile(token.NewFileSet(), "../"+file, nil, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	ast.Inspect(parsed, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.Field:
			return false
		case *ast.KeyValueExpr:
			key, named := node.Key.(*ast.Ident)
			return !named || key.Name != "headings"
		case *ast.ValueSpec:
			return node.Names[0].Name != "examples"
		case *ast.BasicLit:
			text, _ := strconv.Unquote(node.Value)
			commandHelp := strings.HasPrefix(file, "cmd/") && strings.Contains(text, " ")
			if !commandHelp && !strings.Contains(text, "such as") {
				texts = append(texts, text)
			}
		}
		return true
	})
	return texts
}

func TestAParameterCitesOnlyItsMethodologysOwnDocuments(t *testing.T) {
	definitions, err := projections.Parameters(nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, d := range definitions {
		methodology, _, _ := strings.Cut(string(d.Name), ".")
		document, _, _ := strings.Cut(d.Clause, " ")
		own, checked := map[string]string{"topix": "FFW", "moex": "MOEX", "nifty": "IWF"}[methodology]
		if checked && document != "" && document != own {
			t.Errorf("%s cites %s", d.Name, d.Clause)
		}
	}
}
