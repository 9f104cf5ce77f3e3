package table

import (
	"bytes"
	"errors"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
)

// syntax is the kind of a text, as its start tells it.
type syntax int

const (
	delimitedSyntax syntax = iota
	jsonSyntax
	xmlSyntax
	htmlSyntax
	binarySyntax
)

// sniffBytes is how much of a text tells its syntax.
const sniffBytes = 1024

var (
	errBinary = errors.New("this is not text, a workbook or Parquet; save the table as CSV")
	errHTML   = errors.New("this is a web page, not a table; download it again as CSV")
	errXML    = errors.New("this is XML, but not a Form N-PORT filing; download it again as CSV")

	htmlStart = regexp.MustCompile(`^(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body|table|div|meta)\b`)
	// xmlStart also matches the wrapper in which the SEC serves a whole submission.
	xmlStart = regexp.MustCompile(`^<(\?xml|!doctype|!--|sec-document|xml>|(\w+:)?edgarsubmission)`)
)

func syntaxOf(text string) syntax {
	text = unfence(strings.TrimPrefix(text, "\ufeff"))
	start := strings.ToLower(trim(text[:min(len(text), sniffBytes)]))
	switch {
	case isBinary(start):
		return binarySyntax
	case htmlStart.MatchString(start):
		return htmlSyntax
	case xmlStart.MatchString(start):
		return xmlSyntax
	case jsonStart.MatchString(start):
		return jsonSyntax
	}
	return delimitedSyntax
}

func parseText(data []byte, format Format) ([]*Sheet, error) {
	text, guessed, err := decode(data, format.Encoding)
	if err != nil {
		return nil, err
	}
	hasMacLines := strings.Count(text, "\r") != strings.Count(text, "\r\n")
	if hasMacLines && syntaxOf(text) != xmlSyntax {
		text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)
	}
	text = unfence(strings.TrimPrefix(text, "\ufeff"))
	if trim(text) == "" {
		return nil, errors.New("the file is empty")
	}
	sheet := &Sheet{GuessedEncoding: guessed}
	switch syntaxOf(text) {
	case binarySyntax:
		return nil, errBinary
	case htmlSyntax:
		return nil, errHTML
	case xmlSyntax:
		if len(text) > MaxXMLBytes {
			return nil, errLargeXML
		}
		if isSpreadsheetML(text) {
			return parseSpreadsheetML(text)
		}
		sheet.XML, sheet.each = text, func(func(Row) bool) error { return errXML }
	case jsonSyntax:
		sheet.JSON, sheet.each = text, jsonRows(text)
	default:
		err = sheet.delimit(text)
	}
	return []*Sheet{sheet}, err
}

// utf16Order returns the encoding of text in UTF-16, told by its mark or by the zeros
// in its first two characters, or nil for any other text.
func utf16Order(data []byte) encoding.Encoding {
	long := len(data) > 3
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe")), long && data[0] != 0 && data[1] == 0 && data[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(data, []byte("\xfe\xff")), long && data[0] == 0 && data[1] != 0 && data[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// decode returns the text as UTF-8, and whether its code page had to be assumed.
func decode(data []byte, name string) (text string, guessed bool, err error) {
	from := utf16Order(data)
	switch {
	case from != nil:
	case utf8.Valid(data):
		return string(data), false, nil
	case name == "":
		return repair(data), true, nil
	default:
		from, err = htmlindex.Get(name)
		if err != nil {
			return "", false, Needs(SetEncoding.To(""),
				"the encoding %q is unknown, unlike windows-1251, gbk or shift_jis", name)
		}
	}
	data, err = from.NewDecoder().Bytes(data)
	return string(data), false, err
}

// repair keeps valid UTF-8 and reads every other byte as windows-1252, which also mends mixed files.
func repair(data []byte) string {
	var text strings.Builder
	text.Grow(len(data))
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		text.WriteRune(r)
		data = data[size:]
	}
	return text.String()
}

// unfence removes a Markdown code fence and keeps the line numbers.
func unfence(text string) string {
	end := strings.IndexByte(text, '\n')
	if !strings.HasPrefix(text, "```") || end < 0 {
		return text
	}
	return strings.TrimSuffix(strings.TrimRight(text[end:], " \r\n"), "```")
}

func isBinary(start string) bool {
	controls := 0
	for _, c := range []byte(start) {
		if c < '\t' || c > '\r' && c < ' ' {
			controls++
		}
	}
	return controls > 2+len(start)/25 || strings.HasPrefix(start, "%pdf")
}
