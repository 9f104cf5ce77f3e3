package table

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"sync"

	"github.com/go-json-experiment/json/jsontext"
)

var jsonStart = regexp.MustCompile(`^(//.*\s*)*(\{|\[\s*[\[\]{])`)

// bareNaN matches how Python writes a gap, which is not valid JSON.
var bareNaN = regexp.MustCompile(`(":\s*|[\[,]\s*)NaN\b`)

// maxJSONDepth bounds the nesting that is flattened into names.
const maxJSONDepth = 16

// jsonRows reads records as rows under a header of their field names. The records are the
// values of JSON Lines, the items of an array, or the items of an object's first array of objects.
// Such an object's other plain fields become name and value rows above the header.
// Other shapes are read by frameRows.
func jsonRows(text string) func(func(Row) bool) error {
	parse := sync.OnceValues(func() (*Sheet, error) {
		if strings.Contains(text, "NaN") {
			text = bareNaN.ReplaceAllString(text, "${1}null")
		}
		if rows, ok := frameRows(text); ok {
			return FromRows(rows), nil
		}
		r, err := parseRecords(text)
		return &Sheet{each: r.each}, err
	})
	return func(yield func(Row) bool) error {
		sheet, err := parse()
		if err != nil {
			return err
		}
		return sheet.Each(yield)
	}
}

type field struct {
	text   string
	column int32
	// line is set on a record's first field.
	line int32
}

type records struct {
	text    string
	decoder *jsontext.Decoder
	// line is the line of the text at offset.
	line, offset int
	// pending is the line of a record whose first field is yet to come.
	pending int

	titles  []Row
	names   []string
	columns map[string]int32
	fields  []field
}

func parseRecords(text string) (*records, error) {
	r := &records{text: text, line: 1, columns: map[string]int32{}}
	r.decoder = jsontext.NewDecoder(strings.NewReader(text))
	for {
		err := r.readTop()
		if errors.Is(err, io.EOF) {
			return r, nil
		}
		if syntax := (*jsontext.SyntacticError)(nil); errors.As(err, &syntax) {
			line := 1 + strings.Count(text[:min(int(syntax.ByteOffset), len(text))], "\n")
			return nil, fmt.Errorf("line %d is not valid JSON: %w", line, syntax.Err)
		}
		if err != nil {
			return nil, err
		}
	}
}

func (r *records) readTop() error {
	if r.decoder.PeekKind() == '[' {
		return r.readList()
	}
	start := r.decoder.InputOffset()
	if start > 0 && r.titles == nil {
		return r.readRecord()
	}
	isReply, err := holdsList(r.text[start:])
	if err != nil || !isReply {
		return r.readRecord()
	}
	return r.readReply()
}

// holdsList reports whether text starts with an object that has an array of objects among its fields.
// An empty array counts only in a lone object, since a record of JSON Lines may have one too.
func holdsList(text string) (bool, error) {
	decoder := jsontext.NewDecoder(strings.NewReader(text))
	if token, err := decoder.ReadToken(); err != nil || token.Kind() != '{' {
		return false, err
	}
	empty := false
	for decoder.PeekKind() == '"' {
		if err := decoder.SkipValue(); err != nil {
			return false, err
		}
		if decoder.PeekKind() == '[' {
			first := firstItem(text[decoder.InputOffset():])
			if first == '{' {
				return true, nil
			}
			empty = empty || first == ']'
		}
		if err := decoder.SkipValue(); err != nil {
			return false, err
		}
	}
	return empty && strings.Trim(text[decoder.InputOffset():], " \t\r\n}") == "", nil
}

// firstItem returns the first byte inside the array that comes next in text.
func firstItem(text string) byte {
	_, items, _ := strings.Cut(text, "[")
	items = strings.TrimLeft(items, " \t\r\n")
	if items == "" {
		return 0
	}
	return items[0]
}

func (r *records) readReply() error {
	r.titles = append(r.titles, Row{1, []string{"reply"}})
	before := len(r.fields)
	return r.readObject(func(name string) error {
		switch kind := r.decoder.PeekKind(); {
		case kind == '[' && len(r.fields) == before && firstItem(r.text[r.decoder.InputOffset():]) == '{':
			return r.readList()
		case kind == '[' || kind == '{':
			return r.decoder.SkipValue()
		}
		token, err := r.decoder.ReadToken()
		if err == nil {
			r.titles = append(r.titles, Row{1, []string{name + ": " + token.String()}})
		}
		return err
	})
}

func (r *records) readObject(member func(name string) error) error {
	if _, err := r.decoder.ReadToken(); err != nil {
		return err
	}
	for r.decoder.PeekKind() != '}' {
		name, err := r.decoder.ReadToken()
		if err != nil {
			return err
		}
		if err := member(name.String()); err != nil {
			return err
		}
	}
	_, err := r.decoder.ReadToken()
	return err
}

func (r *records) readList() error {
	if _, err := r.decoder.ReadToken(); err != nil {
		return err
	}
	for r.decoder.PeekKind() != ']' {
		if err := r.readRecord(); err != nil {
			return err
		}
	}
	_, err := r.decoder.ReadToken()
	return err
}

func (r *records) readRecord() error {
	kind := r.decoder.PeekKind()
	next := len(r.text) - len(strings.TrimLeft(r.text[r.decoder.InputOffset():], " \t\r\n,"))
	r.line += strings.Count(r.text[r.offset:next], "\n")
	r.offset, r.pending = next, r.line
	if kind == '{' {
		return r.readObject(r.readField)
	}
	if _, err := r.decoder.ReadToken(); err != nil {
		return err
	}
	return fmt.Errorf(`line %d: a record must be an object, such as {"date": "2008-09-15", "value": 31.7}`, r.line)
}

func (r *records) readField(name string) error {
	kind := r.decoder.PeekKind()
	if kind == '[' || kind == '{' && r.decoder.StackDepth() > maxJSONDepth {
		return r.decoder.SkipValue()
	}
	if kind == '{' {
		return r.readObject(func(inner string) error {
			// Valet wraps each value as {"v": ...}.
			if inner == "v" {
				return r.readField(name)
			}
			return r.readField(name + "." + inner)
		})
	}
	token, err := r.decoder.ReadToken()
	if err != nil {
		return err
	}
	column, ok := r.columns[name]
	if !ok {
		if len(r.names) == MaxJSONFields {
			return fmt.Errorf("line %d: %w", r.line, errFields)
		}
		column = int32(len(r.names))
		r.columns[name], r.names = column, append(r.names, trim(name))
	}
	r.fields = append(r.fields, field{trim(token.String()), column, int32(r.pending)})
	r.pending = 0
	return nil
}

func (r *records) each(yield func(Row) bool) error {
	for _, title := range r.titles {
		if !yield(title) {
			return nil
		}
	}
	if header := (Row{1, r.names}); header.Width() == 0 || !yield(header) {
		return nil
	}
	row := Row{Cells: make([]string, len(r.names))}
	for i, f := range r.fields {
		if f.line > 0 {
			row.Line = int(f.line)
			clear(row.Cells)
		}
		row.Cells[f.column] = f.text
		endsRecord := i+1 == len(r.fields) || r.fields[i+1].line > 0
		if endsRecord && row.Width() > 0 && !yield(row) {
			break
		}
	}
	return nil
}
