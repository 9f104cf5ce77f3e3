// Package glossary gives the acronyms on a page their meanings.
package glossary

import (
	"cmp"
	_ "embed" // for the terms
	"html"
	"maps"
	"regexp"
	"slices"
	"strings"

	xhtml "golang.org/x/net/html"
)

//go:embed terms.tsv
var table string

// meanings is keyed by each term as HTML writes it.
var meanings, term = func() (map[string]string, *regexp.Regexp) {
	meanings := make(map[string]string)
	for line := range strings.Lines(table) {
		term, meaning, _ := strings.Cut(strings.TrimSpace(line), "\t")
		meanings[html.EscapeString(term)] = html.EscapeString(meaning)
	}
	terms := slices.SortedFunc(maps.Keys(meanings), func(a, b string) int {
		return cmp.Or(cmp.Compare(len(b), len(a)), cmp.Compare(a, b))
	})
	for i := range terms {
		terms[i] = regexp.QuoteMeta(terms[i])
	}
	return meanings, regexp.MustCompile(`\b(?:` + strings.Join(terms, "|") + `)\b`)
}()

// unmarked are the elements whose text cannot hold markup, or is not prose.
var unmarked = []string{"script", "style", "title", "textarea", "select", "svg", "code", "pre", "abbr"}

// Mark wraps each known term in a page's text in an abbr element, and changes nothing else.
func Mark(page string) string {
	var out strings.Builder
	out.Grow(len(page) + len(page)/8)
	tokens := xhtml.NewTokenizer(strings.NewReader(page))
	for depth := 0; ; {
		kind := tokens.Next()
		switch {
		case kind == xhtml.ErrorToken:
			return out.String()
		case kind == xhtml.TextToken && depth == 0:
			markText(&out, string(tokens.Raw()))
			continue
		}
		out.Write(tokens.Raw())
		if name, _ := tokens.TagName(); slices.Contains(unmarked, string(name)) {
			switch kind {
			case xhtml.StartTagToken:
				depth++
			case xhtml.EndTagToken:
				depth--
			}
		}
	}
}

func markText(out *strings.Builder, text string) {
	done := 0
	for _, at := range term.FindAllStringIndex(text, -1) {
		if partOfID(text, at[0], at[1]) {
			continue
		}
		found := text[at[0]:at[1]]
		// A tabindex lets a finger open it, and a negative one keeps it out of the keyboard's way.
		out.WriteString(text[done:at[0]] + `<abbr tabindex="-1" title="` + meanings[found] + `">` + found + "</abbr>")
		done = at[1]
	}
	out.WriteString(text[done:])
}

// partOfID reports whether a match is one piece of an id such as ramm.estimation or ca.bank.ry.cds.
func partOfID(text string, start, end int) bool {
	joins := func(i int) bool { return i > 0 && i+1 < len(text) && text[i] == '.' && text[i+1] > ' ' }
	return joins(start-1) || joins(end)
}
