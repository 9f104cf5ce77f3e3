package table

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
)

func parseText(data []byte, format Format) (*Sheet, error) {
	if bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return nil, errors.New("this is an old or password-protected Excel file; save it as xlsx or CSV")
	}
	text, guessed, err := decode(data, format.Encoding)
	if err != nil {
		return nil, err
	}
	if strings.Count(text, "\r") != strings.Count(text, "\r\n") {
		text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)
	}
	text = unfence(strings.TrimPrefix(text, "\ufeff"))
	start := strings.ToLower(trim(text[:min(len(text), 1024)]))
	sheet := &Sheet{GuessedEncoding: guessed}
	switch {
	case trim(text) == "":
		return nil, errors.New("the file is empty")
	case isBinary(start):
		return nil, errors.New("this is not text, JSON or an xlsx workbook; save the table as CSV")
	case strings.HasPrefix(start, "<!doctype"), strings.HasPrefix(start, "<html"), strings.HasPrefix(start, "<?xml"):
		return nil, errors.New("this is a web page or XML, not a table; download it again as CSV")
	case jsonStart.MatchString(start):
		sheet.JSON, sheet.each = text, jsonRows(text)
		return sheet, nil
	}
	return sheet, sheet.delimit(text)
}

// decode returns the text as UTF-8, and whether its code page had to be assumed.
func decode(data []byte, name string) (text string, guessed bool, err error) {
	var from encoding.Encoding
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe")), len(data) > 3 && data[0] != 0 && data[1] == 0 && data[3] == 0:
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(data, []byte("\xfe\xff")), len(data) > 3 && data[0] == 0 && data[1] != 0 && data[2] == 0:
		from = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case utf8.Valid(data):
		return string(data), false, nil
	case name == "":
		return repair(data), true, nil
	default:
		if from, err = htmlindex.Get(name); err != nil {
			return "", false, fmt.Errorf("--encoding %q is unknown; use a name such as windows-1251, gbk or shift_jis", name)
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
