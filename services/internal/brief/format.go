package brief

import (
	"crypto/sha256"
	_ "embed" // for the template and its style
	"encoding/base64"
	"fmt"
	"html/template"
	"regexp"
	"strings"
	"unicode"

	"github.com/riskmon/riskmon/services/internal/glossary"
)

var (
	//go:embed brief.html
	layout string
	//go:embed brief.css
	style string

	templates = template.Must(template.New("").Parse(layout))
)

// Style is the style sheet of Content.
func Style() string { return style }

// Policy is the content security policy of HTML.
func Policy() string {
	sum := sha256.Sum256([]byte(style))
	return fmt.Sprintf("default-src 'none'; style-src 'sha256-%s'; base-uri 'none'; form-action 'none'",
		base64.StdEncoding.EncodeToString(sum[:]))
}

// Content returns the brief as part of a page.
func (b *Brief) Content() (template.HTML, error) {
	var out strings.Builder
	err := templates.ExecuteTemplate(&out, "brief", b)
	return template.HTML(out.String()), err
}

// HTML returns one file that needs no server and prints on one page.
func (b *Brief) HTML() (string, error) {
	var out strings.Builder
	err := templates.ExecuteTemplate(&out, "file", struct {
		*Brief
		Policy string
		Style  template.CSS
	}{b, Policy(), template.CSS(style)})
	return glossary.Mark(out.String()), err
}

// markup finds what Markdown or inline HTML would act on. An underscore within a word is plain.
var markup = regexp.MustCompile("[\\\\`*\\[\\]<>|~$]|\\b_|_\\b|&[#\\w]+;")

func oneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, unicode.IsControl), " ")
}

func escaped(text string) string { return markup.ReplaceAllString(oneLine(text), `\$0`) }

// Markdown returns the brief with GitHub's tables.
func (b *Brief) Markdown() string {
	blocks := []string{"# " + b.Title, "**" + b.Verdict + ".**"}
	for _, caution := range b.Cautions {
		blocks = append(blocks, "> "+escaped(caution))
	}
	for _, section := range b.Sections {
		blocks = append(blocks, "## "+section.Title)
		for _, table := range section.Tables {
			lines := []string{markdownRow(table.Header), strings.Repeat("|---", len(table.Header)) + "|"}
			for _, row := range table.Rows {
				lines = append(lines, markdownRow(row))
			}
			blocks = append(blocks, strings.Join(lines, "\n"))
		}
		var points []string
		for _, point := range section.Points {
			points = append(points, "- "+escaped(point))
		}
		for _, block := range []string{strings.Join(points, "\n"), escaped(strings.TrimSpace(section.Note))} {
			if block != "" {
				blocks = append(blocks, block)
			}
		}
	}
	return strings.Join(append(blocks, escaped(b.Source)), "\n\n") + "\n"
}

func markdownRow(cells []string) string {
	row := "|"
	for _, cell := range cells {
		row += " " + escaped(cell) + " |"
	}
	return row
}

// Lines returns the brief as plain lines, for a chat that shows no tables. It leaves out the notes on method.
func (b *Brief) Lines() []string {
	lines := append([]string{b.Title, b.Verdict + "."}, b.Cautions...)
	for _, section := range b.Sections {
		lines = append(lines, "", strings.ToUpper(section.Title))
		for _, table := range section.Tables {
			if table.Header[0] != "" {
				lines = append(lines, table.Header[0]+":")
			}
			for _, row := range table.Rows {
				lines = append(lines, "• "+plainRow(table.Header, row))
			}
		}
		for _, point := range section.Points {
			lines = append(lines, "• "+point)
		}
		if len(section.Tables) == 0 && section.Note != "" {
			lines = append(lines, section.Note)
		}
	}
	return append(lines, "", b.Source)
}

func plainRow(header, row []string) string {
	var cells []string
	for i, cell := range row[1:] {
		cells = append(cells, header[i+1]+": "+cell)
	}
	return row[0] + ". " + strings.Join(cells, "; ")
}
