package tables

import (
	"regexp"
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// textAround returns the paragraphs of a page that stand outside its tables of figures.
func textAround(root *html.Node) (paragraphs []string) {
	var paragraph strings.Builder
	var walk func(*html.Node)
	walk = func(parent *html.Node) {
		for n := range parent.ChildNodes() {
			switch n.DataAtom {
			case atom.Script, atom.Style:
			case atom.Tr:
				if isCaption(n) {
					walk(n)
				}
			case 0, atom.Span, atom.B, atom.I, atom.Em, atom.Strong, atom.Font, atom.Small, atom.A:
				if n.Type == html.TextNode {
					paragraph.WriteString(n.Data)
				}
				walk(n)
			default:
				paragraph.WriteByte(0)
				walk(n)
				paragraph.WriteByte(0)
			}
		}
	}
	walk(root)
	for text := range strings.SplitSeq(paragraph.String(), "\x00") {
		if words := strings.Fields(text); len(words) > 0 {
			paragraphs = append(paragraphs, strings.Join(words, " "))
		}
	}
	return paragraphs
}

// isCaption reports whether a row has text in one cell at most. Pages also use such tables for their captions.
func isCaption(tr *html.Node) bool {
	filled := 0
	for td := range tr.ChildNodes() {
		if textOf(td) != "" {
			filled++
		}
		if filled > 1 {
			return false
		}
	}
	return true
}

func hides(a html.Attribute) bool {
	return a.Key == "hidden" || a.Key == "style" && strings.Contains(strings.ReplaceAll(a.Val, " ", ""), "display:none")
}

var (
	raisedStyle = regexp.MustCompile(`(?i)vertical-align:\s*(super|top|text-top|\d)|(^|[;\s])top:\s*-|(^|[;\s])bottom:\s*[.\d]`)
	noteClass   = regexp.MustCompile(`(?i)\b(sup|super|superscript|footnote\w*|fn\w*|note\w*|ref|reference)\b`)
	noteMark    = regexp.MustCompile(`^\s*([(\[]?\w{1,2}[)\]]?,?|[*†‡]+)+\s*$`)
)

// isFootnoteMark knows a mark that is raised by its style or class, or that links to its note.
func isFootnoteMark(n *html.Node) bool {
	if n.FirstChild == nil || len(n.FirstChild.Data) > 8 || !noteMark.MatchString(n.FirstChild.Data) {
		return false
	}
	return slices.ContainsFunc(n.Attr, func(a html.Attribute) bool {
		return a.Key == "style" && raisedStyle.MatchString(a.Val) || a.Key == "class" && noteClass.MatchString(a.Val) ||
			a.Key == "href" && strings.HasPrefix(a.Val, "#")
	})
}

// seam marks a place where a figure's digits change their line or style.
const seam = "\x00"

var (
	seamInFigure = regexp.MustCompile(`^\p{Sc}?[\d ,.\x00]*\d( ?\x00)+ ?\d[\d ,.\x00]*%?$`)
	seams        = regexp.MustCompile(`( ?\x00)+ ?`)
)

// textOf leaves out footnote marks and hidden sort keys, whose digits would join a number's, and inner tables, which are read by themselves.
// A style sheet may raise any element, so digits in two styles or on two lines are kept apart, and make no number.
func textOf(node *html.Node) string {
	var out strings.Builder
	var last *html.Node // the element of the latest text
	var walk func(*html.Node)
	walk = func(parent *html.Node) {
		for n := range parent.ChildNodes() {
			switch {
			case slices.ContainsFunc(n.Attr, hides) || last != nil && isFootnoteMark(n):
			case slices.Contains([]atom.Atom{atom.Sup, atom.Script, atom.Style, atom.Table}, n.DataAtom):
			case slices.Contains([]atom.Atom{atom.Br, atom.P, atom.Div}, n.DataAtom):
				out.WriteString(" " + seam)
				walk(n)
			case n.Type != html.TextNode:
				walk(n)
			case strings.TrimSpace(n.Data) == "":
				out.WriteString(n.Data)
			default:
				if last != nil && (last.Data != parent.Data || !slices.Equal(last.Attr, parent.Attr)) {
					out.WriteString(seam)
				}
				out.WriteString(n.Data)
				last = parent
			}
		}
	}
	walk(node)
	text := strings.Trim(strings.Join(strings.Fields(out.String()), " "), " "+seam)
	if !strings.Contains(text, seam) {
		return text
	}
	if seamInFigure.MatchString(text) {
		return seams.ReplaceAllString(text, " | ")
	}
	return strings.Join(strings.Fields(strings.ReplaceAll(text, seam, "")), " ")
}
