package table

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
)

var errTooLarge = fmt.Errorf("the content is over the limit of %d MiB; split the file", MaxFileBytes>>20)

// Open reads the tables in a file. The content, not the extension, tells the kind.
func Open(file string, format Format) ([]*Sheet, error) {
	data, err := readFile(file)
	if pathError := (*fs.PathError)(nil); errors.As(err, &pathError) {
		err = pathError.Err
	}
	if err != nil {
		return nil, err
	}
	return Parse(file, data, format)
}

// Parse reads the tables in a file's content.
func Parse(file string, data []byte, format Format) (sheets []*Sheet, err error) {
	if bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		if data, err = gunzip(data); err != nil {
			return nil, err
		}
	}
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		sheets, err = parseZip(data, format)
	} else {
		sheets = make([]*Sheet, 1)
		sheets[0], err = parseText(data, format)
	}
	if err != nil {
		return nil, err
	}
	var names []string
	for _, sheet := range sheets {
		sheet.File = file
		names = append(names, sheet.Name)
	}
	if format.Sheet == "" || slices.Equal(names, []string{""}) {
		return sheets, nil
	}
	i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, format.Sheet) })
	if i < 0 {
		return nil, fmt.Errorf("no sheet is named %q; give --sheet one of %q", format.Sheet, names)
	}
	return sheets[i : i+1], nil
}

// HasDataExtension reports whether a file's name is that of a kind that may hold a table.
func HasDataExtension(name string) bool {
	switch strings.ToLower(path.Ext(name)) {
	case ".csv", ".tsv", ".tab", ".txt", ".dat", ".json", ".jsonl", ".ndjson", ".xlsx", ".xlsm", ".xls", ".zip", ".gz":
		return true
	}
	return false
}

func readFile(file string) ([]byte, error) {
	f, err := os.Open(file)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	return readLimited(f, info.Size())
}

func readLimited(r io.Reader, size int64) ([]byte, error) {
	if size > MaxFileBytes {
		return nil, errTooLarge
	}
	content := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	if _, err := content.ReadFrom(io.LimitReader(r, MaxFileBytes+1)); err != nil {
		return nil, err
	}
	if content.Len() > MaxFileBytes {
		return nil, errTooLarge
	}
	return content.Bytes(), nil
}

func gunzip(data []byte) ([]byte, error) {
	r, err := gzip.NewReader(bytes.NewReader(data))
	if err == nil {
		data, err = readLimited(r, 0)
	}
	if err != nil {
		return nil, fmt.Errorf("unpacking gzip: %w", err)
	}
	return data, nil
}

// parseZip reads a workbook, or an archive of text files as FRED, Statistics Canada and the ECB serve them.
func parseZip(data []byte, format Format) ([]*Sheet, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("the workbook or archive is damaged or cut short: %w", err)
	}
	var size uint64
	workbook := false
	for _, member := range archive.File {
		size += min(member.UncompressedSize64, MaxFileBytes+1)
		workbook = workbook || member.Name == "[Content_Types].xml"
	}
	switch {
	case workbook && size > MaxWorkbookBytes:
		return nil, fmt.Errorf("the workbook unpacks to over the limit of %d MiB; save the sheet as CSV", MaxWorkbookBytes>>20)
	case workbook:
		return parseWorkbook(data)
	case size > MaxFileBytes:
		return nil, errTooLarge
	}
	var sheets []*Sheet
	for _, member := range archive.File {
		if !HasDataExtension(member.Name) || strings.HasPrefix(path.Base(member.Name), ".") {
			continue
		}
		sheet, err := parseMember(member, format)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", member.Name, err)
		}
		sheet.Name = member.Name
		sheets = append(sheets, sheet)
	}
	if len(sheets) == 0 {
		return nil, errors.New("the archive holds no CSV, text or JSON file; save the table as CSV or xlsx")
	}
	return sheets, nil
}

func parseMember(member *zip.File, format Format) (*Sheet, error) {
	r, err := member.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = r.Close() }()
	data, err := readLimited(r, 0)
	if err != nil {
		return nil, err
	}
	return parseText(data, format)
}
