package table

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"
)

// flatten writes every row as "line:cell|cell".
func flatten(data []byte, format Format) (string, error) {
	sheets, err := Parse("file", data, format)
	var rows []string
	for _, sheet := range sheets {
		if err := sheet.Each(func(row Row) bool {
			rows = append(rows, fmt.Sprintf("%d:%s", row.Line, strings.Join(row.Cells[:row.Width()], "|")))
			return true
		}); err != nil {
			return "", err
		}
	}
	return strings.Join(rows, " "), err
}

func zipped(members ...string) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for i := 0; i < len(members); i += 2 {
		w, _ := archive.Create(members[i])
		_, _ = w.Write([]byte(members[i+1]))
	}
	_ = archive.Close()
	return out.String()
}

func samples() map[string]string {
	const plain = "né,v\n2008-09-15,1.5\n"
	little, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plain)
	big, _ := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(plain)
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte(plain))
	_ = w.Close()
	return map[string]string{
		"plain": plain, "byte-order mark": "\ufeff" + plain, "UTF-16": little, "UTF-16 without a mark": big,
		"windows-1252": "n\xe9,v\n2008-09-15,1.5", "old Mac": "né,v\r2008-09-15,1.5\r",
		"semicolons": "né;v;\r\n2008-09-15;1.5;\r\n;;\r\n",
		"tabs":       "né\tv\n2008-09-15\t1.5\n", "bars": "né|v\n2008-09-15|1.5\n", "spaces": "né    v\n2008-09-15  1.5\n",
		"padding": "\"né\", \"v\"\n 2008-09-15\u00a0, 1.5 \n   \n", "gzip": packed.String(),
		"zip":  zipped("readme.pdf", "x", "a.csv", plain),
		"JSON": "[\n{\"né\": \"2008-09-15\", \"v\": 1.5}]",
	}
}

func TestSameRowsHoweverSaved(t *testing.T) {
	for name, text := range samples() {
		if got, err := flatten([]byte(text), Format{}); err != nil || got != "1:né|v 2:2008-09-15|1.5" {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
	if got, _ := flatten([]byte("\xc4\xe0\xf2\xe0;v\n1;1,5"),
		Format{Encoding: "windows-1251"}); got != "1:Дата|v 2:1|1,5" {
		t.Errorf("windows-1251: got %q", got)
	}
}

func TestWorkbook(t *testing.T) {
	book := excelize.NewFile()
	_ = book.SetSheetRow("Sheet1", "B3", &[]any{
		time.Date(2008, 3, 4, 0, 0, 0, 0, time.UTC),
		0.0374,
		1234.5678,
		"007",
		true,
		time.Date(2008, 3, 4, 9, 30, 0, 0, time.UTC),
	})
	for cell, format := range map[string]int{"B3": 14, "C3": 9, "D3": 3} {
		style, _ := book.NewStyle(&excelize.Style{NumFmt: format})
		_ = book.SetCellStyle("Sheet1", cell, cell, style)
	}
	content, _ := book.WriteToBuffer()
	// The formats show 03-04-08, 4% and 1,235.
	if got, err := flatten(content.Bytes(), Format{}); err != nil ||
		got != "3:|2008-03-04|3.74%|1234.5678|007|TRUE|2008-03-04 09:30:00" {
		t.Errorf("got %q, %v", got, err)
	}
	if _, err := flatten(content.Bytes(), Format{Sheet: "Data"}); err == nil ||
		!strings.Contains(err.Error(), `["Sheet1"]`) {
		t.Errorf("a missing sheet: got %v", err)
	}
}

// declaring returns a small archive whose member claims a size.
func declaring(name string, size uint64) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	_, _ = archive.CreateRaw(&zip.FileHeader{Name: name, UncompressedSize64: size})
	_ = archive.Close()
	return out.String()
}

func TestRefusals(t *testing.T) {
	var fields strings.Builder
	for i := range MaxJSONFields + 1 {
		fmt.Fprintf(&fields, "{\"f%d\":1}\n", i)
	}
	for want, text := range map[string]string{
		"is empty":                 " \n",
		"not text":                 "\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x01",
		"workbook is damaged":      "\xd0\xcf\x11\xe0\xa1\xb1",
		"web page":                 "<html><body>",
		"damaged or cut short":     "PK\x03\x04abc",
		"line 2 is not valid":      "{\"a\":1}\n{\"a\":1,}",
		"must be an object":        "[{},[1,2]]",
		"row 2: a quote":           "a,b\n1,\"x\n2,y\n",
		"line 2 is over the limit": "a,b\n" + strings.Repeat("1,", MaxLineBytes),
		"different fields":         fields.String(),
		"the workbook unpacks":     declaring("[Content_Types].xml", MaxWorkbookBytes+1),
		"over the limit of 1024":   declaring("a.csv", MaxFileBytes+1),
	} {
		if _, err := flatten([]byte(text), Format{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	sparse := filepath.Join(t.TempDir(), "large.csv")
	if os.WriteFile(sparse, nil, 0o644) != nil || os.Truncate(sparse, MaxFileBytes+1) != nil {
		t.Fatal("cannot make a large file")
	}
	if _, err := Open(sparse, Format{}); err == nil || !strings.Contains(err.Error(), "over the limit") {
		t.Errorf("a large file: got %v", err)
	}
}

func FuzzRows(f *testing.F) {
	for _, text := range samples() {
		f.Add([]byte(text))
	}
	var book bytes.Buffer
	_ = WriteWorkbook(&book, []Grid{{"a", [][]Cell{{{Text: "x"}, {Number: 1.5, IsNumber: true}}}}})
	f.Add(book.Bytes())
	f.Add(sampleXLS(f))
	f.Add([]byte(sampleXMLWorkbook))
	f.Add(sampleParquet(f))
	f.Fuzz(func(t *testing.T, data []byte) {
		first, err := flatten(data, Format{})
		if again, _ := flatten(data, Format{}); err == nil && again != first {
			t.Errorf("read as %q and then as %q", first, again)
		}
	})
}
