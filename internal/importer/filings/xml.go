package filings

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

// The limits of an XML document. Real filings nest some 30 deep, and the largest have some 300,000 elements.
const (
	maxDepth    = 200
	maxElements = 1_000_000
)

const inlineNamespace = "http://www.xbrl.org/2013/inlineXBRL"

// filingRoots are the root elements of the formats. Other XML is not read past its first tag.
var filingRoots = []string{"xbrl", "html", "edgarSubmission", "ownershipDocument"}

// An element is a node of an XML document. Its methods accept nil, which is an element that is not there.
type element struct {
	name       xml.Name
	attributes []xml.Attr
	children   []*element
	content    string // all the text inside it
}

// all returns the elements of a name at any depth, in order. The SEC's schemas differ in letter case, so that is ignored.
func (e *element) all(names ...string) (found []*element) {
	e.walk(func(inner *element) {
		if slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, inner.name.Local) }) {
			found = append(found, inner)
		}
	})
	return found
}

func (e *element) walk(visit func(*element)) {
	if e == nil {
		return
	}
	for _, child := range e.children {
		visit(child)
		child.walk(visit)
	}
}

func (e *element) first(names ...string) *element {
	if found := e.all(names...); len(found) > 0 {
		return found[0]
	}
	return nil
}

// text returns the content of the first element that has one of the names.
func (e *element) text(names ...string) string {
	if found := e.first(names...); found != nil {
		return found.content
	}
	return ""
}

func (e *element) attribute(name string) string {
	for _, a := range e.attributes {
		if strings.EqualFold(a.Name.Local, name) {
			return a.Value
		}
	}
	return ""
}

// cutEndTag is an end tag without its >, as EDGAR has served them. What it closes is not in doubt.
var cutEndTag = regexp.MustCompile(`(</[\w:]+)(\s+<)`)

// parseXML sets the root, unless the text is no filing. It fetches nothing, and expands no entity that a file declares.
func (d *document) parseXML(text []byte) error {
	root, err := buildTree(text)
	if _, malformed := errors.AsType[*xml.SyntaxError](err); malformed && cutEndTag.Match(text) {
		root, err = buildTree(cutEndTag.ReplaceAll(text, []byte("$1>$2")))
		d.mended = true
	}
	if syntax, malformed := errors.AsType[*xml.SyntaxError](err); malformed {
		return fmt.Errorf("line %d: the XML is malformed (%.100s); download the filing again", syntax.Line, syntax.Msg)
	}
	if root != nil {
		d.root = root
	}
	return err
}

// A treeBuilder keeps the text once, in order. Each element's content is a part of it.
type treeBuilder struct {
	root     *element
	open     []openElement
	text     strings.Builder
	elements int
}

type openElement struct {
	*element      // or its nearest ancestor that is kept
	kept     bool // the layout of a page is not
	start    int
}

func buildTree(text []byte) (*element, error) {
	decoder := xml.NewDecoder(bytes.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	var b treeBuilder
	for b.root == nil || len(b.open) > 0 {
		token, err := decoder.Token()
		if err != nil {
			return b.end(err, decoder.InputOffset() == int64(len(text)))
		}
		switch token := token.(type) {
		case xml.Directive:
			if bytes.Contains(token, []byte("ENTITY")) {
				return nil, errors.New("the XML declares entities, which no filing does; download the filing again")
			}
		case xml.StartElement:
			if b.root == nil && !isFilingRoot(token.Name, text) {
				return nil, nil
			}
			if b.root == nil && token.Name.Local == "html" {
				decoder.Strict, decoder.AutoClose, decoder.Entity = false, xml.HTMLAutoClose, xml.HTMLEntity
			}
			if err := b.start(token); err != nil {
				return nil, err
			}
		case xml.EndElement:
			b.close()
		case xml.CharData:
			b.text.Write(token)
		}
	}
	if bytes.Contains(text[decoder.InputOffset():], []byte("</"+b.root.name.Local+">")) {
		return nil, errors.New("a second document follows the first; give each filing a file of its own")
	}
	return b.root, nil
}

func isFilingRoot(name xml.Name, text []byte) bool {
	return slices.Contains(filingRoots, name.Local) && (name.Local != "html" || bytes.Contains(text, []byte("/inlineXBRL")))
}

func (b *treeBuilder) start(tag xml.StartElement) error {
	if b.elements++; b.elements > maxElements {
		return fmt.Errorf("the XML has over %d elements, far more than any filing", maxElements)
	}
	if len(b.open) == maxDepth {
		return fmt.Errorf("the XML nests over %d deep, far more than any filing", maxDepth)
	}
	e := &element{name: tag.Name, attributes: tag.Attr}
	if b.root == nil {
		b.root = e
		b.open = append(b.open, openElement{element: e})
		return nil
	}
	parent := b.open[len(b.open)-1].element
	if b.root.name.Local == "html" && tag.Name.Space == b.root.name.Space {
		b.open = append(b.open, openElement{element: parent})
		return nil
	}
	parent.children = append(parent.children, e)
	b.open = append(b.open, openElement{e, true, b.text.Len()})
	return nil
}

func (b *treeBuilder) close() {
	last := b.open[len(b.open)-1]
	b.open = b.open[:len(b.open)-1]
	if last.kept {
		last.content = strings.TrimSpace(b.text.String()[last.start:])
	}
}

// end accepts a page that stops between two facts, because a report is often cut after its cover.
func (b *treeBuilder) end(err error, atEnd bool) (*element, error) {
	switch {
	case b.root == nil:
		return nil, nil
	case atEnd && b.root.name.Local == "html" && !slices.ContainsFunc(b.open, func(e openElement) bool { return e.kept }):
		return b.root, nil
	}
	return nil, err
}
