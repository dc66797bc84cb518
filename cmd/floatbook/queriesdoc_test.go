package main

import (
	"bytes"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/internal/demo"
)

func TestTheExamplesOfQueriesMatchTheDemo(t *testing.T) {
	page, err := os.ReadFile("../../docs/queries.md")
	if err != nil {
		t.Fatal(err)
	}
	examples := regexp.MustCompile("(?s)```console\n\\$ floatbook ([^\n]+)\n(.*?)```").FindAllStringSubmatch(string(page), -1)
	if len(examples) == 0 {
		t.Fatal("the page has no example")
	}
	for _, example := range examples {
		command, shown := example[1], example[2]
		var args []string
		for _, word := range regexp.MustCompile(`"[^"]*"|\S+`).FindAllString(command, -1) {
			args = append(args, strings.Trim(word, `"`))
		}
		var out, errOut bytes.Buffer
		exit := run(t.Context(), append(args, "--events", "-"), strings.NewReader(demo.Events()), &out, &errOut)
		pattern := `(?s)\A` + strings.ReplaceAll(regexp.QuoteMeta(shown), "…\n", ".*") + `\z`
		if exit != exitDone || !regexp.MustCompile(pattern).MatchString(out.String()) {
			t.Errorf("%s: exit %d\n%s%s\nbut the page shows\n%s", command, exit, &out, &errOut, shown)
		}
	}
}
