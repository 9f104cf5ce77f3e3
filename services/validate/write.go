package validate

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/riskmon/riskmon/events"
)

// preamble returns the title, and the paragraphs on how to read the rest.
func (s *Scorecard) preamble() (title string, paragraphs []string) {
	if s.Provenance == events.Simulated {
		paragraphs = append(paragraphs, "The feed is SIMULATED: these scores say nothing about real markets.")
	}
	counts := map[Verdict]int{}
	for _, section := range s.Sections {
		for _, c := range section.Contests {
			counts[c.Verdict]++
		}
	}
	return fmt.Sprintf("Scorecard, %s to %s", s.From, s.To), append(paragraphs,
		fmt.Sprintf("Against their rivals the models are better in %d comparisons and worse in %d (p < %g, with "+
			"no allowance for making many). "+
			"Within noise they are ahead in %d, level in %d and behind in %d; %d have too few cases to test.",
			counts[Better], counts[Worse], significance, counts[Ahead], counts[Level], counts[Behind], counts[TooFew]),
		"Brackets give the cases left once overlap is allowed for. A lead that rests on two years changes hands "+
			"without them. "+
			"Correlations and areas are better high, losses and errors low. Files without vintages hold revised "+
			"figures, which flatters every forecaster.")
}

// remarks returns the section's notes, and then what it lacks.
func (section *Section) remarks() []string {
	remarks := slices.Clone(section.Notes)
	for _, lack := range section.Lacks {
		remarks = append(remarks, "Not scored: "+lack+".")
	}
	return remarks
}

// Text returns the scorecard for a terminal.
func (s *Scorecard) Text() string {
	var out strings.Builder
	title, paragraphs := s.preamble()
	fmt.Fprintf(&out, "%s\n\n%s\n", title, wrap(strings.Join(paragraphs, " ")))
	for _, section := range s.Sections {
		fmt.Fprintf(&out, "\n%s\n%s\n%s\n", section.Title, strings.Repeat("=", len(section.Title)), wrap(section.Method))
		for _, t := range section.tables() {
			columns := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
			fmt.Fprintf(columns, "\n%s\n", strings.Join(t.Header, "\t"))
			for _, row := range t.Rows {
				fmt.Fprintln(columns, strings.Join(row, "\t"))
			}
			// A Builder does not fail.
			_ = columns.Flush()
		}
		for _, remark := range section.remarks() {
			fmt.Fprintf(&out, "\n%s\n", wrap(remark))
		}
	}
	return out.String()
}

func wrap(text string) string {
	const width = 110
	var lines []string
	for word := range strings.FieldsSeq(text) {
		if n := len(lines) - 1; n >= 0 && len(lines[n])+1+len(word) <= width {
			lines[n] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return strings.Join(lines, "\n")
}

// markdownText keeps the user's names of sectors and series from being read as markup.
var markdownText = strings.NewReplacer(`\`, `\\`, "|", `\|`, "<", `\<`, "[", `\[`, "*", `\*`, "`", "\\`", "\n", " ")

// Markdown returns the scorecard as a document.
func (s *Scorecard) Markdown() string {
	var out strings.Builder
	row := func(cells []string) {
		for _, cell := range cells {
			fmt.Fprintf(&out, "| %s ", markdownText.Replace(cell))
		}
		out.WriteString("|\n")
	}
	title, paragraphs := s.preamble()
	fmt.Fprintf(&out, "# %s\n\n%s\n", title, strings.Join(paragraphs, "\n\n"))
	for _, section := range s.Sections {
		fmt.Fprintf(&out, "\n## %s\n\n%s\n", section.Title, section.Method)
		for _, t := range section.tables() {
			out.WriteString("\n")
			row(t.Header)
			out.WriteString(strings.Repeat("|---", len(t.Header)) + "|\n")
			for _, cells := range t.Rows {
				row(cells)
			}
		}
		for _, remark := range section.remarks() {
			fmt.Fprintf(&out, "\n%s\n", markdownText.Replace(remark))
		}
	}
	return out.String()
}

// JSON returns the scorecard in full, with the rival's alert dates too.
func (s *Scorecard) JSON() (string, error) {
	text, err := json.Marshal(s, jsontext.WithIndent("  "))
	return string(text) + "\n", err
}
