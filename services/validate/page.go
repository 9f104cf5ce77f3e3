package validate

import (
	"errors"
	"fmt"
	"html/template"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/go-json-experiment/json"
)

// SavedName is the file, in a state folder, whose scorecard the page shows.
const SavedName = "scorecard.json"

const noScorecard = `<section class="card"><h2>No scorecard yet</h2><p>Run <code>riskmon validate --data DIR --out STATE</code>,
where STATE is this monitor's state folder, and reload.</p></section>`

var pageTemplate = template.Must(template.New("scorecard").Parse(`<div class="grid">
{{range .}}<section class="card wide"><header><h2>{{.Title}}</h2></header>
{{range .Paragraphs}}<p>{{.}}</p>{{end}}
{{range .Tables}}<div class="scroll"><table class="figures plain"><thead><tr>{{range .Header}}<th>{{.}}</th>{{end}}</tr></thead>
<tbody>{{range .Rows}}<tr>{{range .}}<td>{{.}}</td>{{end}}</tr>{{end}}</tbody></table></div><br>{{end}}
{{range .Remarks}}<p class="note">{{.}}</p>{{end}}</section>
{{end}}</div>`))

// Page returns the scorecard saved in a folder as the content of a tab, or says how to make one.
func Page(dir string) (template.HTML, error) {
	text, err := os.ReadFile(filepath.Join(dir, SavedName))
	if errors.Is(err, fs.ErrNotExist) {
		return noScorecard, nil
	}
	var saved Scorecard
	if err == nil {
		err = json.Unmarshal(text, &saved)
	}
	if err != nil {
		return "", fmt.Errorf("%s cannot be read (%w); run riskmon validate again", SavedName, err)
	}
	return saved.HTML()
}

// HTML returns the scorecard as the content of a tab.
func (s *Scorecard) HTML() (template.HTML, error) {
	type card struct {
		Title               string
		Paragraphs, Remarks []string
		Tables              []table
	}
	title, paragraphs := s.preamble()
	cards := []card{{Title: title, Paragraphs: paragraphs}}
	for _, section := range s.Sections {
		cards = append(cards, card{section.Title, []string{section.Method}, section.remarks(), section.tables()})
	}
	var out strings.Builder
	err := pageTemplate.Execute(&out, cards)
	return template.HTML(out.String()), err
}
