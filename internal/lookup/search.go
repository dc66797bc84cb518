package lookup

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/names"
	"github.com/floatbook/floatbook/replay"
)

// A closeness says how well some text matches a security. A lower one is better.
type closeness int

const (
	sameID      closeness = iota
	sameName              // today's whole name, ticker or ISIN
	sameOldName           // a whole name that it once had, or any of a delisted security's
	startOfName           // also the id in another letter case
	wordsInName           // every word is somewhere in its id or names
	unrelated
)

// legalForm matches the words for "company" that people leave out of a name.
var legalForm = regexp.MustCompile(`(?i)株式会社|\(株\)|股份有限公司|有限公司|^(the|pt|pjsc|пао)\.? |([ ,]+(plc|ltd|limited|inc|corp|corporation|co|tbk|pjsc|ag|sa|nv)\.?)+$`)

// fold ignores width, letter case, spacing, punctuation and Latin accents, so that "nestle" finds "Nestlé".
func fold[Text ~string](text Text) string {
	return string(names.KeyOf(strings.Map(func(r rune) rune {
		if r >= '\u0300' && r <= '\u036f' {
			return -1
		}
		return r
	}, norm.NFKD.String(string(text)))))
}

func keysOf(name, ticker, isin events.Text) []string {
	keys := []string{fold(name), fold(legalForm.ReplaceAllString(norm.NFKC.String(string(name)), "")), fold(ticker), fold(isin)}
	return slices.DeleteFunc(keys, func(key string) bool { return key == "" })
}

type match struct {
	*entry
	closeness closeness
}

func (e *entry) compare(text, key string, words []string) closeness {
	id := fold(e.ID)
	anyKey := func(test func(string, string) bool, part string) bool {
		return test(id, part) || slices.ContainsFunc(e.ever, func(whole string) bool { return test(whole, part) })
	}
	switch {
	case text == string(e.ID):
		return sameID
	case !e.Delisted && slices.Contains(e.current, key):
		return sameName
	case slices.Contains(e.ever, key):
		return sameOldName
	case anyKey(strings.HasPrefix, key):
		return startOfName
	case !slices.ContainsFunc(words, func(word string) bool { return !anyKey(strings.Contains, word) }):
		return wordsInName
	}
	return unrelated
}

func (d *Directory) matches(text string) []match {
	words := strings.Fields(text)
	if len(words) == 0 {
		return nil
	}
	for i := range words {
		words[i] = fold(words[i])
	}
	var found []match
	key := fold(text)
	for i := range d.entries {
		if c := d.entries[i].compare(text, key, words); c != unrelated {
			found = append(found, match{&d.entries[i], c})
		}
	}
	slices.SortStableFunc(found, func(a, b match) int { return cmp.Compare(a.closeness, b.closeness) })
	return found
}

// Search returns every security that the text could mean: whole matches first, then names that start with it, then the rest.
func (d *Directory) Search(text string) []Security {
	found := []Security{}
	for _, m := range d.matches(text) {
		found = append(found, m.Security)
	}
	return found
}

// Resolve replaces each whole name, ticker or ISIN by its security's id. An id always stands for itself, and
// text that matches nothing is returned as it is. Text that is part of a name, or that several securities
// share, gives a [replay.NoAnswerError] that lists them.
func Resolve(ctx context.Context, log replay.Source, texts []events.SecurityID) ([]events.SecurityID, error) {
	if len(texts) == 0 || areSubjects(log, texts) {
		return texts, nil
	}
	d, err := Read(ctx, log)
	if err != nil {
		return nil, err
	}
	ids := slices.Clone(texts)
	for i, text := range texts {
		if d.subjects[string(text)] {
			continue
		}
		if ids[i], err = d.resolve(text); err != nil {
			return nil, err
		}
	}
	return ids, nil
}

// areSubjects uses a stored log's index to tell, without reading the log, that all the texts are ids.
func areSubjects(log replay.Source, texts []events.SecurityID) bool {
	indexed, ok := log.(interface {
		Outline([]events.SecurityID) (outline []*events.Record, whole func(*events.Record) (*events.Record, error), clock time.Time, ok bool)
	})
	if !ok {
		return false
	}
	related, _, _, _ := indexed.Outline(texts)
	subjects := map[events.SecurityID]bool{}
	for _, r := range related {
		if r.Event != nil {
			subjects[events.SecurityID(r.Event.Subject)] = true
		}
	}
	return !slices.ContainsFunc(texts, func(text events.SecurityID) bool { return !subjects[text] })
}

func (d *Directory) resolve(text events.SecurityID) (events.SecurityID, error) {
	found := d.matches(string(text))
	if len(found) == 0 {
		return text, nil
	}
	best := found[0].closeness
	if best > sameOldName {
		return "", &PartialMatchError{replay.NoAnswerError{Why: fmt.Sprintf(
			"security %.300q is unknown: no security has that id, name, ticker or ISIN; did you mean %s?", text, choices(found))}}
	}
	found = slices.DeleteFunc(found, func(m match) bool { return m.closeness != best })
	if len(found) > 1 {
		return "", &replay.NoAnswerError{Why: fmt.Sprintf("%.300q names %d securities; give one id: %s", text, len(found), choices(found))}
	}
	return found[0].ID, nil
}

// A PartialMatchError says that some text is only part of a security's id or name.
type PartialMatchError struct{ replay.NoAnswerError }

func (e *PartialMatchError) Unwrap() error { return &e.NoAnswerError }

func choices(found []match) string {
	const most = 5
	var texts []string
	for _, m := range found[:min(len(found), most)] {
		text := fmt.Sprintf("%q", m.ID)
		if m.Name != "" && len(found) > 1 {
			text += " (" + string(m.Name) + ")"
		}
		texts = append(texts, text)
	}
	if more := len(found) - most; more > 0 {
		texts = append(texts, fmt.Sprintf("one of %d more that search lists", more))
	}
	return strings.Join(texts, " or ")
}
